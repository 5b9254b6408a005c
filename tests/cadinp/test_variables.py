import pytest

from rely.cadinp.database import Table
from tests.cadinp.reading import clean, firsts, printed, read, refusal


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("LET#a 4,5 6 (7 8 1)", "4, 5, 6, 7, 8"),
        ("LET#a 4, 5,6", "4, 5, 6"),
        ("LET#a=5", "5"),
        ("LET#a(2) 7,8", "-, -, 7, 8"),
        ("LET#a 1,2,3\nLET#a 9", "9, 2, 3"),
        ("LET#n 2\nLET#a(1:#n) 0.5", "-, 0.5, 0.5"),
        ("LET#b 1,2,3,4\nLET#a #b(2:) #b(:0) #b(1:2)", "3, 4, 1, 2, 3"),
        ("LET#b 1,2\nLET#a #b(:)\nLET#b 7", "1, 2"),
        ("LET#b 10,14,16\nLET#a =b(1.3)", "14.6"),
        ("LET#11 4,5,6\nLET#a #13", "6"),
        ("LET#b 20[mm]\nLET#a #b*1.5[m]", "0.03[m2]"),
        ("LET#b 'Mixed case'\nLET#a #b", "'Mixed case'"),
        ("LET#b 'ABCDEFGHIJK'\nLET#a #b(1)", "'IJK'"),
        ("LET#b 'ABCDEFGHIJK'\nLET#a #b(3:7)", "'CDEFG'"),
        ("LET#a 'ABCDEFGHIJK'\nLET#a(1) 'xy'", "'ABCDEFGHxy'"),
        ("LET#n 2\nLET#a 'no #n'", "'no 2'"),
        ("LET#t '1.25,-3'\nLET#a VAL(#t)", "1.25, -3"),
        ("STO#a 1\nLET#a 2\nRCL#a", "1"),
        ("STO#a 1,2\nLET#a 3,4\nRCL#a(1)", "3, 2"),
        ("STO#a 1\nLET#a 2\nRCL#ALL", "1"),
        ("LET#a #VERSION", "2023"),
    ],
)
def test_assignments(text, expected):
    assert printed(f"{text}\nPRT#a") == [f"A = {expected}"]


def test_let_lasts_for_its_module_and_sto_for_the_later_ones():
    first = "PROG DEMO\nSTO#s 1\nLET#s 2\nLET#k 3\nSTO#k\nLET#l 4\nEND\nREC #s ; #l\nEND\n"
    assert firsts(f"{first}PROG DEMO\nREC #s ; #k") == [2, 4, 1, 3]
    assert refusal(f"{first}PROG DEMO\nREC #l").code == "undefined-variable"


def test_del_takes_wild_cards():
    assert list(clean("STO#a100 1\nSTO#a200 1\nSTO#a1 1\nSTO#b1 1\nDEL#a?00\nDEL#b*").interpreter.stored) == [
        "A1"
    ]


def test_injected_variables_are_read_and_never_changed():
    field = [1.0, 2.0]
    interpreter = clean("STO#f(0) #f(1)*#k\nSTO#g #f", stored={"f": field, "k": 3}).interpreter
    assert (interpreter.number("g"), interpreter.assigned, field) == (6, {"F", "G"}, [1, 2])


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("#x and #n", "1.23456 and 3"),
        ("[#(#x,8.3)] [#(x*2,5.1)] [#(n,3)] [#(n,-3)]", "[   1.235] [  2.5] [  3] [3  ]"),
        ("#v(1) #t #(t,5) #t(2:3)", "6 abc   abc bc"),
        ("#n(kN); <b>bold</b> \\#n", "3(kN); bold #n"),
        ("Done! really $ comment", "Done! really"),
    ],
)
def test_variables_in_text(line, expected):
    assert printed(f"LET#x 1.23456\nLET#n 3\nLET#v 5,6\nLET#t 'abc'\nTXB {line}") == [expected]


def test_an_unknown_name_in_a_title_stays_as_it_is_with_a_warning():
    reading = read("KOPF Pier #4")
    assert (reading.blocks[0].titles, reading.diagnostics[0].severity) == (("Pier #4",), "warning")


def test_a_text_block_continues_the_latest_txb_or_txe():
    printout = clean(
        "<TEXT>\n one; $ x\n</TEXT>\nTXA two\nTXE three\n<TEXT>\nEND\n</TEXT>"
    ).interpreter.printout
    assert (printout.before, printout.after) == ([" one; $ x", "two"], ["three", "END"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("LOOP#i 3\nREC #i\nLET#i 10\nENDLOOP", [0, 1, 2]),
        ("LOOP 0\nREC 1\nENDLOOP", []),
        ("LET#n 2\nLOOP #n ; REC 7 ; ENDLOOP", [7, 7]),
        ("LET#a 2,5,6\nLOOP#i a\nREC #a(#i)\nENDLOOP", [2, 5, 6]),
        ("LET#a 2,5,6\nLOOP#i #a\nREC #i\nENDLOOP", [0, 1]),
        ("LET#a(1) 1\nLET#a(4) 1\nLOOP#1 DEF(a)\nREC #1\nENDLOOP", [1, 4]),
        ("LOOP#i\nREC #i\nENDLOOP #i < 2", [0, 1, 2]),
        ("LOOP#i 2\nLOOP#j 2\nREC 10*#i+#j\nENDLOOP\nENDLOOP", [0, 1, 10, 11]),
        ("IF -1\nREC 1\nELSEIF 0\nREC 2\nELSEIF (0.1 > 0)\nREC 3\nELSE\nREC 4\nENDIF", [3]),
        ("IF 0 ; REC 1 ; ELSE ; REC 2 ; ENDIF", [2]),
        (
            "LET#t 'Ab'\nIF #t=='Ab'\nREC 1\nENDIF\nIF #t != 'AB'\nREC 2\nENDIF\nIF #t==\"A\"\nREC 3\nENDIF",
            [1, 2],
        ),
        ("#DEFINE k=steel\nIF $(k)==steel\nREC 1\nENDIF", [1]),
    ],
)
def test_control_flow(text, expected):
    assert firsts(text) == expected


@pytest.mark.parametrize(
    "text",
    ["LOOP 2", "ENDLOOP", "IF 1", "ELSE", "IF\nENDIF", "IF 1\nELSE\nELSE\nENDIF", "IF 1\nELSE IF 2\nENDIF"],
)
def test_broken_control_flow_is_a_syntax_error(text):
    assert refusal(text).code == "syntax"


def test_a_loop_that_never_meets_its_condition_is_pointed_out():
    assert read("LOOP\nENDLOOP 1").codes == ["endless-loop"]


def test_the_deck_can_stop_the_run():
    reading = read("DBG# -2\nTXB unreached")
    assert (reading.codes, reading.interpreter.printout.before) == (["stopped"], [])


class Results:
    def table(self, key, number):
        rows = [(1, 0.0, 5.0), (1, 2.0, 6.0), (7, 0.0, -8.0)]
        return Table(("NR", "X", "MY"), rows) if (key, number) == ("BEAM_FOR", 3) else None

    def numbers(self, key):
        return [3, 4]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("@KEY BEAM_FOR 3\nLET#a @NR @(MY) @MY @(X)", "1, 5, 6, 0"),
        ("@KEY BEAM_FOR 3\nLET#a @(7,MY) @(1,X) @(1,MY) @(1,MY)", "-8, 0, 5, 6"),
        ("@KEY BEAM_FOR KWL 3 SEL1 7\nLET#a @(X+1)", "-8"),
        ("@KEY BEAM_FOR 3 1\nLET#a @(2) @(1)", "5, 2"),
        ("LET#a KWL(BEAM_FOR)", "3, 4"),
        ("LET#CDB_IER 0\n@KEY BEAM_FOR 9\nLET#a #CDB_IER", "3"),
        ("LET#CDB_IER 0\nLET#CDB_LEN 0\n@KEY BEAM_FOR 3\nLET#b @(9)\nLET#a #CDB_IER,#CDB_LEN", "1, 3"),
        ("LET#CDB_IER 0\nLET#a -99\n@KEY BEAM_FOR 3 7\nLOOP\nLET#a MAX(#a,@MY)\nENDLOOP #CDB_IER<2", "-8"),
    ],
)
def test_reading_results(text, expected):
    assert printed(f"{text}\nPRT#a", database=Results()) == [f"A = {expected}"]


@pytest.mark.parametrize(
    "text",
    [
        "LET#a @MY",
        "@KEY BEAM_FOR 9\nLET#a @MY",
        "@KEY BEAM_FOR 3\nREC @(2,MY)",
        "@KEY BEAM_FOR 3 7\nREC @X @X",
    ],
)
def test_a_result_that_is_not_there_is_an_error(text):
    assert refusal(text, database=Results()).code == "database"
