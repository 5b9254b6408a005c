import pytest

from tests.models.solvers import BETA, FORMULA, VARIABLES, messages

FUNCTION = VARIABLES + "FUNC g PYTH 'model.py:g'\n"


@pytest.fixture
def python(run, tmp_path):
    def run_model(source, records=FUNCTION + "FORM", *flags):
        (tmp_path / "model.py").write_text(source)
        return run(records, "--trust", *flags)

    return run_model


@pytest.mark.parametrize(
    "source",
    [
        "def g(x): return x['r'] - x.S",
        "def g(s, R, scale=2): return scale * (R - s)",
        "def g(**x): return {'g': x['r'] - x['s'], 'other': 'text'}",
    ],
)
def test_a_function_takes_one_mapping_or_the_variables_by_name(python, source):
    assert python(source).analyses[0]["beta"] == pytest.approx(BETA)


def test_printing_and_imports_leave_json_and_the_folder_clean(python, tmp_path):
    (tmp_path / "loads.py").write_text("print('imported')\ndef effect(s): return s")
    source = (
        "import os, loads\ndef g(r, s):\n os.write(1, b'x'); open('out', 'x'); return r - loads.effect(s)"
    )
    assert python(source).analyses[0]["beta"] == pytest.approx(BETA)
    assert not {"__pycache__", "out", "deck.runs"} & {path.name for path in tmp_path.iterdir()}


def test_functions_share_a_call_and_jobs_change_nothing(python, run, calls, tmp_path):
    log = str(tmp_path / "calls.log")
    source = f"def g(r, s):\n print(r, file=open({log!r}, 'a')); return dict(g=r - s, h=r - 4.5)"
    outcome = python(source, FUNCTION + "FUNC h PYTH 'model.py:g'\nMC NSPL 200", "--jobs", 2)
    exact = run(FORMULA + "FUNC h '=#r-4.5'\nMC NSPL 200")
    assert [a["pf"] for a in outcome.analyses] == [a["pf"] for a in exact.analyses]
    assert len(calls()) == 200


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("return 1 / 0", "raised ZeroDivisionError"),
        ("return float('nan')", "returned NaN"),
        ("return None", "returned None"),
        ("return True", "returned True"),
        ("os._exit(9)", "exit status 9"),
        ("time.sleep(300)", "time limit of 2 s"),
    ],
)
def test_a_fault_costs_one_run_and_the_others_go_on(python, fault, reason):
    source = (
        f"import os, time\nseen = []\ndef g(r, s):\n seen.append(r)\n if len(seen) == 8: {fault}\n return 1.0"
    )
    outcome = python(source, VARIABLES + "FUNC g PYTH 'model.py:g' TIME 2\nCTRL ENTR 0\nMC NSPL 10")
    assert outcome.analyses[0]["pf"] == 0.1
    assert reason in messages(outcome)["failed-runs"]


def test_a_missing_module_is_shown_with_its_line(python):
    outcome = python("import no_such_opensees\ndef g(x): return 1", FUNCTION + "CTRL ENTR 0\nMC NSPL 2")
    assert outcome.status == 1
    assert 'model.py", line 1' in messages(outcome)["first-runs-failed"]


def test_an_edit_of_an_imported_module_is_a_changed_model(python, tmp_path):
    source = "from parts.loads import shift\ndef g(r, s): return r - s - shift"
    (tmp_path / "parts").mkdir()
    for shift in (0, 1):
        (tmp_path / "parts" / "loads.py").write_text(f"shift = {shift}")
        (form,) = python(source, FUNCTION + "FORM", "--resume").analyses
        assert form["beta"] == pytest.approx((2 - shift) / 2**0.5)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def h(x): pass", "no function g it defines h"),
        ("def g(x) pass", "Python cannot read this"),
        ("def g(r, t): pass", "parameter t"),
    ],
)
def test_a_faulty_function_is_bad_input(python, source, message):
    outcome = python(source)
    assert outcome.status == 2
    assert message in messages(outcome)["bad-function"]


def test_without_trust_the_file_is_not_imported(run, tmp_path):
    (tmp_path / "model.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')\ndef g(x): return 1")
    assert run(FUNCTION + "FORM").codes == ["needs-trust"]
    assert not (tmp_path / "ran").exists()


def test_a_job_starts_without_numpy_and_the_parser(python):
    source = "import sys\ndef g(r, s): return len({'numpy', 'lark'} & set(sys.modules)) - 0.5"
    assert python(source, FUNCTION + "MC NSPL 2").analyses[0]["failures"] == 2
