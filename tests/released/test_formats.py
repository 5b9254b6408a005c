"""Files that a release has stored open in every later one."""

import shutil
from pathlib import Path

import pytest

MODEL = "VAR r LOGN MOME P1 300 P2 30\nVAR f NORM MOME P1 75000 P2 5000\nFUNC g '=#r-#f/(100*#PI)'\n"
BETA = 1.8810  # of the tangent plane; the true Pf of 0.0291982 has 1.8927


@pytest.fixture(params=sorted(path.name for path in Path(__file__).parent.glob("format*")))
def stored(request, tmp_path):
    shutil.copytree(Path(__file__).parent / request.param, tmp_path, dirs_exist_ok=True)
    return tmp_path


def test_the_expectation_passes(rely, stored):
    assert rely("test", stored).stdout.endswith("1 passed\n")


def test_the_pti_gives_a_report(rely, stored):
    assert rely("report", stored / "bar.PTI").status == 0
    assert f"{BETA:.4f}" in (stored / "bar.html").read_text(encoding="utf-8")


def test_the_store_gives_its_design_point_and_its_variable(run, stored):
    model = MODEL.replace("(100*#PI)", "#area")
    (stored / "bar.dat").write_text(f"PROG RELY\nCTRL CDBP KEEP\nRCL#area\n{model}IS DSPT CDB\nEND\n")
    outcome = run(stored / "bar.dat")
    assert not {"no-stored-point", "changed-problem"} & set(outcome.codes)
    assert outcome.analyses[0]["pf"] == pytest.approx(0.0291982, rel=4 * outcome.analyses[0]["cov"])


def test_the_samples_restart_a_simulation(run, stored):
    assert run(MODEL + "MC NSPL 1000 REST 'samples.txt'").analyses[0]["samples"] == 1040


@pytest.mark.parametrize(("ansatz", "name"), [("P2MT", "quad"), ("PCE", "chaos"), ("KRIG", "krig")])
def test_the_surfaces_load(run, stored, ansatz, name):
    outcome = run(MODEL + f"RSF s {ansatz} LSF g LOAD '{name}.txt'\nFORM LSF s")
    assert outcome.analyses[1]["beta"] == pytest.approx(BETA, abs=0.01)
