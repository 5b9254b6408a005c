"""SOBO and MOMS against closed forms, and on functions that are made to mislead them."""

import numpy as np
import pytest
from scipy import stats

from tests.support import EXAMPLES, standard_normals

ISHIGAMI = (
    "".join(f"VAR x{i} UNIF P1 -180 P2 180\n" for i in (1, 2, 3))
    + f"FUNC g '=SIN(#x1)*(1+0.1*(#x3*{np.pi / 180})**4)+7*SIN(#x2)**2'\n"
)
RATIO = "VAR a LOGN MOME P1 10 P2 1\nVAR c NORM P1 3 P2 0\nVAR b LOGN MOME P1 4 P2 0.4\nFUNC g '=#c*#a/#b'\n"


def codes(analysis):
    return [message["code"] for message in analysis["diagnostics"]]


def test_ferums_example_has_its_exact_indices(run):
    for found, tolerance in zip(run(EXAMPLES / "sobol.dat").analyses, (0.005, 1e-10), strict=True):
        sobol = found["sobol"]
        assert found["status"] == "ok"
        assert list(sobol["first"].values()) == pytest.approx([5 / 33] * 3, abs=tolerance)
        assert list(sobol["second"]["X2"].values()) == pytest.approx([6 / 33] * 2, abs=tolerance)
        assert list(sobol["total"].values()) == pytest.approx([17 / 33] * 3, abs=tolerance)


@pytest.mark.parametrize("records", ["SOBO", "SOBO 200 METH PCE", "MC 300 SPLS LHS\nRSF s PCE g\nSOBO LSF s"])
def test_ishigamis_indices(run, records):
    sobol = run(ISHIGAMI + records).analyses[-1]["sobol"]
    parts = np.array([(1 + np.pi**4 / 50) ** 2 / 2, 49 / 8, 8 * np.pi**8 / 22500])
    first, second, joint = parts / parts.sum()
    assert sobol["first"] == pytest.approx({"X1": first, "X2": second, "X3": 0}, abs=0.003)
    assert sobol["total"] == pytest.approx({"X1": first + joint, "X2": second, "X3": joint}, abs=0.003)
    assert sobol["second"]["X1"] == pytest.approx({"X2": 0, "X3": joint}, abs=0.003)
    low, high = sobol["first_interval"]["X1"]
    assert low <= first <= high < low + 0.05


@pytest.mark.parametrize("method", ["QMC", "PCE"])
def test_constants_offsets_and_unused_variables_do_not_disturb_the_indices(run, method):
    deck = "DVAR m 3\nVAR a NORM V1 m P2 1\nVAR b GUMBMAX MOME P1 5 P2 2\nVAR idle UNIF P1 0 P2 1\n"
    sobol = run(f"{deck}FUNC g '=1e-12*(1e6+#a+#b)'\nSOBO METH {method}").analyses[0]["sobol"]
    assert sobol["total"] == pytest.approx({"A": 0.2, "B": 0.8, "IDLE": 0}, abs=0.002)


@pytest.mark.parametrize("dependence", ["CORR u1 u2 0.5", "VAR w NORM V1 u1 P2 1"])
def test_dependent_inputs_are_refused(run, dependence):
    outcome = run(standard_normals(2, "#u1+#u2") + f"{dependence}\nSOBO")
    assert (outcome.status, outcome.codes) == (2, ["dependent-inputs"])


@pytest.mark.parametrize(("method", "tolerance"), [("PERT", 0.02), ("MC", 0.002), ("PCE", 0.002)])
def test_moments_and_quantiles_of_a_lognormal_ratio(run, method, tolerance):
    found = run(f"{RATIO}MOMS {method} QUAN 0.9").analyses[0]
    exact = stats.lognorm((2 * np.log(1.01)) ** 0.5, scale=7.5)
    assert found["status"] == "ok"
    assert (found["mean"], found["std"]) == pytest.approx((exact.mean(), exact.std()), rel=tolerance)
    expected = {f"{level:g}": exact.ppf(level) for level in (0.01, 0.05, 0.5, 0.9, 0.95, 0.99)}
    assert found["quantiles"] == pytest.approx(expected, rel=tolerance)


def test_perturbation_is_exact_for_a_quadratic_of_a_skewed_variable(run):
    found = run("VAR t GAMMA P1 3 P2 2\nFUNC g '=#t**2'\nMOMS PERT").analyses[0]
    second, fourth = (stats.gamma(3, scale=0.5).moment(order) for order in (2, 4))
    assert (found["mean"], found["std"]) == pytest.approx((second, (fourth - second**2) ** 0.5))


@pytest.mark.parametrize("method", ["PERT", "MC", "PCE"])
def test_moments_allow_for_correlations_and_links(run, method):
    deck = "VAR a LOGN MOME P1 10 P2 3\nVAR b GUMBMAX MOME P1 4 P2 2\nVAR c NORM V1 a P2 1\nCORR a b 0.6\n"
    found = run(f"{deck}FUNC g '=#b+#c'\nMOMS {method}").analyses[0]
    assert (found["mean"], found["std"]) == pytest.approx((14, (4 + 10 + 2 * 0.6 * 6) ** 0.5), rel=0.002)
    assert found["status"] == "ok"


@pytest.mark.parametrize("record", ["SOBO", "SOBO METH PCE", "MOMS MC", "MOMS PCE", "MOMS PERT"])
@pytest.mark.parametrize(
    "formula",
    ["#u2+1000*MAX(#u1-3.5,0)", "(10+#u2)/(2+#u1)", "#u2+SQR(#u1+2)", "1e200*(#u1+#u2)"],
    ids=["rare event", "no variance", "failed runs", "overflow"],
)
def test_a_misleading_function_never_gives_a_plain_answer(run, record, formula):
    assert run(standard_normals(2, formula) + record).analyses[0]["status"] != "ok"


def test_a_kink_spoils_the_taylor_series_but_not_the_chaos(run):
    series, chaos = run(standard_normals(2, "ABS(#u1)+#u2") + "MOMS PERT\nSOBO METH PCE").analyses
    assert "poor-series" in codes(series)
    low, high = chaos["sobol"]["first_interval"]["U1"]
    exact = (1 - 2 / np.pi) / (2 - 2 / np.pi)
    assert low < exact < high
    assert chaos["sobol"]["first"]["U1"] == pytest.approx(exact, abs=0.02)


def test_an_input_without_a_variance_is_named(run):
    assert "no-variance" in run("VAR t CAUCHY P1 0 P2 1\nFUNC g '=#t'\nMOMS").codes


def test_a_constant_function_has_no_indices(run):
    assert run(standard_normals(2, "3+0*#u1") + "SOBO 64").codes == ["flat-function"]


def test_quantiles_beyond_the_samples_are_absent(run):
    found = run(f"{RATIO}MOMS MC 100").analyses[0]
    assert list(found["quantiles"]) == ["0.05", "0.5", "0.95"]
    assert "few-samples" in codes(found)


def test_too_few_samples_for_sobol_indices_are_refused(run):
    assert run(standard_normals(2, "#u1+#u2") + "SOBO NSPL 16").codes == ["out-of-range"]
