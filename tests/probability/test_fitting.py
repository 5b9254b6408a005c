import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtr, ndtri

from rely.probability import goodness
from rely.probability.empirical import empirical_family
from rely.probability.families import FAMILIES
from rely.probability.fitting import OutsideSupport, can_fit, fit, rank
from rely.probability.variable import ModelError
from tests.probability.references import PARAMETERS, variable


def sample(tid, count, seed=1):
    return variable(tid).marginal().to_x(np.random.default_rng(seed).normal(size=count))


@pytest.mark.parametrize(
    ("tid", "reference", "fixed"),
    [
        (1, stats.uniform, {}),
        (2, stats.norm, {}),
        (3, stats.lognorm, {"floc": 0}),
        (4, stats.expon, {}),
        (5, stats.gamma, {"floc": 0}),
        (6, stats.beta, {"floc": 0, "fscale": 4}),
        (7, stats.gumbel_r, {}),
        (8, stats.invweibull, {"floc": 1}),
        (9, stats.weibull_min, {"floc": 1}),
        (11, stats.rayleigh, {}),
        (14, stats.fatiguelife, {"floc": 0}),
        (15, stats.cauchy, {}),
        (17, stats.invgauss, {"floc": 0}),
        (18, stats.gumbel_l, {}),
        (21, stats.pareto, {"floc": 0}),
        (22, stats.laplace, {}),
        (23, stats.logistic, {}),
        (24, stats.halfnorm, {}),
        (27, stats.t, {}),
    ],
)
def test_fits_match_scipys(tid, reference, fixed):
    data = sample(tid, 150)
    held = {} if tid == 27 else dict(list(enumerate(PARAMETERS[tid]))[2:])
    found, expected = fit(FAMILIES[tid], data, held), reference(*reference.fit(data, **fixed))
    assert found.log_likelihood == approx(expected.logpdf(data).sum(), abs=1e-4)
    assert found.marginal.to_x(ndtri([0.1, 0.5, 0.9])) == approx(expected.ppf([0.1, 0.5, 0.9]), rel=1e-3)
    assert found.goodness.kolmogorov == approx(stats.kstest(data, expected.cdf).statistic, abs=1e-4)


@pytest.mark.parametrize("tid", [10, 12, 16, 19, 20, 25, 26, 28, 44])
def test_the_other_fits_are_at_least_as_likely_as_the_truth_and_near_it(tid):
    data, truth = sample(tid, 400), variable(tid).marginal()
    found = fit(FAMILIES[tid], data, dict(list(enumerate(PARAMETERS[tid]))[2:]))
    assert can_fit(FAMILIES[tid])
    assert 0 <= 2 * (found.log_likelihood - truth.log_pdf(data).sum()) < stats.chi2(2).ppf(0.999)


@pytest.mark.parametrize("scale", [1e-6, 1e9])
def test_a_fit_does_not_depend_on_the_unit(scale):
    data = 100 + sample(7, 100)
    for tid in (7, 8, 9, 16):
        plain, scaled = (fit(FAMILIES[tid], factor * data, {}) for factor in (1, scale))
        assert scaled.marginal.to_x(3.0) == approx(scale * plain.marginal.to_x(3.0), rel=1e-6)
        assert scaled.goodness == approx(plain.goodness, rel=1e-3)


def test_a_held_parameter_stays():
    data = sample(4, 50)
    found = fit(FAMILIES[4], data, {0: 0.0})
    assert found.values == approx((0, 1 / data.mean()))
    assert found.aic == approx(2 + 2 * 50 * (1 + np.log(data.mean())))


def test_data_that_a_family_cannot_have_given_are_refused():
    with pytest.raises(OutsideSupport):
        fit(FAMILIES[10], np.array([-1.0, 2, 3]), {})
    with pytest.raises(ModelError, match="no maximum"):
        fit(FAMILIES[27], np.linspace(0, 1, 50), {})


@pytest.mark.parametrize(("tid", "found"), [(3, 10), (18, 18), (4, 4)])
def test_the_ranking_finds_the_family_of_a_large_sample(tid, found):
    data = variable(tid).marginal().to_x(ndtri((np.arange(1000) + 0.5) / 1000))
    assert rank(data)[0].family.tid == found


@pytest.mark.parametrize(
    ("scores", "tid", "critical"),
    [
        ([], 2, 2.492),
        ([lambda x: x - 3, lambda x: (x - 3) ** 2 - 4], 2, 0.752),
        ([lambda x: x - 2], 4, 1.321),
    ],
)
def test_p_values_match_the_five_percent_points_that_stephens_tabulates(scores, tid, critical):
    weights = goodness._weights(variable(tid).marginal(), scores)
    assert goodness._exceedance(weights, critical) == approx(0.05, abs=5e-4)


def test_the_p_value_of_a_gumbel_fit_matches_scipys_bootstrap():
    data = sample(3, 60)
    reference = stats.goodness_of_fit(stats.gumbel_r, data, n_mc_samples=999, rng=np.random.default_rng(1))
    found = fit(FAMILIES[7], data, {}).goodness
    assert found.anderson_darling == approx(reference.statistic, rel=1e-5)
    assert found.p_value == approx(reference.pvalue, abs=0.05)  # three standard errors of the bootstrap


def test_the_empirical_distribution_stays_within_half_a_step_of_the_staircase():
    data = np.round(sample(7, 40), 0)
    marginal = empirical_family(data).build()
    x = marginal.to_x(ndtri((np.arange(40000) + 0.5) / 40000))
    for level in np.arange(data.min() - 1, data.max() + 1, 0.13):
        assert np.mean(x <= level) == approx(np.mean(data <= level), abs=0.5 / 40 + 1e-4)
    assert marginal.moments() == approx((data.mean(), x.std()), rel=1e-6)
    assert marginal.to_x(np.array([-9.0, 9])).tolist() == [data.min(), data.max()]


def test_the_empirical_distribution_is_inverted_at_and_between_its_values():
    marginal = empirical_family(np.array([4.0, 1, 2, 2])).build()
    assert ndtr(marginal.to_u(np.array([1, 1.5, 2, 3, 4]))) == approx([0.125, 0.25, 0.5, 0.75, 0.875])
    assert np.isnan(marginal.to_u(np.array([0.9, 4.1]))).all()
