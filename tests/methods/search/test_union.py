import numpy as np
import pytest
from scipy import integrate, stats

from rely.diagnostics import AnalysisError
from rely.methods.search.systems.bounds import both_fail, ditlevsen_bounds
from rely.methods.search.systems.structure import Gate, cut_sets
from rely.methods.search.systems.union import series, union

sf = stats.norm.sf


def equicorrelated(count, rho):
    return np.hstack([np.full((count, 1), np.sqrt(rho)), np.sqrt(1 - rho) * np.eye(count)])


def given_common_part(beta, rho, system):
    """Dunnett and Sobel: equicorrelated margins are independent once their common part is known."""

    def density(t):
        return stats.norm.pdf(t) * system(sf((beta - np.sqrt(rho) * t) / np.sqrt(1 - rho)))

    return integrate.quad(density, -8, 16, points=[beta], epsabs=0)[0]


@pytest.mark.parametrize(("count", "beta", "rho"), [(3, 3, 0.5), (10, 2, 0.9), (10, 8, 0.8), (30, 4, 0.3)])
def test_series_systems_of_equicorrelated_margins(count, beta, rho):
    found = series(equicorrelated(count, rho), np.full(count, float(beta)))
    exact = given_common_part(beta, rho, lambda p: -np.expm1(count * np.log1p(-min(p, 1 - 1e-16))))
    assert found.pf == pytest.approx(exact, rel=5e-3, abs=0)
    assert found.bounds[0] <= exact <= found.bounds[1]
    assert found.shares == pytest.approx(np.full(count, 1 / count), rel=0.05)


@pytest.mark.parametrize(("count", "beta", "rho"), [(2, 3, 0.5), (5, 4, 0.2), (12, 5, 0.6), (4, -1, 0.5)])
def test_parallel_systems_keep_their_digits_far_in_the_tail(count, beta, rho):
    found = union(equicorrelated(count, rho), np.full(count, float(beta)), [frozenset(range(count))])
    assert found.pf == pytest.approx(given_common_part(beta, rho, lambda p: p**count), rel=5e-3, abs=0)


def test_two_out_of_three():
    cuts = cut_sets(Gate(True, (Gate(False, (0, 1)), Gate(False, (0, 2)), Gate(False, (1, 2)))))
    exact = given_common_part(3, 0.6, lambda p: 3 * p**2 - 2 * p**3)
    assert union(equicorrelated(3, 0.6), np.full(3, 3.0), cuts).pf == pytest.approx(exact, rel=2e-3)


@pytest.mark.parametrize(
    ("alphas", "betas", "exact"),
    [
        ([[1, 0], [1, 0]], [2, 3], sf(3)),
        ([[1, 0], [-1, 0]], [2, -3], sf(2) - sf(3)),
        ([[1, 0], [-1, 0]], [2, 2], 0),
        ([[1, 0], [0, 1], [-1, 0], [0, -1]], [2, 1, -3, -2], (sf(2) - sf(3)) * (sf(1) - sf(2))),
    ],
)
def test_intersections_of_dependent_planes(alphas, betas, exact):
    found = union(np.array(alphas, float), np.array(betas, float), [frozenset(range(len(betas)))])
    assert found.pf == pytest.approx(exact, rel=1e-6)


def test_more_planes_than_dimensions():
    alphas = np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1], [1, 0]])
    assert series(alphas, np.full(5, 2.0)).pf == pytest.approx(1 - (1 - 2 * sf(2)) ** 2, rel=1e-3)


@pytest.mark.parametrize("rho", [-0.999, -0.5, 0.0, 0.7, 0.9999])
@pytest.mark.parametrize("betas", [(1.0, 0.5), (3.0, 3.01), (-1.0, 1.2)])
def test_the_bivariate_tail_agrees_with_scipy(rho, betas):
    exact = stats.multivariate_normal.cdf(-np.array(betas), cov=[[1, rho], [rho, 1]])
    assert both_fail(betas[0], np.array(betas[1:]), np.array([rho]))[0] == pytest.approx(exact, 1e-5, 1e-12)


def test_the_bounds_of_two_planes_coincide():
    exact = 1 - (1 - sf(2)) * (1 - sf(3))
    assert ditlevsen_bounds(np.eye(2), np.array([3.0, 2.0])) == pytest.approx((exact, exact))


def test_cut_sets_are_minimal_and_have_a_dual():
    structure = Gate(False, (Gate(True, (0, 1)), Gate(True, (0, 2))))
    assert set(cut_sets(structure)) == {frozenset({0}), frozenset({1, 2})}
    assert set(cut_sets(structure, dual=True)) == {frozenset({0, 1}), frozenset({0, 2})}


def test_an_explosion_of_cut_sets_is_refused():
    with pytest.raises(AnalysisError, match="too many ways"):
        cut_sets(Gate(False, tuple(Gate(True, (i, i + 1, i + 2)) for i in range(0, 90, 3))))
