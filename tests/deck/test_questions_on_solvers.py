"""Surfaces, indices, moments and design on models that are no formulas: they round, and they fail."""

import re

import pytest

from tests.support import EXAMPLES

MODEL = """
def plane(x):
    return 3 - x.u1 - 2 * x.u2

def diverging(x):
    if x.u1 > 1.5:
        raise RuntimeError("no convergence")
    return plane(x)

def quartic(x):
    return 2 - x.u2 + 0.2 * x.u1**4

def far_plane(x):
    return plane(x) + 6

def tank(x, digits=17):
    return x.sy - float(f"{1.5 * x.p * x.r1**3 / (x.r1**3 - x.r0**3):.{digits}g}")

def rounded_tank(x):
    return tank(x, 4)
"""
NORMALS = "VAR u1 NORM P1 0 P2 1\nVAR u2 NORM P1 0 P2 1\n"
TANK = "".join(re.findall(r"^(?:D?VAR|CONS).*\n", (EXAMPLES / "tank.dat").read_text(encoding="utf-8"), re.M))
VOLUME = "'=#r1**3-#r0**3'"


@pytest.fixture
def solve(run, tmp_path):
    (tmp_path / "model.py").write_text(MODEL)
    return lambda variables, function, records: (
        run(f"{variables}FUNC g PYTH 'model.py:{function}'\n{records}", "--trust").analyses
    )


def codes(analysis):
    return [message["code"] for message in analysis["diagnostics"]]


def test_indices_and_moments(solve):
    records = "SOBO 64\nSOBO 32 METH PCE\nMOMS MC 256\nMOMS PERT\nMOMS PCE 32"
    found = solve(NORMALS, "plane", records)
    assert [analysis["calls"] for analysis in found] == [64 * 6, 32, 256, 27, 32]
    for analysis in found:
        assert (analysis["mean"], analysis["std"]) == pytest.approx((3, 5**0.5), rel=0.02)
    for analysis in found[:2]:
        assert analysis["sobol"]["first"] == pytest.approx({"U1": 0.2, "U2": 0.8}, abs=0.02)


@pytest.mark.parametrize(
    "records", ["EXDS FF SPRD 2\nRSF s P1 g", "MC 60 SPLS LHS\nRSF s PCE g", "MC 60 SPLS LHS\nRSF s KRIG g"]
)
def test_failed_runs_stay_out_of_a_surface(solve, records):
    samples, fit, form = solve(NORMALS, "diverging", f"{records}\nFORM LSF s")
    assert fit["points"] == samples["calls"] - samples["failed_runs"]
    assert (form["calls"], form["beta"]) == (0, pytest.approx(3 / 5**0.5, abs=1e-3))
    assert "failed-runs-left-out" in codes(form)


def test_failed_runs_stay_out_of_a_chaos(solve):
    (found,) = solve(NORMALS, "diverging", "SOBO 64 METH PCE")
    assert found["sobol"]["total"] == pytest.approx({"U1": 0.2, "U2": 0.8})
    assert "failed-runs-left-out" in codes(found)


def test_a_perfect_fit_to_a_pattern_of_points_is_not_trusted(solve):
    _, fit, *results = solve(NORMALS, "quartic", "EXDS CC SPRD 3\nRSF s P2MT g\nSUBS LSF s\nMOMS LSF s")
    assert fit["loo_error"] < 1e-20
    assert all("untested-surface" in codes(result) for result in results)


def test_a_design_point_among_the_fitted_points_needs_no_warning(solve):
    assert solve(NORMALS, "plane", "FORM\nEXDS JOA CDB\nRSF s P1 g\nFORM LSF s")[-1]["status"] == "ok"


def test_only_an_exact_fit_to_scattered_points_may_reach_beyond_them(solve):
    scattered, pattern = (
        solve(NORMALS, "far_plane", f"{points}\nRSF s P1 g\nFORM LSF s")[-1]
        for points in ("MC 20 SPLS LHS", "EXDS CC")
    )
    assert (scattered["status"], pattern["status"]) == ("ok", "warning")
    assert "extrapolated" in set(codes(scattered)) & set(codes(pattern))


@pytest.mark.parametrize(("function", "tolerance"), [("tank", 0.01), ("rounded_tank", 0.1)])
def test_the_tank_is_optimised(solve, function, tolerance):
    (found,) = solve(TANK, function, f"RBDO {VOLUME} BETA 3.28")
    assert found["design"] == pytest.approx({"R0": 40, "R1": 80.07}, abs=tolerance)
    assert found["calls"] < 907


def test_the_robust_tank_survives_rounding(solve):
    """300 − 130·k = 3·√(20² + 8²·k²), with k = 1.5·r1³/(r1³ − 40³), gives r1 = 76.97."""
    (found,) = solve(TANK, "rounded_tank", f"RBDO {VOLUME} KSIG 3")
    assert found["design"] == pytest.approx({"R0": 40, "R1": 76.97}, abs=0.3)


def test_a_project_sees_the_design_variables(run, tmp_path):
    (tmp_path / "model.dat").write_text("PROG TEMPLATE\nSTO#g #a-3*#u1-4*#u2\nEND\n")
    optimum, moments = run(
        f"PROJ DAT model\n{NORMALS}DVAR a 9 0 50\nFUNC g\nRBDO '=#a' 3\nMOMS PERT"
    ).analyses
    assert (optimum["design"]["A"], moments["mean"], moments["std"]) == pytest.approx((15, 15, 5), abs=0.01)


def test_a_batch_program_answers_every_question(run, tmp_path):
    (tmp_path / "solver.py").write_text("import sys\nprint(3 * float(sys.argv[1]) - float(sys.argv[2]))\n")
    program = "SOLV CMD '{{python}} -S solver.py {{u1}} {{a}}'\nRESP r ROW 1 COL 1\n"
    records = "FUNC g EXPR '=-#r-4*#u2'\nRBDO '=#a' 3\nSOBO 8 METH PCE\nMOMS PERT"
    optimum, indices, moments = run(f"{NORMALS}DVAR a 9 0 50\n{program}{records}", "--trust").analyses
    assert (optimum["design"]["A"], moments["mean"], moments["std"]) == pytest.approx((15, 15, 5), abs=0.01)
    assert indices["sobol"]["first"] == pytest.approx({"U1": 0.36, "U2": 0.64})
