import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats
from scipy.special import ndtr

from rely.probability.families import FAMILIES
from rely.probability.hermite import four_moment_model, shape_moments
from rely.probability.joint import JointDistribution
from rely.probability.marginals import normal_grid, stack
from rely.probability.variable import ParameterError
from tests.probability.references import PARAMETERS, REFERENCES, by_moments, variable

WITH_MOMENTS = (1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 14, 16, 17, 18, 20, 21, 22, 23, 24, 29)


def resolved(marginal, x):
    """Where x is far enough from a bound other than 0 for a float to tell its probability."""
    low, high = marginal.support()
    return np.minimum(x - low, high - x) > 1e-6 * np.abs(x)


def test_there_are_45_families_and_the_manual_says_which_take_moments():
    assert [family.tid for family in FAMILIES] == list(range(45))
    assert tuple(family.tid for family in FAMILIES if family.moments) == WITH_MOMENTS
    assert set(PARAMETERS) == set(range(1, 45))


@pytest.mark.parametrize("tid", REFERENCES)
def test_both_tails_match_scipy_up_to_u_12(tid):
    marginal, reference = variable(tid).marginal(), REFERENCES[tid][1]
    u = np.linspace(-12, 12, 49)
    x = marginal.to_x(u)
    kept = resolved(marginal, x)
    if tid == 13:  # SciPy's upper tail is 1 − F
        kept &= u < 5
    tails = np.where(u < 0, reference.cdf(x), reference.sf(x))
    assert kept.sum() >= 28
    assert tails[kept] == approx(ndtr(-np.abs(u))[kept], rel=1e-7, abs=0)


@pytest.mark.parametrize("tid", PARAMETERS)
def test_the_map_rises_and_its_inverse_density_and_slope_agree(tid):
    marginal, u = variable(tid).marginal(), np.linspace(-12, 12, 40)
    x = marginal.to_x(u)
    kept = resolved(marginal, x)
    assert np.all(np.diff(x) >= 0)
    assert marginal.to_u(x[kept]) == approx(u[kept], abs=1e-8)
    u = u[np.abs(u) < 4]
    slope = (marginal.to_x(u + 1e-5) - marginal.to_x(u - 1e-5)) / 2e-5
    assert marginal.slope(u) == approx(slope, rel=1e-5)
    assert marginal.pdf(marginal.to_x(u)) == approx(stats.norm.pdf(u) / slope, rel=1e-5)


@pytest.mark.parametrize("tid", PARAMETERS)
def test_the_map_is_finite_wherever_a_search_may_go(tid):
    x = variable(tid).marginal().to_x(np.array([-37.0, -25, 25, 37]))
    assert np.isfinite(x).all()
    assert np.all(np.diff(x) >= 0)


@pytest.mark.parametrize("tid", [tid for tid in PARAMETERS if tid != 15])
def test_moments_match_the_integrals_of_the_quantiles(tid):
    marginal = variable(tid).marginal()
    u, weights = normal_grid(14, 1 / 256)
    x = marginal.to_x(u)
    mean = weights @ x
    assert marginal.moments() == approx((mean, math.sqrt(weights @ (x - mean) ** 2)), rel=1e-7, abs=1e-9)


@pytest.mark.parametrize(
    ("tid", "values", "exist"),
    [
        (15, (0, 1), 0),
        (12, (2,), 1),
        (8, (5, 1.5, 1), 1),
        (19, (5, 1, 9), 0),
        (21, (2, 1), 1),
        (26, (3, 4), 1),
    ],
)
def test_moments_that_do_not_exist_are_not_numbers(tid, values, exist):
    assert np.isfinite(variable(tid, *values).marginal().moments()).sum() == exist


@pytest.mark.parametrize("tid", WITH_MOMENTS)
def test_moments_give_back_the_parameters(tid):
    moments = variable(tid).marginal().moments()
    found = by_moments(tid, *moments, *PARAMETERS[tid][2:]).parameters()
    assert found == approx(PARAMETERS[tid], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("tid", [3, 5, 9, 14, 17, 21])
@pytest.mark.parametrize("cov", [1e-6, 1e-3, 2.0])
def test_moments_hold_from_tiny_to_large_scatter(tid, cov):
    values = (4e7, 4e7 * cov, 0)[: len(PARAMETERS[tid])]
    assert by_moments(tid, *values).marginal().moments() == approx(values[:2], rel=1e-6)


@pytest.mark.parametrize("tid", PARAMETERS)
def test_stacked_variables_keep_their_own_parameters(tid):
    first = PARAMETERS[tid]
    members = [variable(tid).marginal(), variable(tid, *(1.1 * value for value in first)).marginal()]
    u = np.array([[-2.0, 0.5], [3.0, -9.0]])
    expected = np.column_stack([member.to_x(u[:, i]) for i, member in enumerate(members)])
    assert stack(members).to_x(u) == approx(expected, rel=1e-12)


@pytest.mark.parametrize("shape", [9e4, 1.1e5, 1e9])
def test_a_gamma_variable_of_large_shape_keeps_both_tails(shape):
    marginal, std = variable(5, shape, 1).marginal(), math.sqrt(shape)
    t = np.linspace(-20, 20, 8001)
    density = np.exp((shape - 1) * np.log1p(t / std) - t * std)
    below = integrate.cumulative_simpson(density, x=t, initial=0)
    above = integrate.cumulative_simpson(density[::-1], x=t, initial=0)[::-1]
    for i in (1600, 3000, 4100, 6400):
        u = -stats.norm.ppf(above[i] / above[0]) if t[i] > 0 else stats.norm.ppf(below[i] / above[0])
        assert marginal.to_u(shape + std * t[i]) == approx(u, abs=1e-7)
        assert (marginal.to_x(u) - shape) / std == approx(t[i], abs=1e-7)
        assert marginal.pdf(shape + std * t[i]) == approx(density[i] / above[0] / std, rel=1e-7, abs=0)


def test_the_upper_tail_of_a_gumbel_variable_keeps_its_digits():
    assert by_moments(7, 0.16, 0.064).marginal().to_x(np.array([8.0, 9.0])) == approx(
        [1.8784, 2.3083], abs=5e-5
    )


@pytest.mark.parametrize(
    ("predictive", "posterior", "given"),
    [
        (30, 37, lambda mode: stats.gumbel_r(mode, 1 / 1.5)),
        (31, 38, lambda w: stats.weibull_min(2.5, 0, w)),
        (32, 43, lambda v: stats.invweibull(4, 0, v)),
        (33, 39, lambda rate: stats.expon(0, 1 / rate)),
        (34, 40, lambda m: stats.norm(m, 0.5 * math.sqrt(8))),
        (35, 41, lambda sigma: stats.norm(5, sigma)),
    ],
)
def test_each_predictive_is_the_mixture_over_its_posterior(predictive, posterior, given):
    u, weights = normal_grid(12, 1 / 16)
    conditional = given(variable(posterior).marginal().to_x(u))
    for level in (-4.0, -1.0, 0.5, 4.0):
        x = variable(predictive).marginal().to_x(level)
        tail = conditional.cdf(x) if level < 0 else conditional.sf(x)
        assert weights @ tail == approx(ndtr(-abs(level)), rel=1e-8)


def test_the_predictive_for_unknown_mean_and_scatter_is_the_chain_of_its_posteriors():
    chain = JointDistribution([variable(41, name="S"), variable(42, 5, "S", 8, name="M")])
    line, weights = normal_grid(10, 1 / 4)
    sigma, mean = chain.to_x(np.array(np.meshgrid(line, line)).reshape(2, -1).T).T
    x = variable(36).marginal().to_x(-3.0)
    assert np.outer(weights, weights).ravel() @ ndtr((x - mean) / sigma) == approx(ndtr(-3), rel=1e-8)


def test_a_hermite_variable_is_wintersteins_cubic():
    c4 = (math.sqrt(1 + 36 * 1.2 / 24) - 1) / 18
    c3 = 0.1 / (1 + 6 * c4)
    u = np.array([-12.0, -2, 0, 3, 12])
    cubic = (u + c3 * (u**2 - 1) + c4 * (u**3 - 3 * u)) / math.sqrt(1 + 2 * c3**2 + 6 * c4**2)
    assert variable(29).marginal().to_x(u) == approx(3 + 2 * cubic)


@pytest.mark.parametrize(("skewness", "kurtosis"), [(0, 3), (0.01, 3.02)])
def test_a_hermite_variable_has_its_moments_to_first_order(skewness, kurtosis):
    marginal = variable(29, 3, 2, skewness, kurtosis).marginal()
    assert marginal.moments() == approx((3, 2))
    assert shape_moments(marginal) == approx([skewness, kurtosis], abs=1e-3)


@pytest.mark.parametrize(("skewness", "kurtosis"), [(0, 2.999), (0.3, 2.4), (-0.6, 2.9), (0, 1.8)])
def test_a_hermite_variable_with_light_tails_has_its_moments_exactly(skewness, kurtosis):
    marginal = variable(29, 3, 2, skewness, kurtosis).marginal()
    assert marginal.moments() == approx((3, 2))
    assert shape_moments(marginal) == approx([skewness, kurtosis], abs=1e-5)


@pytest.mark.parametrize("tid", [1, 3, 7, 18, 22, 23])
def test_the_four_moment_model_has_all_four_moments(tid):
    model = four_moment_model(variable(tid).marginal())
    mean, variance, skewness, excess = REFERENCES[tid][1].stats("mvsk")
    assert model.moments() == approx((mean, math.sqrt(variance)))
    assert shape_moments(model) == approx([skewness, excess + 3], abs=1e-4)


@pytest.mark.parametrize(("low", "high"), [(2, 6), (-np.inf, 1), (4, np.inf), (23, 25)])
def test_a_truncated_normal_variable_matches_scipy(low, high):
    marginal = variable(2, x_range=(low, high)).marginal()
    reference = stats.truncnorm((low - 3) / 2, (high - 3) / 2, 3, 2)
    u = np.linspace(-5, 5, 11)
    assert marginal.to_x(u) == approx(reference.ppf(ndtr(u)), rel=1e-8)
    assert marginal.moments() == approx((reference.mean(), reference.std()), rel=1e-7)


@pytest.mark.parametrize("tid", PARAMETERS)
def test_any_distribution_can_be_truncated(tid):
    whole = variable(tid).marginal()
    low, high = map(float, whole.to_x(np.array([-0.5, 2.0])))
    marginal, mass = variable(tid, x_range=(low, high)).marginal(), ndtr(2) - ndtr(-0.5)
    u = np.array([-3.0, 0, 3])
    assert ndtr(whole.to_u(marginal.to_x(u))) == approx(ndtr(-0.5) + mass * ndtr(u))
    x = np.linspace(low, high, 2001)
    assert marginal.moments()[0] == approx(integrate.simpson(x * whole.pdf(x), x=x) / mass, rel=1e-5)


def test_truncation_gives_a_heavy_tail_moments():
    marginal = variable(15, 0, 1, x_range=(-1, 1)).marginal()
    assert marginal.moments() == approx((0, math.sqrt(4 / math.pi - 1)), abs=1e-9)


@pytest.mark.parametrize(
    ("faulty", "position"),
    [
        (variable(2, 0, -1), 1),
        (variable(1, 3, 2), 0),
        (variable(9, 1, 2, 3), 0),
        (variable(13, 0, 3, 2, 5), 1),
        (variable(29, 0, 1, 2, 3), 3),
        (by_moments(3, -5, 1), 0),
        (by_moments(6, 1, 5, 0, 4), 1),
        (variable(1, x_range=(6, 7)), None),
    ],
)
def test_an_impossible_parameter_is_named(faulty, position):
    with pytest.raises(ParameterError) as caught:
        faulty.marginal()
    assert caught.value.position == position
