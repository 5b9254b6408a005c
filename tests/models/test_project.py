import sys

import pytest

from tests.frame.projects import SIMPLE, deck
from tests.models.solvers import BETA, FORMULA, VARIABLES, messages
from tests.support import EXAMPLES

RELY = f'"{sys.executable}" -m rely'
STORES = "+PROG TEMPLATE\nSTO#g #r-#s\nSTO#deflection 4-#s\nSTO#both MAX(#g,#deflection)\nEND\n"
DECK = VARIABLES + "PROJ DAT model\nFUNC g\n"
ONE = "VAR r NORM P1 5 P2 1\nPROJ DAT model\nFUNC g\n"


@pytest.fixture
def project(run, tmp_path):
    def run_project(records, *flags, text=STORES):
        (tmp_path / "model.dat").write_text(text)
        return run(records, *flags)

    return run_project


def test_the_example_agrees_with_its_closed_form(run):
    deck = """VAR E LOGN MOME P1 210000 P2 10000; VAR q GUMBMAX MOME P1 20 P2 4
        FUNC sag '=8/200-5*#q*8**4/384/(#E*1000*23130e-8)'
        FORM"""
    girder = run(EXAMPLES / "project" / "girder.dat").analyses[0]
    assert girder["beta"] == pytest.approx(run(deck).analyses[0]["beta"], abs=1e-5)


@pytest.mark.parametrize(("system", "jobs"), [("SLSF VARN both", 1), ("SLSF EXPR '=MAX(#g,#deflecti)'", 2)])
def test_functions_and_the_system_are_read_from_stored_variables(project, run, system, jobs):
    found = project(f"{DECK}FUNC deflection\n{system}\nMC NSPL 200", "--jobs", jobs).analyses
    exact = run(FORMULA + "FUNC h '=4-#s'\nSLSF EXPR '=MAX(#g,#h)'\nMC NSPL 200").analyses
    assert [a["pf"] for a in found] == [a["pf"] for a in exact]


def test_expr_is_ignored_as_in_rely_but_not_silently(project):
    outcome = project(VARIABLES + "PROJ DAT model\nFUNC g '=#r'\nFORM")
    assert outcome.analyses[0]["beta"] == pytest.approx(BETA)
    assert "EXPR has no effect" in messages(outcome)["unused-item"]


def test_a_run_that_stores_nothing_has_failed(project):
    outcome = project(DECK + "MC NSPL 50", text="+PROG TEMPLATE\nIF #r<6\nSTO#g 1\nENDIF\nEND")
    assert outcome.analyses[0]["pf"] == outcome.analyses[0]["failed_runs"] / 50 > 0
    assert "stored no value in #G" in messages(outcome)["failed-runs"]


def test_an_edited_include_or_define_is_a_changed_model(project, tmp_path):
    text = "+PROG TEMPLATE\n#INCLUDE part.inc\nSTO#g #r-#s-#a-$(b)\nEND"
    for a, b in ((0, 0), (1, 0), (1, 0.5)):
        (tmp_path / "part.inc").write_text(f"LET#a {a}")
        (form,) = project(DECK + "FORM", "--resume", "-D", f"b={b}", text=text).analyses
        assert form["beta"] == pytest.approx((2 - a - b) / 2**0.5)


@pytest.mark.parametrize(
    ("records", "code"),
    [
        ("PROJ DAT other\nFUNC g", "missing-file"),
        ("PROJ DAT model\nFUNC h", "not-stored"),
        ("PROJ DAT model\nFUNC g\nSLSF VARN none", "not-stored"),
        ("PROJ DAT model\nPROJ DAT model\nFUNC g", "duplicate"),
        ("PROJ DAT model\nSOLV x\nFUNC g", "conflicting-records"),
    ],
)
def test_a_faulty_record_is_refused(project, records, code):
    outcome = project(f"{VARIABLES}{records}\nFORM")
    assert (outcome.status, outcome.codes) == (2, [code])


def test_the_hand_over_to_sofistik_keeps_digits_includes_and_the_database(project, tmp_path):
    (tmp_path / "part.inc").write_text("STO#g (#r-3)*$(scale)")
    (tmp_path / "model.cdb").write_bytes(b"database")
    text = "+PROG TEMPLATE\n#INCLUDE part.inc\nEND"
    flags = "--sofistik", RELY, "--jobs", 2, "-D", "scale=1e-12"
    (linear,) = project(ONE + "MVFO", *flags, text=text).analyses
    assert linear["gradient"]["x"]["R"] == pytest.approx(1e-12, rel=1e-9, abs=0)
    assert linear["at"]["g"] == pytest.approx(2e-12, rel=1e-12, abs=0)
    assert (tmp_path / "model.cdb").read_bytes() == b"database"


def test_sofistik_gets_no_sys_line_and_an_unset_result_is_a_failed_run(project, tmp_path):
    (tmp_path / "model.cdb").write_bytes(b"database")
    text = "+SYS echo hello\n+PROG TEMPLATE\nIF #r>9\nSTO#g 1\nENDIF\nEND"
    outcome = project(DECK + "CTRL CLSE YES ENTR 0\nFORM", "--sofistik", RELY, text=text)
    (folder,) = (tmp_path / "deck.runs").iterdir()
    assert "system-command" in outcome.codes
    assert "stored no value in #G" in messages(outcome)["failed-run"]
    assert "SYS" not in (folder / "model.dat").read_text()
    assert (folder / "model.cdb").read_bytes() == b"database"


@pytest.mark.parametrize("line", ["<TEXT,FILE=../note.txt>\nx\n</TEXT>\nEND", "END\n+APPLY 'later.dat'"])
def test_sofistik_does_not_get_round_trust(project, line):
    text = f"+PROG TEMPLATE\nSTO#g #r\n{line}"
    assert project(DECK + "FORM", "--sofistik", RELY, text=text).codes == ["needs-trust"]


def test_a_missing_runner_is_named(project):
    assert "'no-such-sps'" in messages(project(DECK + "FORM", "--sofistik", "no-such-sps"))["missing-program"]


def test_a_random_field_reaches_a_project_a_template_and_a_python_function(project, run, tmp_path):
    field = "RFLD e NORM MEAN 3 STD 1 LEN 4 SHAR 1 NX 3 X1 2\n"
    (tmp_path / "in.txt").write_text("{{e(:)}}")
    (tmp_path / "model.py").write_text("def g(e): return e[1] - e[2] / 2")
    (tmp_path / "echo.py").write_text("print(open('in.txt').read())")
    exact = run(field + "FUNC g '=#e(1)-#e(2)/2'\nMVFO RELA YES").analyses[0]["beta"]
    solver = "TMPL 'in.txt'; SOLV '{{python}} -S echo.py'; RESP a ROW 2; RESP b ROW 3; FUNC g '=#a-#b/2'"
    for records in ("PROJ model; FUNC g", solver, "FUNC g PYTH 'model.py:g'"):
        outcome = project(
            f"{field}{records}\nMVFO RELA YES", "--trust", text="+PROG TEMPLATE\nSTO#g #e(1)-#e(2)/2"
        )
        assert outcome.analyses[0]["beta"] == pytest.approx(exact)


def test_check_reports_what_every_module_of_the_project_lacks(rely, tmp_path):
    def check(*parts, **more):
        (tmp_path / "model.dat").write_text(deck(*parts, template="STO#g 1", **more))
        (tmp_path / "deck.dat").write_text(f"PROG RELY\n{ONE}FORM\nEND\n")
        outcome = rely("check", tmp_path / "deck.dat", "--json")
        return outcome.status, [found["message"] for found in outcome.document["diagnostics"]]

    assert check(loads="BEAM 1 PA #r") == (0, [])
    lacking = ["MATE E90 is not implemented", "BEAM EYA is not implemented"]
    assert check(loads="BEAM 1 PA #r EYA 3", aqua="MATE 1 E #r E90 5") == (2, lacking)
    status, (message,) = check(SIMPLE.replace("PP", "PY"), "BEAM 1 PA #r")
    assert (status, "mechanism" in message) == (0, True)
