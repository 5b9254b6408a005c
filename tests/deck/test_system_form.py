from statistics import NormalDist

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from tests.support import EXAMPLES

phi = NormalDist().cdf
A, B, C = phi(-2), phi(-2.5), phi(-1)
VARIABLES = "".join(f"VAR u{i} NORM P1 0 P2 1\n" for i in (1, 2, 3))
INDEPENDENT = VARIABLES + "FUNC a '=2-#u1'\nFUNC b '=1e6*(2.5-#u2)'\nFUNC c '=1+#u3'\n"


def system(run, expression, functions=INDEPENDENT, record="FORM"):
    slsf = f"SLSF EXPR '={expression}'\n" if expression else ""
    return run(f"{functions}{slsf}{record} LSF SYSTEM").analyses[-1]


def codes(analysis):
    return [diagnostic["code"] for diagnostic in analysis["diagnostics"]]


@pytest.mark.parametrize(
    ("expression", "exact"),
    [
        (None, 1 - (1 - A) * (1 - B) * (1 - C)),
        ("MAX(#a,#b,#c)", A * B * C),
        ("MIN(#b,MAX(#a,#c))", 1 - (1 - B) * (1 - A * C)),
        ("MAX(MIN(#a,#b),MIN(#a,#c))", 1 - (1 - A) * (1 - B * C)),
        ("MAX(#a-1,2.5-#u2)", C * B),
        ("MAX(0-#a,0-#b,0-#c)", (1 - A) * (1 - B) * (1 - C)),
    ],
)
def test_structures_of_independent_components(run, expression, exact):
    found = system(run, expression)
    assert (found["status"], found["lsf"]) == ("ok", "SYSTEM")
    assert found["pf"] == pytest.approx(exact, rel=1e-3)
    assert sum(part["share"] for part in found["components"]) == pytest.approx(1)


def test_a_system_that_nearly_always_fails_keeps_the_digits_of_beta(run):
    found = system(run, "MIN(#a-8,#u2-6)")
    assert found["beta"] == pytest.approx(NormalDist().inv_cdf(9.865876e-10**2), abs=1e-3)


def test_the_design_point_of_a_parallel_system_is_its_corner(run):
    (point,) = system(run, "MAX(#a,#b)")["design_points"]
    assert point["u"] == pytest.approx({"U1": 2, "U2": 2.5, "U3": 0}, abs=1e-6)
    assert point["components"] == ["A", "B"]


def test_the_frame_and_the_samplers_that_follow(run):
    series, sampled, nested, nested_sampled = run(EXAMPLES / "system_form.dat").analyses
    assert [part["beta"] for part in series["components"]] == pytest.approx([2.712, 2.882, 3.437], abs=1e-3)
    assert series["pf"] == pytest.approx(4.64e-3, rel=1e-3)
    assert series["bounds"][0] <= series["pf"] <= series["bounds"][1]
    assert sampled["pf"] == pytest.approx(4.857e-3, rel=3 * sampled["cov"])
    betas, rho = np.array([part["beta"] for part in nested["components"]]), np.array(nested["correlations"])
    pair, all_three = (multivariate_normal.cdf(-betas[i:], cov=rho[i:, i:], abseps=1e-8) for i in (1, 0))
    assert nested["pf"] == pytest.approx(phi(-betas[0]) + pair - all_three, rel=1e-3)
    assert nested_sampled["status"] == "ok"
    assert nested_sampled["pf"] / nested["pf"] == pytest.approx(1.2, abs=0.05)
    assert nested["diagnostics"][-1]["message"].endswith("higher, by roughly 20 %")
    assert "curved-surface" not in codes(series)


def test_comp_finds_the_points_of_all_components(run):
    functions = VARIABLES + "FUNC a '=4-#u1'\nFUNC b '=4+#u1'\n"
    sampled = system(run, None, functions, "IS NSPL 5000 DSPT COMP")
    assert sampled["pf"] == pytest.approx(2 * phi(-4), rel=0.1)


def test_sorm_corrects_each_component(run):
    functions = VARIABLES + "FUNC a '=3-#u1+0.1*#u2**2'\nFUNC b '=3+#u1+0.1*#u3**2'\n"
    single = run(functions + "SORM LSF a").analyses[0]
    assert system(run, None, functions, "SORM")["pf"] == pytest.approx(2 * single["pf"], rel=1e-3)


def test_a_component_that_never_fails_drops_out_with_a_warning(run):
    functions = INDEPENDENT + "FUNC never '=1+EXP(#u1)'\n"
    found = system(run, "MIN(#a,#never)", functions)
    assert (found["status"], found["pf"]) == ("warning", pytest.approx(A))
    assert system(run, "MAX(#a,#never)", functions)["status"] == "failed"


def test_components_that_cannot_fail_together_give_no_probability(run):
    found = system(run, "MAX(#a,2+#u1)")
    assert (found["status"], found["pf"]) == ("failed", None)


def test_surfaces_that_leave_their_planes_before_they_meet_draw_a_warning(run):
    found = system(run, "MAX(#a+0.1*#u2**2,#b)")
    assert "curved-surface" in codes(found)


def test_another_expression_is_searched_as_one_function(run):
    found = system(run, "#a+#c")
    assert found["beta"] == pytest.approx(3 / 2**0.5)
    assert "opaque-system" in codes(found)
