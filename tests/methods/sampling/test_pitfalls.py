"""Faults that other reliability programs have had, for every sampler."""

import math

import pytest
from scipy import integrate, stats

from tests.support import problem, standard_normals

SAMPLERS = ["MC NSPL 2e4", "IS DSPT COMP", "LS NSPL 300", "DS NSPL 600", "ADS", "ADS MIX YES", "SUBS"]
each_sampler = pytest.mark.parametrize("record", SAMPLERS)


def agrees(analysis, truth):
    """Within four stated standard errors, or the tolerance of a root."""
    return analysis["pf"] == pytest.approx(truth, abs=4 * analysis["cov"] * analysis["pf"] + 1e-3 * truth)


def codes(analysis):
    return {diagnostic["code"] for diagnostic in analysis["diagnostics"]}


@pytest.mark.parametrize("record", ["MC", "IS", "LS", "DS", "DS DIRS EVEN", "ADS", "SUBS", "SUBS COV 0.1"])
def test_without_a_failure_domain_there_is_a_bound_and_no_pf(run, record):
    deck = f"VAR r UNIF P1 2 P2 3\nVAR s UNIF P1 0 P2 1\nFUNC g '=#r-#s'\n{record} NSPL 200"
    (found,) = run(deck).analyses
    assert (found["status"], found["pf"], found["beta"]) == ("warning", None, None)
    assert 0 < found["pf_upper_bound"] < 0.03  # 3 in 100, for ADS spends half of its samples searching
    assert "no-failure" in codes(found)


def test_the_bound_of_a_shifted_density_holds_for_a_region_behind_it(run):
    deck = "VAR a NORM P1 0 P2 1 VAL 3\nFUNC g '=2+#a'\nIS"
    (found,) = run(deck).analyses
    assert found["pf"] is None
    assert stats.norm.cdf(-2) < found["pf_upper_bound"] < 1


@each_sampler
def test_negating_g_gives_the_complement(run, record):
    deck = standard_normals(2, "#u1+0.1*#u2**2-2.5") + record
    truth = integrate.quad(lambda v: stats.norm.pdf(v) * stats.norm.sf(2.5 - 0.1 * v * v), -9, 9)[0]
    (found,) = run(deck).analyses
    assert found["beta"] < 0
    assert agrees({"pf": 1 - found["pf"], "cov": found["cov"] * found["pf"] / (1 - found["pf"])}, truth)


@each_sampler
def test_a_uniform_variable_fails_with_the_probability_of_its_threshold(run, record):
    thresholds = (0.01, 0.3, 0.5, 0.7, 0.99)
    blocks = "END\n".join(f"FUNC g '=#x-{t}'\n{record}\n" for t in thresholds)
    analyses = run(f"VAR x UNIF P1 0 P2 1\n{blocks}").analyses
    for found, threshold in zip(analyses, thresholds, strict=True):
        assert agrees(found, threshold)
        assert found["status"] == "ok"


@each_sampler
def test_an_origin_on_the_surface_gives_one_half(run, record):
    (found,) = run(standard_normals(3, "#u1") + record).analyses
    assert agrees(found, 0.5)
    assert found["cov"] < 0.06


@pytest.mark.parametrize("record", ["IS DSPT COMP NSPL 3e4", "ADS NSPL 3e4"])
def test_a_failing_origin_among_many_variables_does_not_pass_for_certain_failure(run, record):
    (found,) = run(problem("rp63", record)).analyses
    assert agrees(found, 3.76944e-4)
    assert "atypical-origin" in codes(found)


@each_sampler
def test_the_same_record_twice_gives_the_same_result(run, record):
    _, first, second = run(problem("beam", f"FORM\n{record}\n{record}")).analyses
    assert (first["pf"], first["cov"], first["calls"]) == (second["pf"], second["cov"], second["calls"])


@each_sampler
def test_the_scale_of_g_does_not_matter(run, record):
    blocks = [f"FUNC g '={scale}*(2.5-#u1-0.2*#u2**2+#u2)'\n{record}\n" for scale in (1e-12, 1, 1e12)]
    small, plain, large = run(standard_normals(2, "1") + "END\n" + "END\n".join(blocks)).analyses
    assert [small["pf"], large["pf"]] == pytest.approx([plain["pf"]] * 2, rel=1e-4)


@each_sampler
def test_a_lognormal_resistance_and_a_constant_pass_through_the_transformation(run, record):
    deck = "VAR r LOGN MOME P1 300 P2 30\nVAR a NORM P1 100 P2 0\nVAR f NORM P1 75000 P2 5000\n"
    (found,) = run(f"{deck}FUNC g '=#r-#f/(#a*{math.pi})'\n{record}").analyses
    assert agrees(found, 0.0291982)


@each_sampler
def test_skewed_correlated_variables_pass_through_the_transformation(run, record):
    deck = "VAR r LOGN MOME P1 10 P2 3\nVAR c NORM P1 1.2 P2 0\nVAR s LOGN MOME P1 4 P2 2\nCORR r s 0.6\n"
    r, s = math.log1p(0.3**2), math.log1p(0.5**2)
    beta = (math.log(10 / 4.8) - r / 2 + s / 2) / math.sqrt(r + s - 2 * math.log1p(0.6 * 0.3 * 0.5))
    (found,) = run(f"{deck}FUNC g '=#r-#c*#s'\n{record}").analyses
    assert agrees(found, stats.norm.sf(beta))


def test_importance_sampling_warns_of_a_small_effective_sample(run):
    deck = "VAR a NORM P1 0 P2 1 VAL 3\nVAR b NORM P1 0 P2 1 VAL 3\nFUNC g '=3-#a'\nIS"
    (found,) = run(deck).analyses
    assert found["status"] == "warning"
    assert "few-effective-samples" in codes(found)
    assert found["effective_samples"] < 50


@pytest.mark.parametrize("variables", [1, 2])
@each_sampler
def test_a_failure_domain_with_a_far_side_is_not_taken_for_a_half_space(run, record, variables):
    (found,) = run(standard_normals(variables, "(#u1-2)*(#u1-3)") + record).analyses
    assert agrees(found, 0.0214002)


@pytest.mark.parametrize("record", ["LS SPNT COMP NSPL 20", "DS NSPL 200 DIRS EVEN"])
def test_lines_and_rays_count_each_segment(run, record):
    (found,) = run(standard_normals(2, "(#u1-2)*(#u1-3)") + record).analyses
    assert found["pf"] == pytest.approx(0.0214002, rel=1e-4)


@pytest.mark.parametrize(
    ("record", "item"),
    [
        ("MC SAPD YES", "SAPD"),
        ("MC FSAP YES", "FSAP"),
        ("MC LSF g", "LSF"),
        ("DS NSPL 20 GSTP 0.1", "GSTP"),
        ("LS NSPL 20 SPNT COMP GSTP 0.1 SCAN YES", "GSTP"),
        ("SUBS NCS 5", "NCS"),
    ],
)
def test_an_item_without_effect_gets_a_note(run, record, item):
    notes = run(standard_normals(2, "2-#u1") + record).document["diagnostics"]
    assert [item in note["message"] for note in notes if note["code"] == "unused-item"] == [True]


@each_sampler
def test_failed_runs_count_as_failures_and_pf_is_given_both_ways(run, record):
    deck = standard_normals(2, "2-#u1+0*SQR(2.4-#u1)") + record
    (found,) = run(deck).analyses
    assert found["status"] == "warning"
    assert found["failed_runs"] > 0
    assert agrees(found, stats.norm.sf(2))
    share = 1 - stats.norm.sf(2.4) / stats.norm.sf(2)
    assert found["pf_if_failed_runs_are_safe"] / found["pf"] == pytest.approx(share, abs=0.15)


@each_sampler
def test_a_failed_run_ends_the_analysis_under_clse_yes(run, record):
    outcome = run("CTRL CLSE YES\n" + standard_normals(2, "2-#u1+0*SQR(2.1-#u1)") + record)
    assert (outcome.status, outcome.analyses[0]["pf"]) == (1, None)
