import numpy as np
import pytest
from scipy import stats

from rely.diagnostics import AnalysisError
from rely.methods.search.multiple.all_points import all_design_points
from rely.methods.search.options import Search
from tests.methods.search.cases import codes, limit_state

sf = stats.norm.sf
both_strategies = pytest.mark.parametrize("strategy", ["ES", "BULG"])


def search(g, strategy="ES", **options):
    return all_design_points(g, Search(), rng=np.random.default_rng(1), strategy=strategy, **options)


@both_strategies
def test_branches_of_very_different_scales_in_many_dimensions(strategy):
    g = limit_state(lambda *u: np.minimum.reduce([1e-3 * (4.3 - u[0]), 1e3 * (4 + u[7]), 4.1 - u[20]]), 30)
    found = search(g, strategy)
    assert [point.beta for point in found.points] == pytest.approx([4, 4.1, 4.3], abs=1e-3)
    assert found.pf == pytest.approx(sf([4, 4.1, 4.3]).sum(), rel=1e-3)
    assert found.correlations == pytest.approx(np.eye(3), abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_a_search_does_not_slide_off_to_the_branch_of_least_scale(seed):
    rng = np.random.default_rng(seed)
    alphas, scales = stats.ortho_group.rvs(12, random_state=rng)[:5], np.logspace(-2, 2, 5)
    g = limit_state(lambda *u: (np.expm1(0.2 * (4 - np.array(u).T @ alphas.T)) * scales).min(axis=1), 12)
    assert search(g).pf == pytest.approx(5 * sf(4), rel=0.01)


@both_strategies
def test_a_failing_origin_gives_the_points_of_the_safe_domain(strategy):
    found = search(limit_state(lambda a, b: np.maximum(a - 2, -2.5 - a) + 0 * b, 2), strategy)
    assert [point.beta for point in found.points] == pytest.approx([-2, -2.5], abs=1e-3)
    assert found.pf == pytest.approx(1 - sf(2) - sf(2.5), rel=1e-5)
    assert found.bounds == pytest.approx((found.pf, found.pf))


@both_strategies
def test_a_solver_is_spared(strategy):
    g = limit_state(lambda a, b: 5 - b - 0.5 * (a - 0.1) ** 2, 2, cheap=False)
    assert len(search(g, strategy).points) == 2
    assert g.function.calls < 600


def test_a_point_that_does_not_matter_is_left_out():
    assert len(search(limit_state(lambda a, b: np.minimum(2 - a, 5 - b), 2)).points) == 1


def test_a_ring_of_design_points_draws_a_warning():
    found = search(limit_state(lambda a, b, c: 9 - a**2 - b**2 - c**2, 3), most=4)
    assert len(found.points) == 4
    assert "too-many-points" in codes(found)


def test_a_pass_or_fail_formula():
    found = search(limit_state(lambda a, b: np.where((a > 3) | (b < -3.2), -1.0, 1.0), 2))
    assert [point.beta for point in found.points] == pytest.approx([3, 3.2], abs=5e-3)


def test_a_region_without_a_design_point_draws_a_warning():
    found = search(limit_state(lambda a, b: np.where(b > 2.5, -1.0, 3 - a), 2, cheap=False))
    assert "uncovered-failure" in codes(found)


@both_strategies
def test_no_failure_domain_gives_no_probability(strategy):
    with pytest.raises(AnalysisError, match="no design point"):
        search(limit_state(lambda a, b: 1.1 + np.tanh(a - b), 2), strategy)
