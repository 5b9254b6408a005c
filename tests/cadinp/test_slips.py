"""Input that has a meaning by the rules, though hardly the one that its author had in mind."""

import pytest

from tests.cadinp.reading import clean, firsts, printed, read, refusal


@pytest.mark.parametrize(
    ("value", "code"),
    [
        ("2 - 1", "blank-in-expression"),
        ("3 -1", "blank-in-expression"),
        ("1,5*#b", "decimal-comma"),
        ("#b/1,15", "decimal-comma"),
        ("210 000", "decimal-comma"),
        ("1.000,5", "decimal-comma"),
        ("1,000,000", "decimal-comma"),
    ],
)
def test_an_array_that_looks_like_one_number_is_pointed_out_where_it_is_used_as_one(value, code):
    start = f"LET#b 2\nLET#a {value}\n"
    assert read(start + "REC #a").codes == [code]
    assert read(start + "FUNC '=#a*#x'").codes == [code]
    clean(start + "REC #a(0)")


@pytest.mark.parametrize("value", ["4,5,6 7,8,9", "0.5,2.0", "100,200,300", "MAX(1,5)*2", "(1 9 2)"])
def test_an_ordinary_array_gives_its_first_element_quietly(value):
    clean(f"LET#a {value}\nREC #a\nFUNC '=#a*#x'")


@pytest.mark.parametrize("loop", ["LOOP#i n", "LOOP#n"])
def test_a_count_that_the_loop_does_not_take_as_one_is_pointed_out(loop):
    assert read(f"LET#n 3\n{loop}\nENDLOOP").codes == ["loop-count"]


def test_a_loop_over_an_array_of_one_element_is_quiet():
    assert firsts("LET#n 3\nLOOP#i n\nREC #n(#i)\nENDLOOP") == [3]


def test_a_counter_apart_from_its_loop_is_no_factor_of_the_count():
    assert refusal("LET#i 2\nLOOP #i 3\nENDLOOP").hint == "write LOOP#i ..."


@pytest.mark.parametrize(
    ("expression", "codes"),
    [
        ("SIN(3.14159/2)", ["angle-mode"]),
        ("COS(6.28*2)", ["angle-mode"]),
        ("SIN(2*180/3.1416)", []),
        ("SIN(ARC(30))", ["angle-mode"]),
        ("SIN(RAD,ARC(30))", []),
        ("EXP2**3", ["ambiguous-expression"]),
        ("1/2SQR(4)", ["ambiguous-expression"]),
        ("1/2+MAX(1,2)", []),
        ("1e-3.5", ["syntax"]),
    ],
)
def test_doubtful_expressions(expression, codes):
    assert read(f"REC {expression}").codes == codes


@pytest.mark.parametrize(
    "text", ["LET#t 3.1416/6\nREC SIN(#t)", "LET#t ARC(30)\nREC COS(#t)", "LET#pi 4*ATN(1)"]
)
def test_radians_in_a_variable_are_not_taken_for_degrees_in_silence(text):
    assert read(text).codes == ["angle-mode"]
    clean(f"LET#0 RAD\n{text}")


def test_else_if_in_two_words_gets_one_message():
    assert read("IF 0\nELSE IF 1\nREC 1\nENDIF").codes == ["syntax"]


def test_records_on_the_line_of_prog_or_end_are_not_dropped_in_silence():
    assert refusal("PROG DEMO; REC 1\nREC 2\nEND").code == "syntax"
    assert read("REC 1\nEND REC 2\nREC 3").codes == ["ignored-input"]


def test_a_lone_comma_may_part_two_assignments():
    assert firsts("LET#1 1 , LET#2 5.\nREC #1+#2") == [6]
    assert printed("TXB a , LET#b\nLET#t 'x , LET\\#1'\nTXB #t", stored={"b": 1}) == ["a , LET1", "x , LET#1"]


def test_a_text_block_may_end_on_its_first_line():
    assert printed("<TEXT>one</TEXT>\nTXB two $ $(nothing)") == ["one", "two"]


def test_a_name_that_starts_like_a_record_stays_in_its_table():
    records = clean("WORD NAME KIND\nnodes NORMAL\nfunction STUD").records
    assert [record.text("NAME") for record in records] == ["NODES", "FUNCTION"]
