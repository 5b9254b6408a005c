import numpy as np
import pytest
from scipy import stats

from rely.methods.sampling.mixture import Mixture
from rely.methods.sampling.tally import Shares, Tally
from tests.support import REFERENCE_PF, problem, standard_normals


def test_the_weights_are_the_ratio_of_the_two_densities():
    centres, u = np.array([[3.0, 0.0], [-1.0, 3.5]]), np.random.default_rng(1).normal(size=(20, 2), scale=3)
    weights = stats.norm.sf(np.linalg.norm(centres, axis=1))
    density = sum(w * stats.multivariate_normal(c).pdf(u) for w, c in zip(weights, centres, strict=True))
    expected = stats.multivariate_normal([0, 0]).pdf(u) * weights.sum() / density
    assert Mixture.around(centres).ratio(u) == pytest.approx(expected)


@pytest.mark.parametrize("scale", [1e-3, 1e-250])
def test_a_tally_in_pieces_gives_the_mean_and_the_error_of_the_whole(scale):
    values, tally = np.random.default_rng(1).lognormal(size=1000), Tally()
    for piece in np.split(values, [1, 17, 400]):
        tally.add(Shares(scale * piece))
    assert (tally.pf / scale, tally.error / scale) == pytest.approx((values.mean(), stats.sem(values)))


def test_each_dspt_gives_its_centre(run):
    deck = "VAR a NORM P1 0 P2 1 VAL 2.5\nVAR b NORM P1 0 P2 1\nFUNC g '=2-#a'\n"
    records = ["IS DSPT NO", "IS", "IS DSPT CDB", "IS DSPT COMP", "IS DSPT CDB"]
    analyses = run(deck + "\n".join(records)).analyses
    assert [a["centres"][0]["u"]["A"] for a in analyses] == pytest.approx([0, 2.5, 2.5, 2, 2], abs=1e-3)
    assert [a["status"] for a in analyses] == ["ok", "ok", "warning", "ok", "ok"]
    for found in analyses:
        assert found["pf"] == pytest.approx(stats.norm.sf(2), rel=4 * found["cov"])


def test_the_variance_is_that_of_the_closed_form_even_far_out(run):
    for beta in (3, 9):
        (found,) = run(standard_normals(2, f"{beta}-#u1") + "IS DSPT COMP NSPL 2e4").analyses
        second_moment = np.exp(beta**2) * stats.norm.sf(2 * beta) / stats.norm.sf(beta) ** 2
        assert found["cov"] == pytest.approx(np.sqrt((second_moment - 1) / 2e4), rel=0.05)
        assert found["pf"] == pytest.approx(stats.norm.sf(beta), rel=4 * found["cov"])


def test_all_stored_design_points_enter_the_mixture(run):
    _, found = run(problem("parabola", "MDP\nIS DSPT CDB NSPL 1e5")).analyses
    first, second = stats.norm.sf([2.906, 3.094])
    assert found["centres"][0]["weight"] == pytest.approx(first / (first + second), abs=2e-3)
    assert found["pf"] == pytest.approx(3.0163e-3, rel=3 * found["cov"])
    assert found["cov"] < 0.01


@pytest.mark.parametrize("start", ["NO", "USE", "COMP", "CDB"])
def test_adaptive_sampling_moves_its_centre_to_the_design_point(run, start):
    (found,) = run(problem("rp107", f"ADS SPNT {start}")).analyses
    assert [region["beta"] for region in found["regions"]] == pytest.approx([5], abs=0.2)
    assert found["pf"] == pytest.approx(REFERENCE_PF["rp107"], rel=4 * found["cov"])
    assert found["cov"] < 0.1


def test_adaptive_sampling_needs_no_slope(run):
    (found,) = run(standard_normals(2, "IIF(#u1+#u2>6,-1,1)") + "ADS").analyses
    assert found["pf"] == pytest.approx(stats.norm.sf(6 / 2**0.5), rel=4 * found["cov"])
    assert found["calls"] == 2500


@pytest.mark.parametrize(("name", "regions"), [("parabola", 2), ("fourbranch", 4), ("rp111", 4)])
def test_several_regions_draw_a_warning_unless_the_mixture_covers_them(run, name, regions):
    assert "several-regions" in run(problem(name, "ADS SPNT COMP")).codes
    (found,) = run(problem(name, "ADS MIX YES")).analyses
    assert (found["status"], len(found["regions"])) == ("ok", regions)
    assert found["pf"] == pytest.approx(REFERENCE_PF[name], rel=4 * found["cov"])


def test_a_later_record_can_start_from_the_point_of_adaptive_sampling(run):
    _, found = run(problem("beam", "ADS\nLS SPNT CDB NSPL 200")).analyses
    assert found["status"] == "ok"
    assert found["direction"] == pytest.approx({"X1": -0.551, "X2": 0.834}, abs=0.1)
