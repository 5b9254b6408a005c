import pytest

from rely.models.outside.numbers import read_number
from rely.models.outside.responses import ResponseRule
from rely.models.solver import RunFailure

OUTPUT = """\
 displacements for time 1

   node     ux       uy
      1  1.0D-03  -4.0
      2  3.0D-03   2.0
      3  2.0D-03   1.0-100

 displacements for time 2

      1  5.0  6.0
      2  7.0  8.0
 energy = 12.5 kJ"""


def read(text=OUTPUT, doubts=None, **items):
    return ResponseRule("R", "out", **items).read(text.split("\n"), [] if doubts is None else doubts)


@pytest.mark.parametrize(
    ("text", "value"),
    [("1.0D-03", 1e-3), ("1.0-100", 1e-100), ("-.5+101", -5e100), ("+7.", 7), ("2e5", 2e5), ("1.5Q0", 1.5)],
)
def test_fortran_numbers_are_read(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "*****", "NaN", "inf", "1e999", "1,5", "1_0", "1.0-2", "2024-100", "1.0E"]
)
def test_other_text_is_no_number(text):
    assert read_number(text) is None


@pytest.mark.parametrize(
    ("items", "value"),
    [
        ({"row": 4, "column": 2}, 1e-3),
        ({"row": -2, "column": -1}, 8),
        ({"find": "displacements", "row": 5, "column": 3}, 1e-100),
        ({"find": "displacements", "occurrence": -1, "row": 2, "column": 2}, 5),
        ({"find": "energy"}, 12.5),
        ({"find": "energy", "column": 3}, 12.5),
        ({"find": "energy", "row": -1, "column": 2}, 7),
        ({"find": "time 1", "column": 2, "pick": "MAX"}, 3e-3),
        ({"find": "time 1", "column": 2, "pick": "LAST"}, 2e-3),
        ({"find": "time 1", "column": 3, "pick": "MIN"}, -4),
        ({"find": "time 1", "column": 3, "pick": "AMAX"}, 4),
        ({"find": "time 1", "column": 3, "pick": "MAX", "last_row": -2}, 8),
        ({"find": "time 2", "column": 2, "pick": "LAST"}, 7),
        ({"column": 2, "pick": "LAST"}, 7),
        ({"column": 2, "pick": "MAX", "row": 4, "last_row": 5}, 3e-3),
        ({"pattern": r"energy = (\S+)"}, 12.5),
        ({"pattern": r"^ +2 +(\S+)", "pick": "LAST"}, 7),
        ({"pattern": r"^ +2 +(\S+)", "find": "time 2"}, 7),
        ({"pattern": r"\d\.\dD-\d+", "pick": "MAX"}, 3e-3),
    ],
)
def test_a_response_is_found(items, value):
    assert read(**items) == value


def test_fields_may_have_a_separator():
    assert read('t;u\n1;"2.5"\n2; 3.5\n', separator=";", column=2, pick="MIN") == 2.5


def test_a_text_that_stands_in_several_lines_is_pointed_out():
    assert read(doubts=(doubts := []), find="displacements", row=3, column=3) == -4
    assert [doubt.code for doubt in doubts] == ["repeated-find"]


@pytest.mark.parametrize(
    ("text", "items", "reason"),
    [
        (OUTPUT, {"find": "stresses"}, "has no 'stresses'"),
        (OUTPUT, {"find": "displacements", "occurrence": 3}, "only 2 lines"),
        (OUTPUT, {"row": 13}, "too few for the row"),
        (OUTPUT, {"find": "time 1", "row": -1}, "too few for the row"),
        (OUTPUT, {"row": 4, "column": 4}, "too few fields in line 4"),
        (OUTPUT, {"row": 3}, "'node' in line 3"),
        (OUTPUT, {"pattern": "force (.*)"}, "no match"),
        (OUTPUT, {"column": 3, "pick": "MAX"}, "not rows of one table"),
        ("1 2.0\n2 ******\n3 1.0", {"column": 2, "pick": "MAX"}, r"'\*+' in line 2"),
        ("1 NaN\n2 1.0", {"column": 2, "pick": "LAST"}, "'NaN' in line 1"),
        ("1 2.0\n2 -nan(ind)", {"column": 2, "pick": "LAST"}, "line 2"),
        ("1 2.0\n2 diverged", {"column": 2, "pick": "LAST"}, "line 2"),
        ("1 2.0 3.0\n2", {"column": 3, "pick": "LAST"}, "line 2"),
        ("1 1.0E+00-2.0E+00 3.0E+00", {"column": 3}, "without a blank"),
        ("u 1,5", {"column": 2}, "'1,5'"),
        ("u=1.0\nu=NaN", {"pattern": "u=(.*)", "pick": "MAX"}, "'NaN' in line 2"),
    ],
)
def test_doubt_is_a_failed_run_and_no_guess(text, items, reason):
    with pytest.raises(RunFailure, match=reason):
        read(text, **items)
