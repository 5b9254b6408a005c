import pickle
from pathlib import Path

import pytest

from rely.cadinp.interpreter import Interpreter
from rely.cadinp.parser import parse
from rely.diagnostics import Findings
from rely.workspace import Workspace
from tests.cadinp.reading import SCHEMA, clean, firsts, marked, read, refusal


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("#DEFINE s=1+2 $ comment\nREC $(S)*4", [9]),
        ("#define i=2\n#define a2=7\nREC $(a$(i))", [7]),
        ("#DEFINE a=1\n#DEFINE a=$(a)2\nREC $(a)", [12]),
        ("#DEFINE b\nREC $(v)\n#ENDDEF\n#DEFINE v=1\n#INCLUDE b\n#DEFINE v=2\n#INCLUDE B", [1, 2]),
        ("$BLOCK BEG b\nREC 1\n$BLOCK END\n$BLOCK SET b", [1]),
        (
            "#DEFINE on=1\n#DEFINE off=0\n#IF on\nREC 1\n#ENDIF\n  #IF off\nREC 2\n#ELSE\nREC 3\n#ENDIF",
            [1, 3],
        ),
        ("#DEFINE x9=1\n#UNDEF x9\n#IF x9\nREC $(x9)\n#ELSEIF 9<10\nREC 2\n#ENDIF", [2]),
        ("#DEFINE c=B\n#IF $(c)==A\n#IF 1\nREC 1\n#ENDIF\n#ELSE\nREC 2\n#ENDIF", [2]),
        ("n=4\nPROG DEMO\nREC $(n)\nEND", [4]),
        ("WORD $(NAME) ; '$(PROJEKT)'", ["DECK", "DECK"]),
        ("REC 1 $ $(undefined) in a comment", [1]),
    ],
)
def test_the_preprocessor(text, expected):
    assert firsts(text) == expected


def test_the_command_line_wins_over_the_deck():
    assert firsts("#DEFINE n=1\nREC $(n)", defines={"N": "5"}) == [5]


def test_a_parameter_comes_from_the_environment_before_sofistik_def_with_a_warning(tmp_path, monkeypatch):
    (tmp_path / "SOFISTIK.DEF").write_text("span_a=1\nspan_b = 2 $ m\n")
    monkeypatch.setenv("SPAN_A", "3")
    reading = read("REC $(span_a) ; $(span_b)", folder=tmp_path, trusted=True)
    assert [record.number("A") for record in reading.records] == [3, 2]
    assert reading.codes == ["outside-parameter"] * 2


@pytest.mark.parametrize(
    "text", ["TXB $(secret)", "#DEFINE a=$(secret)", "#IF secret\n#ENDIF", "<TEXT>\n$(a$(secret))\n</TEXT>"]
)
def test_the_environment_needs_trust(text, monkeypatch):
    monkeypatch.setenv("SECRET", "swordfish")
    reading = read(text)
    assert reading.codes == ["needs-trust"]
    assert "swordfish" not in repr((reading.diagnostics, reading.interpreter.printout.before))


@pytest.mark.parametrize("line", ["#IF !m", "#IF not m", "#IF defined(m)", "#IFNDEF m", "#IF m OR n", "#IF"])
def test_a_condition_from_another_language_is_refused(line):
    assert refusal(f"#DEFINE m=1\n{line}\nREC 1\n#ENDIF").code == "syntax"


@pytest.mark.parametrize("condition", ["$(m)+1==2", "$(m)e3>500", '$(m)=="1"'])
def test_a_comparison_that_only_looks_true_gets_a_warning(condition):
    reading = read(f"#DEFINE m=1\n#IF {condition}\nREC 1\n#ENDIF")
    assert (reading.records, reading.codes) == ([], ["text-comparison"])


def test_a_file_name_may_have_typographic_quotes_and_keeps_its_dash(tmp_path):
    (tmp_path / "a – b.dat").write_text("PROG DEMO\nREC 1\nEND\n")
    assert firsts("$ PROG DEMO\n#INCLUDE „a – b.dat“\n+APPLY ‘a – b.dat’", folder=tmp_path) == [1, 1]


def test_a_comment_that_starts_like_an_old_block_is_a_comment():
    assert firsts("$block set up of the model\nREC 1") == [1]


def test_numbers_compare_as_text_in_the_preprocessor_with_a_warning():
    reading = read("#IF 2.5>30\nREC 1\n#ENDIF")
    assert (len(reading.records), reading.codes) == (1, ["text-comparison"])


def test_an_error_leads_back_through_includes_and_substitutions(tmp_path):
    (tmp_path / "Teile ä").mkdir()
    (tmp_path / "Teile ä" / "inner.dat").write_text("\nREC 1 $(v) 3\n")
    found = refusal("#DEFINE v=2*#nothing\n#INCLUDE 'teile Ä\\INNER.dat'", folder=tmp_path)
    assert (Path(found.place.file).name, found.place.line, marked(found)) == ("inner.dat", 2, "$(v)")
    assert [(how, origin.line) for how, origin in found.place.via] == [
        ("$(v) is defined at", 2),
        ("included from", 3),
    ]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("#INCLUDE absent.dat", "missing-include"),
        ("REC $(absent_name)", "undefined-parameter"),
        ("#IF 1", "syntax"),
        ("#ENDIF", "syntax"),
        ("#DEFINE n 5", "syntax"),
        ("<TEXT>", "syntax"),
    ],
)
def test_preprocessor_errors(text, code):
    assert refusal(text).code == code


def test_apply_splices_modules_in(tmp_path):
    (tmp_path / "more.dat").write_text("PROG DEMO\nREC 2\nEND")
    deck = "PROG DEMO\nREC 1\nEND\n+APPLY 'more.dat'\n-APPLY none.dat\nPROG DEMO\nREC 3\nEND"
    assert firsts(deck, folder=tmp_path) == [1, 2, 3]


def test_apply_reads_what_the_deck_has_written():
    deck = "PROG DEMO\nLET#n 4\n<TEXT,FILE=made.dat>\n+PROG DEMO\nREC #n\nEND\n</TEXT>\nEND\n+APPLY made.dat"
    assert firsts(deck) == [4]


def test_only_active_modules_run():
    deck = "@ SOFiSTiK 2023\n-PROG DEMO\nREC 'broken\nEND\n$PROG DEMO\n+prog demo urs:2 $ x\nREC 1\nENDE\n"
    assert firsts(f"{deck}#IF 0\nPROG DEMO\nREC 2\nEND\n#ENDIF\n!#!CHAPTER x\nPROG DEMO\nREC 3") == [1, 3]


def test_a_system_command_is_never_run():
    assert read("+SYS echo x\n-SYS echo y\nPROG DEMO\nEND").codes == ["system-command"]


def test_each_end_closes_a_block_even_in_a_loop():
    assert [
        len(block.records) for block in clean("PROG DEMO\nLOOP 2\nREC 1,2,3\nEND\nENDLOOP\nREC 4").blocks
    ] == [3, 3, 1]


def test_iteration_repeats_its_modules_until_it_is_left():
    counter = "PROG DEMO ITER 9\nSTO#n #n+1\nIF #n>2\nEXIT_ITERATION\nENDIF\nEND\n"
    assert firsts(f"PROG DEMO\nSTO#n 0\nEND\n{counter}PROG DEMO ITER\nREC #n\nEND") == [1, 2, 3]


@pytest.mark.parametrize(
    "prose", ["It's the author's note (unfinished.", "If so, see below.\nEnd of file", "1. Loads"]
)
def test_prose_after_the_last_end_is_passed_over(prose):
    reading = read(f"PROG DEMO\nREC 1\nEND\n{prose}")
    assert (len(reading.records), [d.severity for d in reading.diagnostics]) == (1, ["note"])


@pytest.mark.parametrize("tail", ["END\nREC 2\nEND", "Some words\nREC 2", "REC of old", "NOED NO 1"])
def test_input_that_is_not_read_gets_a_warning(tail):
    reading = read(f"PROG DEMO\nREC 1\nEND\n{tail}")
    assert (len(reading.records), [d.severity for d in reading.diagnostics]) == (1, ["note", "warning"])


def test_a_skipped_module_still_stores_its_variables():
    other = (
        "PROG AQB\nLOOP#i 3\nANY 1045-1 *SAR V=[cm2] #unset\nSTO#n #i\nENDLOOP\n<PICT>\nit's\n</PICT>\nEND\n"
    )
    assert firsts(f"{other}PROG DEMO\nREC #n") == [2]


@pytest.mark.parametrize(
    "other",
    [
        "@KEY N_DISP 1\nSTO#v 2*@UY",
        "STO#v #AQB_USAGE",
        "STO#v 1\nIF #unset\nSTO#v 2\nENDIF",
        "RCL#GRP_MASS\nSTO#v #GRP_MASS",
    ],
)
def test_a_value_from_a_skipped_module_is_an_error_only_where_a_record_needs_it(other):
    deck = f"PROG AQB\n{other}\nEND\nPROG DEMO\nLET#w #v+1\n"
    assert read(deck).codes == []
    assert refusal(f"{deck}REC #w").code == "skipped-value"
    assert refusal(f"{deck}IF #w\nREC 1\nENDIF").code == "skipped-value"


def test_a_program_is_parsed_once_and_run_with_other_values():
    text, findings = "PROG DEMO\nREC (1 3 1)\nREC 2*#x\n=\nEND", Findings()
    program = parse(text, "a.dat", workspace=Workspace(Path()), defines={}, findings=findings)
    (module,) = pickle.loads(pickle.dumps(program)).modules
    first, second = (next(Interpreter(findings, {"x": x}).blocks(module, SCHEMA)).records for x in (1, 5))
    assert [record.number("A") for record in (*first, *second)] == [1, 2, 3, 2, 2, 1, 2, 3, 10, 10]
    assert first[0] is second[0]


@pytest.mark.parametrize(
    ("line", "severity"),
    [("LC 1 TITL 'open", "warning"), ("LC $(absent_name)", "warning"), ("LOOP 2", "error")],
)
def test_a_skipped_module_is_parsed_and_only_its_structure_must_be_sound(line, severity):
    assert [d.severity for d in read(f"PROG AQB\n{line}\nEND").diagnostics] == [severity]
