import pytest

from tests.cadinp.reading import clean, firsts, marked, read, refusal, rows

_ = None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("REC 1 2", [(1, 2, _, 9)]),
        ("REC C 3 4", [(_, _, 3, 4)]),
        ("rec d 4 a 1", [(1, _, _, 4)]),
        ("REC 1 - - -", [(1, _, _, 9)]),
        ("REC", [(_, _, _, 9)]),
        ("REC 1\n2 3\nC 4", [(1, _, _, 9), (2, 3, _, 9), (_, _, 4, 9)]),
        ("REC 1\nLET#x 2\n#x", [(1, _, _, 9), (2, _, _, 9)]),
        ("REC 1 2 3\nREC = ++ -- ++", [(1, 2, 3, 9), (1, 3, 2, 10)]),
        ("REC 1 2 3 4\n5 ==", [(1, 2, 3, 4), (5, 2, 3, 4)]),
        ("REC 1 2 3 4\n5 == C 7", [(1, 2, 3, 4), (5, 2, 7, 4)]),
        ("REC 1_2 5\n++ =", [(1, 5, _, 9), (2, 5, _, 9), (2, 5, _, 9), (3, 5, _, 9)]),
        ("REC 1;2 ; REC B 3", [(1, _, _, 9), (2, _, _, 9), (_, 3, _, 9)]),
        ("REC 1 $$ rest ignored 7\n  2 $$\n 3", [(1, 2, 3, 9)]),
        ("REC 1 $ 2\nREC 3 !4\nREC 5 // 6", [(1, _, _, 9), (3, _, _, 9), (5, _, _, 9)]),
        ("REC .7 7. 45.e+6 -1D2", [(0.7, 7, 45e6, -100)]),
        ("REC 1" + " " * 300 + "2", [(1, 2, _, 9)]),
        ("REC C A\n1 2\n3 4 B 5\nREC 6", [(2, _, 1, 9), (4, 5, 3, 9), (6, _, _, 9)]),
        ("REC A D=4 B\n1 6 2\n2\n3 - 5", [(1, 2, _, 6), (2, _, _, 4), (3, 5, _, 4)]),
        ("REC C A\nLOOP#i 2\n#i 5\nENDLOOP", [(5, _, 0, 9), (5, _, 1, 9)]),
        ("REC 1,2 3_4 7", [(1, 3, 7, 9), (2, 4, 7, 9)]),
        ("REC (1 5 2) (10 -2)", [(1, 10, _, 9), (3, 8, _, 9), (5, 6, _, 9)]),
        ("REC (0_1) (3_1_-2)", [(0, 3, _, 9), (1, 1, _, 9)]),
        ("LET#n 2\nREC (#n 2*#n #n) 5,6", [(2, 5, _, 9), (4, 6, _, 9)]),
        ("LET#a 1\nLET#b 2\nREC #a_#b", [(1, _, _, 9), (2, _, _, 9)]),
        ("LET#a 3\nREC (1-#a) (1 - #a) =a*2 COS60*2", [(-2, -2, 6, pytest.approx(1))]),
        ("REC 50[%] 2[-]", [(0.5, 2, _, 9)]),
        ("NODE 2.5 ; NODE 1.4999", [(3, _, _, _), (1, _, _, _)]),
        ("KNOTEN NR 1 0 pp", [(1, 0, _, "PP")]),
    ],
)
def test_rows_become_records(text, expected):
    assert rows(text) == expected


@pytest.mark.parametrize(
    ("text", "item", "expected"),
    [
        ("WORD abcdefghijk", "NAME", ["ABCDEFGH"]),
        ("WORD NAME kind A 1", "NAME", ["KIND"]),
        ("WORD x NORM ; x normale ; x gumbmin ; x STUDG", "KIND", ["NORMAL", "NORMAL", "GUMBMIN", "STUDG"]),
        ("WORD KIND A", "KIND", ["A"]),
        ("WORD x NORM,STUD", "KIND", ["NORMAL", "STUD"]),
        ("WORD TITLE 'It''s; $5 ! // so'", "TITL", ["It's; $5 ! // so"]),
        ("WORD TITL \"a 'b'\" ; TITL low", "TITL", ["a 'b'", "LOW"]),
        ("WORD TITL '=#1 stays'", "TITL", ["#1 stays"]),
        ("LET#i 3\nWORD 'x#i' ; x#i_top ; 'y#(i*2)'", "NAME", ["X3", "X3_TOP", "Y6"]),
        ("LET#x 25\nWORD TITL #x/2 ; TITL =#x/2", "TITL", ["25/2", "12.5"]),
        ("WORD ANY 1045-1 ; ANY 30N ; ANY 2D ; ANY 1e2 ; ANY '7'", "ANY", ["1045-1", "30N", "2D", 100, "7"]),
        ("LET#t 'GRP'\nLET#n 1\nWORD ANY #t ; ANY #n+1 ; ANY #n.2", "ANY", ["GRP", 2, 1.2]),
        ("WORD (A0.1 C0.3 10.1)", "NAME", ["A0.1", "B0.2", "C0.3"]),
        ("WORD (x8 x11 1)", "NAME", ["X8", "X9", "X10", "X11"]),
        ("WORD x9\n++", "NAME", ["X9", "X10"]),
        ("LET#v 4,5\nWORD A 1,2 ; A (0 2 1) ; A #v", "A", [(1, 2), (0, 1, 2), (4, 5)]),
    ],
)
def test_literals(text, item, expected):
    assert [record.values[item] for record in clean(text).records] == expected


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("NODE 1 304.8[mm]", [0.3048]),
        ("NODE 1 12[in]", [0.3048]),
        ("NODE 1 20", [0.2]),
        ("NODE 1 1/2[m]", [0.5]),
        ("NODE 1,2 100,200[mm]", [0.1, 0.2]),
        ("NODE (1 2 1) (100 50)[mm]", [0.1, 0.15]),
        ("NODE NO X=[mm]\n1 5\n2 5[m]", [0.005, 5]),
        ("NODE NO X=7[mm]\n1\n2 8", [0.007, 0.008]),
        ("LET#b 20[mm]\nNODE 1 #b+5 ; 2 #b+1[m] ; 3 SQR(#b*#b)", [0.025, 1.02, 0.02]),
        ("LET#b 20[mm]\nLET#d 1.5[m]\nNODE 1 #b*#d[-]", [0.0003]),
        ("LET#a 1[m],2\nNODE 1 #a(1)", [2]),
    ],
)
def test_units_convert_and_plain_numbers_count_in_the_unit_of_their_item(text, metres):
    assert [record.measure("X", "cm") for record in clean(text).records] == pytest.approx(metres)


@pytest.mark.parametrize(
    ("text", "code", "mark", "hint"),
    [
        ("RCE 1", "unknown-record", "RCE", "REC"),
        ("REC 1\nNODDE 1 2\n3 4 PP", "unknown-record", "NODDE", "NODE"),
        ("WORD x\nNOED", "unknown-record", "NOED", "NODE"),
        ("ACT G\nWIND 1\nNOTE 1", "unknown-record", "NOTE", "NODE"),
        ("QUAD 1 2\n3 4", "unsupported", "QUAD", ""),
        ("1 2", "unknown-record", "1", ""),
        ("LET x 1", "syntax", "LET", "LET#name"),
        ("WORD x NORM 'a' 1 TILT 3", "unknown-item", "TILT", "TITL"),
        ("WORD x NROMAL", "unknown-literal", "NROMAL", "NORMAL"),
        ("WORD x GUMB", "unknown-literal", "GUMB", "GUMBMAX or GUMBMIN"),
        ("REC 1 2 3 4 5", "surplus-value", "5", ""),
        ("REC A B\n1 2 3", "surplus-value", "3", ""),
        ("REC 1 A 2", "duplicate-item", "2", ""),
        ("REC 1 B", "missing-value", "B", ""),
        ("REC 1 B=2", "syntax", "B=2", "write B 2"),
        ("REC 1 * 2", "syntax", "*", "blank"),
        ("REC '1'", "not-a-number", "'1'", "quotes"),
        ("NODE X 1", "missing-item", "NODE", ""),
        ("NODE 1\nREC =", "no-previous-record", "=", ""),
        ("REC 1,2 1,2,3", "list-length", "1,2,3", ""),
        ("REC (1 4 2)", "bad-generator", "(1 4 2)", ""),
        ("REC (1 10000 1)", "bad-generator", "(1 10000 1)", ""),
        ("REC (1 2 0)", "bad-generator", "(1 2 0)", ""),
        ("REC (10 -2)", "bad-generator", "(10 -2)", ""),
        ("REC (1 2 1) (3 4 1)", "bad-generator", "(3 4 1)", ""),
        ("REC 0,05", "decimal-comma", "0,05", "0.05"),
        ("REC 5[kN]", "wrong-unit", "5[kN]", ""),
        ("NODE 1 5[furlong]", "unknown-unit", "[furlong]", ""),
        ("LET#a 1[m]+1[kN]", "wrong-unit", "1[m]+1[kN]", ""),
        ("WORD TITL a,b", "syntax", "a,b", ""),
        ("WORD TITL 'open", "syntax", "'", ""),
        ("WORD FILE 'run#j'", "undefined-variable", "#j", ""),
    ],
)
def test_a_faulty_row_gets_one_error_at_its_place(text, code, mark, hint):
    found = refusal(text)
    assert (found.code, marked(found)) == (code, mark)
    assert hint in (found.hint or "")


@pytest.mark.parametrize("text", ["REC A=1", "REC A=1\nNODE 1", "LOOP 2\nREC A=1\nENDLOOP"])
def test_a_header_without_rows_is_pointed_out(text):
    assert read(text).codes == ["empty-table"]


def test_a_row_in_a_loop_follows_the_table_that_is_in_force_each_time():
    assert rows("REC A B\nLOOP 2\n1 2\nREC B A\n3 4\nENDLOOP")[::2] == [(1, 2, _, 9), (2, 1, _, 9)]


def test_a_row_without_variables_follows_the_angle_mode():
    assert firsts("LOOP 2\nREC COS(180)\nLET#0 GON\nENDLOOP") == pytest.approx([-1, -0.9510565163])


def test_all_errors_are_found_in_one_pass_and_once_each():
    reading = read("REC #a\nLOOP#i 50\nREC 1/(#i-#i)\nENDLOOP\nLET#b 1+\nREC #b\nWORD 'x\nREC 4")
    assert sorted((d.place.line, d.code) for d in reading.diagnostics) == [
        (2, "undefined-variable"),
        (4, "bad-number"),
        (6, "syntax"),
        (8, "syntax"),
    ]
    assert not reading.blocks[0].complete
