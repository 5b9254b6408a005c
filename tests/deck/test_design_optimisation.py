"""RBDO against closed forms and published optima, and on problems where FORM is in trouble."""

import numpy as np
import pytest
from scipy import optimize, stats

from tests.support import EXAMPLES, standard_normals

TANK = (EXAMPLES / "tank.dat").read_text(encoding="utf-8")
SCALED = "VAR r LOGN MOME P1 10 P2 1\nVAR s LOGN MOME P1 5 P2 1.5\nFUNC g '=#a*#r-#s'\n"


def codes(analysis):
    return [message["code"] for message in analysis["diagnostics"]]


def lognormal_factor(beta, resistance, load):
    """The least a for which a·R − S has this β; R and S are lognormal, as (mean, std)."""
    (r, r_variance), (s, s_variance) = (
        (mean, np.log1p((std / mean) ** 2)) for mean, std in (resistance, load)
    )
    return s / r * np.exp(beta * np.sqrt(r_variance + s_variance) + (r_variance - s_variance) / 2)


@pytest.mark.parametrize(("target", "published"), [(3.28, 80.07), (2, 66.20)])
def test_the_tank_reaches_its_optimum_in_fewer_calls_than_ferum(run, target, published):
    start, optimum, sampled = run(TANK.replace("BETA 3.28", f"BETA {target}")).analyses
    exact = 40 / (1 - lognormal_factor(target, (300, 20), (195, 12))) ** (1 / 3)
    assert start["beta"] == pytest.approx(3.2761, abs=5e-5)
    assert optimum["design"] == pytest.approx({"R0": 40, "R1": exact}, rel=1e-4)
    assert round(optimum["design"]["R1"], 2) == published
    assert optimum["cost"] == pytest.approx(4.18879 * (exact**3 - 40**3), rel=1e-3)
    assert (optimum["status"], optimum["beta"] >= target, optimum["calls"] < 907) == ("ok", True, True)
    assert sampled["pf"] == pytest.approx(stats.norm.sf(target), rel=0.01)


def test_the_tank_cannot_reach_five_and_later_results_say_so(run):
    outcome = run(TANK.replace("BETA 3.28", "BETA 5"))
    _, optimum, later = outcome.analyses
    assert (outcome.status, codes(optimum), optimum["beta"]) == (1, ["unreachable-target"], None)
    assert "design" not in optimum
    assert optimum["closest_design"] == {"R0": 40, "R1": 150}
    assert "no-optimum" in codes(later)


@pytest.mark.parametrize("bounds", ["1", "100 0.001 1000", "0.001 0.001 1000"])
def test_one_variable_is_sized_from_any_start(run, bounds):
    found = run(f"{SCALED}DVAR a {bounds}\nRBDO '=#a' BETA 3.8").analyses[0]
    assert found["design"]["A"] == pytest.approx(lognormal_factor(3.8, (10, 1), (5, 1.5)), rel=1e-4)


def test_means_as_design_variables_with_three_functions(run):
    """Youn and Choi's problem; the reference minimises each g on the circle of radius β by brute force."""
    formulas = ["#x**2*#y/20-1", "(#x+#y-5)**2/30+(#x-#y-12)**2/120-1", "80/(#x**2+8*#y+5)-1"]
    deck = "DVAR a 5 0 10\nDVAR b 5 0 10\nVAR x NORM V1 a P2 0.3\nVAR y NORM V1 b P2 0.3\n"
    deck += "".join(f"FUNC g{i} '={formula}'\n" for i, formula in enumerate(formulas, 1))
    found = run(f"{deck}RBDO '=#a+#b' BETA 3").analyses[0]

    def margins(design):
        angle = np.linspace(0, 2 * np.pi, 5000)
        x, y = design[0] + 0.9 * np.cos(angle), design[1] + 0.9 * np.sin(angle)
        return min(x**2 * y / 20 - 1), min((x + y - 5) ** 2 / 30 + (x - y - 12) ** 2 / 120 - 1)

    assert list(found["design"].values()) == pytest.approx(optimize.fsolve(margins, [3.5, 3.5]), abs=5e-4)
    assert found["functions"]["G3"]["beta"] > 3
    assert "each-function" in codes(found)


def test_a_constraint_binds_and_the_optimum_lasts_into_the_next_block(run):
    deck = standard_normals(1, "#a+#b-#u1") + "DVAR a 5 0 9\nDVAR b 5 0 9\nCONS '=#b-1'\nRBDO '=#a+2*#b' 3"
    optimum, later = run(f"PROG RELY\n{deck}\nEND\nFUNC h '=#a-#u1'\nFORM\nEND\n").analyses
    assert optimum["design"] == pytest.approx({"A": 2, "B": 1}, abs=1e-3)
    assert later["beta"] == pytest.approx(2, abs=1e-3)


@pytest.mark.parametrize("method", ["PERT", "MC"])
def test_the_robust_form_keeps_the_mean_k_deviations_above_zero(run, method):
    found = run(f"{SCALED}DVAR a 2 0.1 9\nRBDO '=#a' KSIG 4 METH {method}").analyses[0]
    exact = optimize.brentq(lambda a: 10 * a - 5 - 4 * np.hypot(a, 1.5), 0.1, 9)
    assert found["design"]["A"] == pytest.approx(exact, rel=2e-3)
    assert found["beta"] is None


def test_the_global_optimiser_leaves_a_local_minimum(run):
    deck = standard_normals(1, "MAX(#a-4,5-3*ABS(#a-2))-#u1") + "DVAR a 9 0 10\n"
    local, best = (run(f"{deck}RBDO '=#a' 3 OPTA {name}").analyses[0] for name in ("SQP", "DE"))
    assert (local["design"]["A"], best["design"]["A"]) == pytest.approx((7, 4 / 3), abs=1e-3)


def test_a_start_on_a_peak_of_the_cost_is_not_an_optimum(run):
    found = run(standard_normals(1, "#a+5-#u1") + "DVAR a 0 -1 2\nRBDO '=-(#a**2)' 3").analyses[0]
    assert (found["design"], codes(found)) == ({"A": 2}, ["slack-target"])


def test_a_start_that_cannot_fail_still_finds_the_target(run):
    deck = "VAR r UNIF P1 2 P2 3\nVAR s UNIF P1 0 P2 1\nDVAR a 2 0.01 5\nFUNC g '=#a*#r-#s'\nRBDO '=#a' 3"
    angle = np.linspace(0, 2 * np.pi, 5000)
    exact = max(stats.norm.cdf(3 * np.sin(angle)) / (2 + stats.norm.cdf(3 * np.cos(angle))))
    assert run(deck).analyses[0]["design"]["A"] == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize(
    ("formula", "code"),
    [
        ("#a-#u1*#u2", "several-design-points"),
        ("#a-#u1-0.13*(#u2**2+#u3**2+#u4**2)", "curved-surface"),
        ("4-#u1+0*#a", "design-without-effect"),
    ],
)
def test_doubts_about_the_optimum_reach_the_result(run, formula, code):
    found = run(standard_normals(4, formula) + "DVAR a 5 0.1 10\nRBDO '=#a' 3").analyses[0]
    assert (found["status"], code in codes(found)) == ("warning", True)


def test_a_function_that_only_ever_fails_to_run_does_not_pass_as_safe(run):
    found = run(standard_normals(1, "1+SQR(#a-#u1)") + "DVAR a 1 0.1 2\nRBDO '=#a' 3").analyses[0]
    assert (found["status"], "design" in found) == ("failed", False)


def test_a_function_without_a_design_point_is_named(run):
    deck = "VAR r UNIF P1 2 P2 3\nDVAR a 2 1 5\nFUNC g '=#a*#r'\nRBDO '=#a' 3"
    found = run(deck).analyses[0]
    assert (found["status"], found["beta"], "never-fails" in codes(found)) == ("warning", None, True)


@pytest.mark.parametrize(
    ("records", "code"),
    [
        ("DVAR a 1\nRBDO '=#a'", "bad-target"),
        ("DVAR a 1\nRBDO '=#a' BETA 3 KSIG 3", "bad-target"),
        ("DVAR a 1\nRBDO '=#a*#r' 3", "random-in-design"),
        ("DVAR a 1\nCONS '=#r-#a'\nRBDO '=#a' 3", "random-in-design"),
        ("DVAR a 1 1 1\nRBDO '=#a' 3", "no-design-variable"),
        ("DVAR a 1 2 3\nRBDO '=#a' 3", "out-of-range"),
        ("DVAR a 1\nRBDO '=#a' 3 OPTA DE", "missing-item"),
        ("DVAR a 1 0.1 5\nCONS '=#a-6'\nRBDO '=#a' 3", "no-admissible-design"),
    ],
)
def test_an_ill_posed_problem_is_an_error(run, records, code):
    outcome = run(SCALED + records)
    assert (bool(outcome.status), outcome.codes) == (True, [code])


def test_a_cost_that_falls_for_ever_has_no_optimum(run):
    assert run(standard_normals(1, "4-#u1") + "DVAR a 1\nRBDO '=-#a' 3").codes == ["unbounded-design"]


@pytest.mark.parametrize(
    ("records", "code"),
    [
        ("DVAR a 2\nCONS '=#a-3'\nFORM", "unused-item"),
        ("DVAR a 2 3 4\nFORM", "out-of-range"),
        ("DVAR a 2\nFUNC h '=#r-9'\nRBDO '=#a' 3 LSF g", "one-function"),
    ],
)
def test_what_no_optimisation_reads_is_not_passed_over(run, records, code):
    assert code in run(SCALED + records).codes


TWO_MODES = standard_normals(2, "#a-#u1") + "FUNC h '=#b-#u2'\nDVAR a 1 0.1 9\nDVAR b 5 0.1 9\n"


@pytest.mark.parametrize(
    ("system", "each"),
    [("", 1 - stats.norm.cdf(3) ** 0.5), ("SLSF EXPR '=MAX(#g,#h)'\n", stats.norm.sf(3) ** 0.5)],
    ids=["series", "parallel"],
)
def test_a_target_for_the_system_counts_all_its_modes(run, system, each):
    optimum, form = run(f"{TWO_MODES}{system}RBDO '=#a**4+#b**4' 3 LSF SYSTEM\nFORM LSF SYSTEM").analyses
    assert list(optimum["design"].values()) == pytest.approx([stats.norm.isf(each)] * 2, abs=0.01)
    assert (optimum["status"], optimum["beta"], form["beta"]) == ("ok", *[pytest.approx(3, abs=1e-3)] * 2)


def test_a_system_that_cannot_be_taken_apart_draws_a_warning(run):
    assert "opaque-system" in run(f"{TWO_MODES}SLSF EXPR '=#g+#h'\nRBDO '=#a**2+#b**2' 3 LSF SYSTEM").codes


@pytest.mark.parametrize(
    ("variables", "cost", "optimum"),
    [
        ("DVAR d 1.9 0 2\nVAR r NORM P1 3.1 V2 d", "-#d", np.sqrt((3.1 / 3) ** 2 - 1)),
        ("DVAR d 50 0 90\nVAR r LOGN MOME V1 d P2 0.3", "#d", 3 * np.sqrt(1.09)),
    ],
)
def test_a_bound_at_which_a_distribution_is_invalid_is_stepped_back_from(run, variables, cost, optimum):
    deck = f"{variables}\nVAR s NORM P1 0 P2 1\nFUNC g '=#r-#s'\nRBDO '={cost}' KSIG 3"
    found = run(deck).analyses[0]
    assert (found["status"], found["design"]["D"]) == ("ok", pytest.approx(optimum, rel=2e-3))
