import pytest

from tests.benchmarks.design_points import KNOWN_POINTS, finds_all_points
from tests.support import EXAMPLES, problem


@pytest.mark.parametrize("strategy", ["ES", "BULG"])
@pytest.mark.parametrize("name", KNOWN_POINTS)
def test_all_published_points_are_found(run, name, strategy):
    (mdp,) = run(problem(name, f"MDP SRCH {strategy} NSPL 1000")).analyses
    assert finds_all_points(name, mdp)
    assert mdp["bounds"][0] <= mdp["pf"] <= mdp["bounds"][1]
    assert sum(point["share"] for point in mdp["design_points"]) == pytest.approx(1)


def test_importance_sampling_takes_the_mixture_of_the_parabolas_points(run):
    mdp, _, sampled = run(EXAMPLES / "design_points.dat").analyses
    coordinates = [value for point in mdp["design_points"] for value in point["u"].values()]
    assert coordinates == pytest.approx([-2.741, 0.965, 2.916, 1.036], abs=2e-3)
    assert mdp["correlations"][0][1] == pytest.approx(-0.778, abs=2e-3)
    assert sampled["status"] == "ok"
    assert sampled["pf"] == pytest.approx(3.016e-3, rel=3 * sampled["cov"])


@pytest.mark.parametrize("records", ["MDP NSPL 400\nFORM", "FORM\nMDP NSPL 400"])
def test_a_form_does_not_shrink_the_stored_set(run, records):
    sampled = run(problem("parabola", f"{records}\nIS NSPL 20000 DSPT CDB")).analyses[-1]
    assert sampled["pf"] == pytest.approx(3.016e-3, rel=0.05)


def test_the_items_limit_the_search(run):
    (mdp,) = run(problem("rp111", "MDP NMAX 2 NSPL 200 RAD 2")).analyses
    assert (mdp["status"], len(mdp["design_points"])) == ("warning", 2)
    assert mdp["calls"] < 2000
