import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from rely.probability.field import RandomField, correlation_matrix
from rely.probability.marginals import normal_grid
from rely.probability.variable import ModelError


def line(count, length, kind="exponential"):
    return correlation_matrix(((np.arange(count) + 0.5) / count)[:, np.newaxis], np.array([length]), kind)


def test_the_eigenvalues_of_the_exponential_kernel_tend_to_the_closed_form():
    """On the unit interval λ = 2c/(ω² + c²), where (ω² − c²)·sin ω = 2cω·cos ω and c = 1/length."""
    c = 2.0
    roots = [
        brentq(
            lambda w: (w * w - c * c) * np.sin(w) - 2 * c * w * np.cos(w), k * np.pi + 1e-6, (k + 1) * np.pi
        )
        for k in range(4)
    ]
    field = RandomField("F", np.zeros(300), line(300, 1 / c), 0.99, lognormal=False)
    assert field.eigenvalues[:4] / 300 == approx([2 * c / (w * w + c * c) for w in roots], rel=5e-4)


@pytest.mark.parametrize("kind", ["exponential", "gaussian"])
def test_all_terms_give_the_whole_covariance(kind):
    covariance = 4 * line(30, 0.5, kind)
    field = RandomField("F", np.full(30, 5.0), covariance, 1.0, lognormal=False)
    modes = field.to_x(np.eye(len(field.axes))) - 5
    assert modes.T @ modes == approx(covariance, abs=1e-9)


def test_the_expansion_stops_at_the_first_term_that_reaches_the_share():
    field = RandomField("F", np.zeros(50), line(50, 0.3), 0.9, lognormal=False)
    assert field.eigenvalues[:-1].sum() < 0.9 * 50 <= field.eigenvalues.sum()
    assert field.share == approx(np.mean(field.stds() ** 2))


def test_a_square_keeps_its_symmetry_when_the_expansion_is_cut_between_equal_eigenvalues():
    points = np.indices((5, 5)).reshape(2, -1).T.astype(float)
    correlation = correlation_matrix(points, np.array([4.0, 4.0]), "gaussian")
    share = np.linalg.eigvalsh(correlation)[-2:].sum() / 25 - 1e-3
    stds = RandomField("F", np.zeros(25), correlation, share, lognormal=False).stds().reshape(5, 5)
    assert stds == approx(stds.T)


def test_each_coordinate_has_its_own_length():
    points, lengths = np.array([[0.0, 0, 0], [2, 6, 20]]), np.array([2.0, 3, 10])
    assert correlation_matrix(points, lengths, "exponential")[0, 1] == approx(np.exp(-3))
    assert correlation_matrix(points, lengths, "gaussian")[0, 1] == approx(np.exp(-9))


def test_a_lognormal_field_keeps_its_mean_with_a_single_term():
    field = RandomField("F", np.full(10, 7.0), 0.25 * line(10, 0.5), 0.3, lognormal=True)
    u, weights = normal_grid(10, 0.25)
    x = field.to_x(u[:, np.newaxis])
    assert weights @ x == approx(np.full(10, 7.0))
    assert np.sqrt(weights @ (x - 7) ** 2) == approx(field.stds())


def test_only_values_that_the_terms_can_make_are_mapped_back():
    field = RandomField("F", np.full(10, 7.0), 0.25 * line(10, 0.5), 0.8, lognormal=True)
    u = np.random.default_rng(1).normal(size=(2, len(field.axes)))
    x = field.to_x(u)
    assert field.to_u(x) == approx(u)
    x[0, 3] *= 1.1
    assert np.isnan(field.to_u(x)).all(axis=1).tolist() == [True, False]


def test_a_matrix_that_is_no_covariance_is_refused():
    with pytest.raises(ModelError, match="negative eigenvalue"):
        RandomField("F", np.zeros(2), np.array([[1.0, 2], [2, 1]]), 0.99, lognormal=False)
