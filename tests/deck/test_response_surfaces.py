"""RSF: fits, files, and the doubts that results on a surface inherit."""

import numpy as np
import pytest
from scipy import stats

from tests.support import REFERENCE_PF, problem, standard_normals

QUADRATIC = standard_normals(2, "3-#u1-0.5*#u2+0.1*#u1**2-0.05*#u2**2+0.2*#u1*#u2")
BAR = """VAR r LOGN MOME P1 300 P2 30
VAR c NORM P1 314.159265 P2 0
VAR f NORM P1 75000 P2 5000
FUNC g '=#r-#f/#c'
"""
BAR_PF = 0.0291982
ANSATZES = ["P1", "P2NM", "P2MT", "PCE", "KRIG"]


def codes(analysis):
    return [message["code"] for message in analysis["diagnostics"]]


def test_a_quadratic_is_recovered_from_a_design_away_from_the_origin(run):
    fit = run(f"{QUADRATIC}FORM\nEXDS CC CDB SPRD 0.5\nRSF s P2MT g").analyses[-1]
    expected = {"1": 3, "U1": -1, "U2": -0.5, "U1^2": 0.1, "U2^2": -0.05, "U1*U2": 0.2}
    assert fit["coefficients"] == pytest.approx(expected)
    assert (fit["r2"], fit["loo_error"], fit["calls"]) == pytest.approx((1, 0, 0))


def test_r2_and_the_leave_one_out_error_match_refitting(run, tmp_path):
    fit = run(f"{QUADRATIC}EXDS FF SPRD 2 SAVE 'points.txt'\nRSF s P2NM g").analyses[-1]
    rows = np.loadtxt(tmp_path / "points.txt")
    g, terms = rows[:, 0], np.column_stack([np.ones(9), rows[:, -2:], rows[:, -2:] ** 2])

    def residuals(kept):
        return g - terms @ np.linalg.lstsq(terms[kept], g[kept])[0]

    left_out = np.array([residuals(np.arange(9) != row)[row] for row in range(9)])
    assert fit["r2"] == pytest.approx(1 - residuals(slice(None)).var() / g.var())
    assert fit["loo_error"] == pytest.approx(np.mean(left_out**2) / g.var())
    assert "poor-fit" in codes(fit)


@pytest.mark.parametrize("records", ["EXDS P1\nRSF s P2NM g", "EXDS JOA\nRSF s P2MT g", "MC 5\nRSF s P2MT g"])
def test_too_few_points_are_refused_before_any_run(run, records):
    outcome = run(QUADRATIC + records)
    assert (outcome.status, outcome.codes) == (2, ["underdetermined"])


def test_enough_points_on_one_line_are_still_underdetermined(run, tmp_path):
    np.savetxt(tmp_path / "in.txt", np.outer(np.arange(8) / 4, [1, 2]))
    _, fit, form = run(f"{QUADRATIC}EXDS DAT SAIF 'in.txt'\nRSF s P1 g\nFORM LSF s").analyses
    assert (codes(fit), codes(form), form["beta"]) == (["underdetermined"], ["no-surface"], None)


def test_a_surface_needs_samples(run):
    assert run(f"{QUADRATIC}FORM\nRSF s P1 g").codes == ["no-samples"]


@pytest.mark.parametrize(
    "method",
    [
        "FORM",
        "SORM",
        "MC 40000",
        "IS",
        "LS",
        "DS",
        "ADS",
        "SUBS 4000",
        "MDP",
        "KRIG",
        "AUTO",
    ],
)
def test_every_method_takes_a_surface_and_calls_no_model(run, method):
    found = run(f"{BAR}EXDS CC SPRD 2\nRSF s P2MT g\n{method} LSF s").analyses[-1]
    assert (found["lsf"], found["calls"], found["surface"]["ansatz"]) == ("S", 0, "P2MT")
    assert found["pf"] == pytest.approx(BAR_PF, rel=max(0.05, 4 * (found["cov"] or 0)))


@pytest.mark.parametrize("ansatz", ["PCE", "KRIG"])
def test_chaos_and_kriging_serve_skewed_correlated_variables(run, ansatz):
    deck = "VAR r LOGN MOME P1 10 P2 2\nVAR s LOGN MOME P1 5 P2 1.5\nCORR r s 0.3\nFUNC g '=#r-#s'\n"
    found = run(f"{deck}MC 150 SPLS LHS\nRSF f {ansatz} g\nFORM LSF f").analyses[-1]
    variance = np.log(1.04) + np.log(1.09) - 2 * np.log(1 + 0.3 * 0.2 * 0.3)
    assert found["beta"] == pytest.approx(np.log(2 * (1.09 / 1.04) ** 0.5) / variance**0.5, abs=0.01)


def test_each_of_several_functions_and_the_system_can_be_fitted(run):
    deck = standard_normals(2, "3-#u1") + "FUNC h '=9-2*#u2-#u1'\nEXDS JOA\nRSF a P1 h\nRSF b P1 SYSTEM"
    _, second, system = run(deck).analyses
    assert second["coefficients"] == pytest.approx({"1": 9, "U1": -1, "U2": -2})
    assert system["coefficients"] == pytest.approx({"1": 3, "U1": -1, "U2": 0})


def test_sampling_a_surface_keeps_the_samples_of_the_model(run):
    fit = run(f"{QUADRATIC}MC 30\nRSF a P1 g\nMC 500 LSF a\nRSF b P2MT g").analyses[-1]
    assert (fit["points"], fit["coefficients"]["U1*U2"]) == pytest.approx((30, 0.2))


@pytest.mark.parametrize("ansatz", ANSATZES)
def test_a_loaded_surface_gives_the_result_of_the_fitted_one(run, ansatz):
    *_, fit, first = run(f"{BAR}EXDS FFS SPRD 2\nRSF s {ansatz} g SAVE 's.rsf'\nFORM LSF s").analyses
    loaded, second = run(f"{BAR}RSF s LSF g LOAD 's.rsf'\nFORM LSF s").analyses
    assert second["beta"] == pytest.approx(first["beta"], abs=1e-8)
    assert (loaded["loo_error"], codes(second)) == (fit["loo_error"], codes(first))


def test_a_bare_parameter_vector_is_loaded_with_a_warning(run, tmp_path):
    (tmp_path / "s.csv").write_text("coefficient\n2,5\n-0,6\n-0,8\n")
    form = run(standard_normals(2, "2.5-0.6*#u1") + "RSF s P1 g 's.csv'\nFORM LSF s").analyses[-1]
    assert form["beta"] == pytest.approx(2.5)
    assert "unchecked-fit" in codes(form)


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("P2 30", "P2 31", "foreign-surface"),
        ("P1 314", "P1 315", "foreign-surface"),
        ("FUNC", "CORR r f 0.2\nFUNC", "foreign-surface"),
        ("#r-#f", "#r-1.1*#f", "changed-function"),
    ],
)
def test_a_surface_of_another_problem_does_not_pass(run, old, new, code):
    run(f"{BAR}EXDS CC\nRSF s P2MT g SAVE 's.rsf'")
    assert code in run(f"{BAR.replace(old, new)}RSF s LSF g LOAD 's.rsf'").codes


@pytest.mark.parametrize("ansatz", ["P2MT", "PCE", "KRIG"])
def test_a_damaged_file_is_an_error(run, tmp_path, ansatz):
    run(f"{BAR}EXDS CC\nRSF s {ansatz} g SAVE 's.rsf'")
    text = (tmp_path / "s.rsf").read_text()
    for damaged in (
        text[:-30],
        text[:-5],
        text[:300],
        text.replace('"r2"', '"r"'),
        text.replace("format: 1", "format: 2"),
    ):
        (tmp_path / "s.rsf").write_text(damaged)
        assert run(f"{BAR}RSF s LSF g LOAD 's.rsf'").status == 2


def test_a_stale_file_that_an_earlier_block_rewrites_is_not_judged(run, tmp_path):
    (tmp_path / "s.rsf").write_text("left over\n")
    records = ["EXDS CC\nRSF s P2MT g SAVE 's.rsf'", "RSF s LSF g LOAD 's.rsf'"]
    deck = "".join(f"PROG RELY\n{BAR}{block}\nEND\n" for block in records)
    assert run(deck).status == 0


def test_load_does_not_save(run, tmp_path):
    outcome = run(f"{BAR}EXDS CC\nRSF s P1 g SAVE 'a.rsf'\nRSF t P1 g LOAD 'a.rsf' SAVE 'b.rsf'")
    assert "unused-item" in outcome.codes
    assert not (tmp_path / "b.rsf").exists()


def test_failed_runs_stay_out_of_the_fit_and_are_remembered(run):
    deck = standard_normals(2, "2-#u2+0*SQR(#u1+1)")
    fit = run(f"{deck}EXDS FF SPRD 2\nRSF s P1 g SAVE 's.rsf'").analyses[-1]
    assert (fit["points"], fit["coefficients"]) == (6, pytest.approx({"1": 2, "U1": 0, "U2": -1}))
    assert "failed-runs-left-out" in codes(run(f"{deck}RSF s P1 g LOAD 's.rsf'\nFORM LSF s").analyses[-1])


@pytest.mark.parametrize("design", ["P1", "JOA"])
def test_a_surface_that_its_formula_confirms_needs_no_warning(run, design):
    deck = standard_normals(2, "4-#u1") + f"EXDS {design}\nRSF s P1 g\nFORM LSF s\nMOMS LSF s"
    found = run(deck).analyses
    assert {analysis["status"] for analysis in found} == {"ok"}
    assert all("surface-confirmed" in codes(analysis) for analysis in found[2:])


def test_a_formula_that_bends_beyond_the_points_confirms_nothing(run):
    deck = standard_normals(2, "4-#u1-MAX(0,#u1-2)") + "EXDS\nRSF s P1 g\nFORM LSF s\nIS 100 LSF s"
    for found in run(deck).analyses[2:]:
        assert {"extrapolated", "surface-mismatch"} <= set(codes(found))


def test_a_perfect_fit_that_is_wrong_between_its_points_draws_a_warning(run):
    deck = standard_normals(2, "2-#u2+0.2*#u1**4") + "EXDS CC SPRD 3\nRSF s P2MT g\nLS LSF s\nMOMS LSF s"
    _, fit, probability, moments = run(deck).analyses
    assert fit["loo_error"] < 1e-20
    assert "surface-mismatch" in codes(probability)
    assert "surface-mismatch" in codes(moments)


def test_a_failure_region_that_the_design_never_saw_draws_a_warning(run):
    deck = standard_normals(2, "3-ABS(#u1+0.01)") + "FORM\nEXDS CC CDB\nRSF s P1 g\nFORM LSF s"
    assert "surface-mismatch" in codes(run(deck).analyses[-1])


@pytest.mark.parametrize("name", ["beam", "rp22", "rp53", "rp111"])
@pytest.mark.parametrize("records", ["EXDS CC SPRD 3\nRSF s P2MT", "EXDS FF SPRD 3\nRSF s PCE"])
def test_a_result_on_a_surface_is_right_or_warned(run, name, records):
    found = run(problem(name, f"{records} SYSTEM\nSUBS 3000 LSF s")).analyses[-1]
    assert found["status"] != "ok" or found["beta"] == pytest.approx(
        stats.norm.isf(REFERENCE_PF[name]), abs=0.15
    )


def test_a_surface_does_not_outlive_the_design_that_it_was_fitted_at(run):
    deck = standard_normals(1, "#a-#u1") + "DVAR a 2 0 9\nEXDS\nRSF s P1 g\nRBDO '=#a' 3\nFORM LSF s"
    assert codes(run(deck).analyses[-1]) == ["stale-surface"]


def test_mvfo_sees_the_same_slopes_on_a_surface_as_on_its_function(run):
    *_, fitted, true = run(f"{QUADRATIC}EXDS CC\nRSF s P2MT g\nMVFO RELA YES LSF s\nMVFO RELA YES").analyses
    assert (fitted["calls"], fitted["beta"]) == (0, pytest.approx(true["beta"]))


def test_a_surface_ends_with_new_definitions(run):
    deck = standard_normals(1, "3-#u1") + "EXDS\nRSF s LSF g\nEND\nVAR u1 NORM P1 1 P2 1\nFORM LSF s"
    (message,) = run(deck).document["diagnostics"]
    assert (message["code"], "fit it again" in message["hint"]) == ("unknown-function", True)
