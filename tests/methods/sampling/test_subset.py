import numpy as np
import pytest
from scipy import stats

from rely.methods.limit_state import LimitState
from rely.methods.sampling.subset import subset_simulation
from tests.support import problem


def simulate(function, dimension=2, seed=1, **options):
    options = {"samples": 1000, **options}
    return subset_simulation(LimitState(function, dimension), rng=np.random.default_rng(seed), **options)


def codes(found):
    return [diagnostic.code for diagnostic in found.estimate.diagnostics]


def test_one_level_is_enough_where_all_samples_fail():
    found = simulate(lambda u: -1 - u[:, 0] ** 2)
    assert (found.estimate.pf, len(found.levels), codes(found)) == (1, 1, ["all-failed"])
    assert found.estimate.interval == pytest.approx((0.997, 1), abs=1e-4)


def test_a_pass_or_fail_function_is_counted():
    found = simulate(lambda u: np.where(u[:, 0] > 2, -1.0, 1.0), samples=5000).estimate
    assert found.pf == pytest.approx(stats.norm.sf(2), rel=4 * found.cov)
    assert found.samples == 5000


@pytest.mark.parametrize("function", [lambda u: 1.0 * (u[:, 0] < 6), lambda u: np.maximum(2 - u[:, 0], 0.5)])
def test_a_stalled_threshold_stops_the_run_with_a_bound(function):
    found = simulate(function)
    assert found.estimate.pf is None
    assert codes(found) == ["stalled", "no-failure"]
    assert len(found.levels) <= 3


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (lambda u: np.ceil(2 * (3 - u[:, 0])), {}),
        (lambda u: 3 - u[:, 0], {"samples": 333, "p0": 0.17}),
        (lambda u: 3 - u[:, 0], {"samples": 400, "p0": 0.7}),
    ],
    ids=["plateaus", "no whole number of seeds", "more seeds than moves"],
)
def test_fractions_are_counted(function, options):
    ratios = [simulate(function, seed=seed, **options).estimate.pf / stats.norm.sf(3) for seed in range(60)]
    assert np.mean(ratios) == pytest.approx(1, abs=3.5 * stats.sem(ratios))


def test_a_thousand_variables_do_no_harm():
    found = simulate(lambda u: 3.5 - u.sum(axis=1) / 1000**0.5, 1000).estimate
    assert found.pf == pytest.approx(stats.norm.sf(3.5), rel=3 * found.cov)
    assert found.cov < 0.4


def test_the_sign_and_the_size_of_ncs_decide_how_the_scale_adapts(run):
    records = "\n".join(f"SUBS LMDA 0.1 NCS {period}" for period in (0, -15, -50, 15))
    fixed, alike, slow, fitted = (a["levels"][-1] for a in run(problem("rp107", records)).analyses)
    assert fixed["scale"] == 0.1
    assert fixed["acceptance"] > 0.7
    assert alike["acceptance"] == pytest.approx(0.44, abs=0.08)
    assert slow["scale"] != alike["scale"]
    assert fitted["acceptance"] == pytest.approx(0.44, abs=0.08)


def test_a_positive_ncs_narrows_the_proposal_on_the_axis_that_matters():
    fitted, alike = (simulate(lambda u: 5 - u[:, 0], adapt_every=period).levels[-1] for period in (15, -15))
    assert fitted.scale > 2 * alike.scale


def test_chains_that_hardly_move_draw_a_warning():
    assert "stuck-chains" in codes(simulate(lambda u: 3 - u[:, 0], scale=1.0, adapt_every=0))
