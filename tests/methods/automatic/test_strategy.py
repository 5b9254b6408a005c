import numpy as np
import pytest
from scipy import special

from rely.diagnostics import AnalysisError
from rely.methods.automatic.learning import Goal
from rely.methods.automatic.strategy import active_kriging, automatic
from rely.methods.limit_state import LimitState


def solver(function, dimension, batches=None):
    def counted(u):
        assert np.isfinite(u).all()
        if batches is not None:
            batches.append(len(u))
        return function(u)

    return LimitState(counted, dimension, cheap=False)


def two_planes(u):
    return np.minimum(3 - u[:, 0], 5 * (3.2 + u[:, 1]))


def solve(method, g, calls=500, **goal):
    return method(g, calls=calls, goal=Goal(**goal), rng=np.random.default_rng(1))


@pytest.mark.parametrize("calls", [7, 25, 70])
def test_a_tight_budget_is_kept_and_draws_a_warning(calls):
    batches = []
    outcome = solve(automatic, solver(two_planes, 3, batches), calls)
    assert sum(batches) == sum(stage.calls for stage in outcome.stages) <= calls
    assert outcome.estimate.diagnostics


def test_too_few_calls_for_any_estimate_are_refused():
    with pytest.raises(AnalysisError, match="no estimate is possible in 3 model calls"):
        solve(automatic, solver(two_planes, 2), 3)


def test_kriging_asks_for_whole_batches():
    batches = []
    outcome = solve(
        active_kriging, solver(lambda u: 3 - u[:, 0] + np.sin(u[:, 1]), 2, batches), batch=12, first=5
    )
    assert batches[:2] == [5, 12]
    assert not outcome.estimate.diagnostics


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_the_scale_of_g_does_not_matter(scale):
    plain, scaled = [], []
    solve(active_kriging, solver(lambda u: 5.2 - u[:, 0], 2, plain))
    outcome = solve(active_kriging, solver(lambda u: scale * (5.2 - u[:, 0]), 2, scaled))
    assert outcome.estimate.pf == pytest.approx(special.ndtr(-5.2), rel=0.04)
    assert sum(scaled) == pytest.approx(sum(plain), rel=0.1)


def test_beta_keeps_its_digits_where_pf_rounds_to_one():
    outcome = solve(active_kriging, solver(lambda u: u[:, 0] - 8.5, 2))
    assert outcome.beta == pytest.approx(-8.5, abs=0.01)
    assert outcome.points[0].beta == pytest.approx(-8.5, abs=0.01)


def test_the_interval_of_an_unfinished_surrogate_holds_its_own_error():
    outcome = solve(active_kriging, solver(two_planes, 2), 24)
    lower, upper = outcome.estimate.interval
    assert lower < special.ndtr(-3) + special.ndtr(-3.2) < upper
    assert upper > 1.2 * lower


def test_a_model_that_never_gives_a_value_has_no_surrogate():
    with pytest.raises(AnalysisError, match="0 of 11 model runs gave a value"):
        solve(automatic, solver(lambda u: np.full(len(u), np.nan), 2))


def test_too_many_variables_for_kriging_are_sampled_instead():
    g = solver(lambda u: 2.5 - u[:, 0], 301)
    with pytest.raises(AnalysisError, match="up to 300 random variables"):
        solve(active_kriging, g)
    estimate = solve(automatic, g, 10_000, cov=0.2).estimate
    assert estimate.interval[0] < special.ndtr(-2.5) < estimate.interval[1]


def test_the_mirror_image_of_a_known_region_is_found_although_g_does_not_show_it():
    def either_way(u):
        along = u.sum(axis=1) / np.sqrt(8)
        across = (u**2).sum(axis=1) - along**2
        return np.minimum(4 - along, 100 * (3 + along + 0.2 * across))

    stages = solve(active_kriging, solver(either_way, 8), 130).stages
    assert next(stage for stage in stages if stage.method == "Probes").reason.endswith("found one")
