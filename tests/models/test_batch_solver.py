import math
import shutil
import sys

import pytest

from tests.models.solvers import BETA, FORMULA, VARIABLES, messages, model
from tests.support import EXAMPLES


def test_a_solver_gives_what_its_formula_gives_and_leaves_no_folder(run, solver, tmp_path):
    analyses = "FORM\nMC NSPL 12"
    (form, sampled), (_, exact) = (
        run(model() + analyses, "--trust").analyses,
        run(FORMULA + analyses).analyses,
    )
    assert form["beta"] == pytest.approx(BETA, abs=1e-6)
    assert sampled["pf"] == exact["pf"]
    assert not (tmp_path / "deck.runs").exists()


def test_one_run_serves_all_responses_and_functions(run, solver, calls):
    outcome = run(model() + "FUNC capacity\nFUNC h '=#demand-#s+#g'\nMC NSPL 6\nMC NSPL 6", "--trust")
    assert [analysis["lsf"] for analysis in outcome.analyses[:4]] == ["G", "CAPACITY", "H", "SYSTEM"]
    assert len(calls()) == 6


def test_a_function_that_needs_no_response_starts_no_solver(run, solver, calls):
    (form,) = run(model() + "FUNC plain '=#r-2'\nFORM LSF plain", "--trust").analyses
    assert form["beta"] == pytest.approx(3)
    assert not calls()


def test_without_trust_nothing_is_started(run, solver, calls):
    outcome = run(model() + "FORM")
    assert outcome.status == 2
    assert "-S solver.py" in messages(outcome)["needs-trust"]
    assert "--trust" in outcome.stderr
    assert not calls()


def test_commands_run_in_order_with_copies_arguments_and_streams(run, tmp_path):
    (tmp_path / "Data").mkdir()
    (tmp_path / "Data" / "offset.txt").write_text("3")
    (tmp_path / "first.py").write_text("import sys\nassert sys.argv[2] == 'a; b *'\nprint(sys.argv[1])")
    (tmp_path / "second.py").write_text("print('g =', float(input()) - int(open('d/offset.txt').read()))")
    deck = """VAR r NORM P1 5 P2 1
        COPY 'data\\*.TXT' TO 'd'
        SOLV '{{python}} -S first.py {{r}} "a; b *"' OUT 'between.txt'
        SOLV '{{python}} -S second.py' INP 'between.txt'
        RESP g FIND 'g ='
        FUNC g
        MVFO RELA YES"""
    assert run(deck, "--trust").analyses[0]["beta"] == pytest.approx(2)


@pytest.mark.skipif(sys.platform == "win32", reason="a script is no program on Windows")
def test_a_program_beside_the_deck_is_found(run, tmp_path):
    (tmp_path / "solve").write_text('#!/bin/sh\necho "$1"\n')
    (tmp_path / "solve").chmod(0o755)
    deck = "VAR r NORM P1 2 P2 1\nSOLV './solve {{r}}'\nRESP g\nFUNC g\nMVFO RELA YES"
    assert run(deck, "--trust").analyses[0]["beta"] == pytest.approx(2)


def test_a_result_left_by_a_trial_is_not_copied_into_the_runs(run, solver, tmp_path):
    solver("sys.exit(0)")
    (tmp_path / "out.txt").write_text("results\n r s\n 5 3\n")
    outcome = run(model() + "COPY '*.txt'\nCTRL ENTR 0\nMC NSPL 2", "--trust")
    assert "wrote no file out.txt" in messages(outcome)["first-runs-failed"]


def test_a_forgotten_placeholder_is_pointed_out(run, solver, tmp_path):
    (tmp_path / "in.txt").write_text("{{r}} 3")
    assert "S reaches neither" in messages(run(model() + "MC NSPL 2", "--trust"))["unused-variable"]


def test_few_printed_digits_widen_the_step_with_a_warning(run, solver):
    solver(digits=2)
    (form,) = run(model() + "FORM", "--trust").analyses
    assert form["status"] == "warning"
    assert form["beta"] == pytest.approx(BETA, abs=0.1)
    assert any("step" in d["message"] and "R" in d["message"] for d in form["diagnostics"])


@pytest.mark.parametrize(
    ("records", "code"),
    [
        ("SOLV 'no-such-solver -i x'\nRESP g", "missing-program"),
        ("SOLV '{{python}} solver.py > out.txt'\nRESP g", "bad-command"),
        ("SOLV '{{python}} \"solver.py'\nRESP g", "bad-command"),
        ("SOLV '{{python}} solver.py {{t}}'\nRESP g", "unknown-placeholder"),
        ("SOLV '{{python}}'", "missing-record"),
        ("RESP g", "missing-record"),
        ("TMPL 'in.txt'", "missing-record"),
        ("TMPL 'none.txt'\nSOLV '{{python}}'\nRESP g", "missing-file"),
        ("COPY '*.none'\nSOLV '{{python}}'\nRESP g", "missing-file"),
        ("TMPL 'in.txt'\nCOPY 'in.txt'\nSOLV '{{python}}'\nRESP g", "duplicate"),
        ("TMPL 'in.txt' TO '../in.txt'\nSOLV '{{python}}'\nRESP g", "bad-path"),
        ("TMPL 'in.txt'\nSOLV '{{python}}'\nRESP g FILE 'in.txt'", "bad-path"),
        ("SOLV '{{python}}'\nRESP g FILE '../shared.txt'", "bad-path"),
        ("SOLV '{{python}}'\nRESP g COL 0", "out-of-range"),
        ("SOLV '{{python}}'\nRESP g REGX '(a'", "bad-pattern"),
        ("SOLV '{{python}}'\nRESP g REGX '(a) (b)'", "bad-pattern"),
        ("SOLV '{{python}}'\nRESP g\nRESP r", "duplicate"),
        ("SOLV '{{python}}'\nRESP h", "missing-item"),
    ],
)
def test_a_faulty_record_is_refused_before_any_run(run, solver, records, code):
    outcome = run(f"{VARIABLES}{records}\nFUNC g\nFORM", "--trust")
    assert (outcome.status, outcome.codes) == (2, [code])


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX (ccx) is not installed")
def test_calculix_agrees_with_lame(run):
    compliance = 50 * ((100**2 + 50**2) / (100**2 - 50**2) + 0.3)
    modulus, pressure = math.log(1 + 0.1**2), math.log(1 + 0.2**2)
    margin = math.log(0.6 / compliance * 3000 / 10) + (pressure - modulus) / 2
    (form,) = run(EXAMPLES / "calculix" / "pipe.dat", "--trust", "--jobs", 2).analyses
    assert form["status"] == "ok"
    assert form["beta"] == pytest.approx(margin / math.sqrt(modulus + pressure), abs=2e-3)


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX (ccx) is not installed")
def test_calculix_reads_a_number_whose_repr_is_too_long(run, tmp_path):
    for name in ("ring.inp", "mesh.inp"):
        shutil.copy(EXAMPLES / "calculix" / name, tmp_path)
    deck = """VAR rv_E TID 0 P1 3000
        VAR rv_p NORM P1 1.2345678901234567e-05 P2 1e-6
        TMPL 'ring.inp'; COPY 'mesh.inp'; SOLV 'ccx -i ring'
        RESP ur FILE 'ring.dat' FIND 'displacements' ROW 2 COL 2
        FUNC ur
        MVFO RELA YES"""
    assert run(deck, "--trust").analyses[0]["beta"] == pytest.approx(12.3457, rel=5e-3)
