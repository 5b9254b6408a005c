import pytest

from rely.cadinp import limits
from tests.cadinp.reading import formula, read, value

DOUBLING = "#DEFINE a=xxxxxxxx\n" + "#DEFINE a=$(a)$(a)\n" * 40
FANNING = "#DEFINE b0\nREC 1\n#ENDDEF\n" + "".join(
    f"#DEFINE b{i + 1}\n#INCLUDE b{i}\n#INCLUDE b{i}\n#ENDDEF\n" for i in range(28)
)
RUNAWAYS = {
    "a block that includes itself": "#DEFINE b\n#INCLUDE b\n#ENDDEF\n#INCLUDE b",
    "blocks that double": f"{FANNING}#INCLUDE b28",
    "a parameter that doubles": DOUBLING,
    "brackets": "REC " + "(" * 10_000 + "1" + ")" * 10_000,
    "brackets in a formula": "FUNC '=" + "ABS(" * 10_000 + "1" + ")" * 10_000 + "'",
    "signs": "REC " + "-" * 10_000 + "1",
    "powers": "REC " + "1**" * 10_000 + "1",
    "nested IFs": "IF 1\n" * 1000 + "ENDIF\n" * 1000,
    "endless loops": "LOOP\nLOOP\nLOOP\nENDLOOP\nENDLOOP\nENDLOOP",
    "a long loop": "LOOP 1e300\nLET#a 1\nENDLOOP",
    "records": "LOOP\nREC (1 9999 1)\nENDLOOP",
    "errors in loops": "LOOP\nLOOP\nREC #nothing\nRCE 1\nENDLOOP\nENDLOOP",
    "printing": "LOOP\nLOOP\nTXB text\nENDLOOP\nENDLOOP",
    "recursion": "LET#f '=FUN(x,#f(#x+1))'\nREC #f(1)",
    "branching recursion": "LET#f '=FUN(x,IIF(#x>0,#f(#x-1)+#f(#x-1),1))'\nREC #f(99)",
    "an array": "LET#a(1e9) 1",
    "an array that doubles": "LET#a 1\nLOOP\nLET#a #a(:) #a(:)\nENDLOOP",
    "a text that doubles": "LET#t 'xxxxxxxx'\nLOOP\nLET#t '#t#t'\nENDLOOP",
    "iteration": "PROG DEMO ITER 999999999\nEND",
}


@pytest.mark.parametrize("text", RUNAWAYS.values(), ids=RUNAWAYS)
def test_a_runaway_deck_is_refused_at_a_place(text, monkeypatch):
    monkeypatch.setattr(limits, "STEPS", 200_000)  # tests/benchmarks/language.py times the real limits
    monkeypatch.setattr(limits, "LINES", 20_000)
    last = read(text).diagnostics[-1]
    assert (last.code, last.place.line > 0) == ("limit", True)


def test_files_that_include_each_other_are_refused(tmp_path):
    (tmp_path / "a.dat").write_text("#INCLUDE b.dat")
    (tmp_path / "b.dat").write_text("#INCLUDE a.dat")
    (found,) = read("#INCLUDE a.dat", folder=tmp_path).diagnostics
    assert "includes itself" in found.message


def test_a_long_sum_is_not_a_deep_expression():
    assert value("+".join(["1"] * 5000)) == 5000
    assert formula("+".join(f"#x{i}" for i in range(1000))).compile({f"X{i}": i for i in range(1000)}).inputs
