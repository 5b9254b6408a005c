import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtr

from rely.probability.mixture import GaussianMixture
from rely.probability.mixture_fit import fit_mixtures
from rely.probability.variable import ModelError

WEIGHTS = np.array([0.7, 0.3])
CENTRES = np.array([[0.0, 10], [6, 14]])
COVARIANCES = np.array([[[1, 0.6], [0.6, 1]], [[2, -1], [-1, 1.5]]])
MIXTURE = GaussianMixture("AB", WEIGHTS, CENTRES, COVARIANCES)


def density(mixture, x):
    parts = zip(mixture.weights, mixture.centres, mixture.covariances, strict=True)
    return sum(
        weight * stats.multivariate_normal(centre, covariance).pdf(x) for weight, centre, covariance in parts
    )


def draw(count):
    rng = np.random.default_rng(1)
    first, second = (rng.multivariate_normal(CENTRES[k], COVARIANCES[k], count) for k in (0, 1))
    return np.where(rng.random((count, 1)) < 0.7, first, second)


def test_the_map_carries_the_normal_density_to_the_mixtures():
    u = np.random.default_rng(1).normal(size=(10, 2)) * 2
    jacobians = (
        np.stack([MIXTURE.to_x(u + step) - MIXTURE.to_x(u - step) for step in 1e-5 * np.eye(2)], 2) / 2e-5
    )
    assert stats.norm.pdf(u).prod(axis=1) / np.linalg.det(jacobians) == approx(
        density(MIXTURE, MIXTURE.to_x(u)), rel=1e-5
    )


def test_both_tails_keep_their_digits_and_the_map_can_be_undone():
    u = np.array([[-12.0, 12], [12, -12], [0.5244, 0], [30, 30]])
    x = MIXTURE.to_x(u)
    assert WEIGHTS @ stats.norm(CENTRES[:, 0], [1, 2**0.5]).sf(x[1, 0]) == approx(ndtr(-12), rel=1e-9, abs=0)
    assert MIXTURE.to_u(x) == approx(u, abs=1e-9)


def test_the_fit_finds_the_components_and_keeps_the_moments_of_the_data():
    data = draw(1500)
    best = min(fit_mixtures("AB", data), key=lambda fit: fit.bic)
    assert best.mixture.weights == approx(WEIGHTS, abs=0.04)
    assert best.mixture.centres == approx(CENTRES, abs=0.2)
    assert best.mixture.covariances == approx(COVARIANCES, abs=0.4)
    assert best.mixture.means() == approx(data.mean(axis=0))
    assert best.mixture.covariance() == approx(np.cov(data.T, ddof=0))
    assert best.log_likelihood == approx(np.log(density(best.mixture, data)).sum())
    assert best.log_likelihood > np.log(density(MIXTURE, data)).sum()


def test_normal_data_get_one_component():
    data = np.random.default_rng(1).multivariate_normal(CENTRES[0], COVARIANCES[0], 200)
    assert len(min(fit_mixtures("AB", data), key=lambda fit: fit.bic).mixture.weights) == 1


def test_the_fit_depends_neither_on_the_order_of_the_rows_nor_on_units():
    data, units = draw(200), np.array([1e-6, 1e8])
    [plain], [other] = fit_mixtures("AB", data, 2), fit_mixtures("AB", data[::-1] * units, 2)
    assert other.mixture.centres == approx(plain.mixture.centres * units, rel=1e-6)


def test_data_that_cannot_carry_a_mixture_are_refused():
    data = draw(60)
    with pytest.raises(ModelError, match="linear function"):
        fit_mixtures("AB", data[:, [0, 0]] * [1, 2])
    with pytest.raises(ModelError, match="collapses"):
        fit_mixtures("A", np.array([[1.0], [2.0]] * 30), 2)


def test_importance_within_a_normal_pair_is_that_of_the_physical_gradient():
    single = GaussianMixture("AB", np.ones(1), CENTRES[1:], COVARIANCES[1:])
    gradient = np.array([1.0, -3.0])
    alpha = np.linalg.cholesky(COVARIANCES[1]).T @ gradient
    alpha /= np.linalg.norm(alpha)
    gamma = gradient * np.sqrt([2, 1.5])
    assert list(single.directions(2 * alpha, alpha).values()) == approx(gamma / np.linalg.norm(gamma))
