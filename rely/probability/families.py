"""The 45 families of the RELY manual's appendix: their parameters, and what those mean."""

import math

import numpy as np

from rely.probability import from_moments, shapes
from rely.probability.derived import Exponentiated, Mirrored, Scaled
from rely.probability.family import ByMoments, Family, Rule, positive
from rely.probability.hermite import Hermite
from rely.probability.logarithms import LogBetaPrime, LogExponential, LogGamma, LogLomax
from rely.probability.marginals import Marginal, Numbers


def _ordered(lower: int, upper: int, demand: str) -> Rule:
    return Rule(lower, lambda *values: values[lower] < values[upper], demand)


def _above(name: str) -> Rule:
    return Rule(0, lambda first, _, tau: first > tau, f"{name} must lie above the lower bound tau (P3)")


def _below(name: str) -> Rule:
    return _ordered(0, 2, f"{name} must lie below the upper bound omega (P3)")


def _between(low: Numbers, high: Numbers, shape: Marginal, reflected: Marginal) -> Marginal:
    """Measured from the bound that is nearer to 0, where floating-point numbers lie closer."""
    if np.ndim(low + high) == 0 and abs(high) < abs(low):
        return Scaled(Mirrored(reflected), high, high - low)
    return Scaled(shape, low, high - low)


def _normal(m: Numbers, sigma: Numbers) -> Marginal:
    return Scaled(shapes.Normal(), m, sigma)


def _lognormal(xi: Numbers, delta: Numbers, tau: Numbers = 0.0) -> Marginal:
    return Scaled(shapes.Lognormal(shapes.Normal(), delta), tau, xi)


def _gamma(k: Numbers, rate: Numbers, tau: Numbers = 0.0) -> Marginal:
    return Scaled(Exponentiated(LogGamma(k)), tau, 1 / rate)


def _student(m: Numbers, sigma: Numbers, nu: Numbers) -> Marginal:
    return Scaled(shapes.Student(nu), m, sigma)


def _weibull(k: Numbers) -> Marginal:
    return Exponentiated(LogExponential(), 1 / k)


def _frechet(k: Numbers) -> Marginal:
    return Exponentiated(Mirrored(LogExponential()), 1 / k)


def _lomax(h: Numbers) -> Marginal:
    return LogLomax(1.0, h)


def _trapezoid(a: Numbers, b: Numbers, c: Numbers, d: Numbers) -> Marginal:
    rise, fall = (b - a) / (d - a), (d - c) / (d - a)
    return _between(a, d, shapes.Trapezoid(rise, fall), shapes.Trapezoid(fall, rise))


def _root(logarithm: Marginal, t: Numbers, k: Numbers) -> Marginal:
    """(t·exp(logarithm))^(1/k)."""
    return Scaled(Exponentiated(logarithm, 1 / k), 0.0, t ** (1 / k))


# The shape of the gamma variable behind each posterior, with the appendix's p, m and q.
def _gumbel_count(n: Numbers) -> Numbers:
    return n + 0.46


def _weibull_count(n: Numbers) -> Numbers:
    return n + 0.38


def _frechet_count(k: Numbers, n: Numbers) -> Numbers:
    return n + 1 / k - 0.55


_GUMBEL_SCALE = math.sqrt(6) / math.pi
_RAYLEIGH_MEAN, _RAYLEIGH_STD = math.sqrt(math.pi / 2), math.sqrt(2 - math.pi / 2)
_HALF_MEAN, _HALF_STD = shapes.HalfNormal().moments()
_SAME = ByMoments(lambda m, s, *_: (m, s))
_POSITIVE_MEAN = (positive(0, "the mean"),)
_BOUNDS = _ordered(2, 3, "the lower bound (P3) must lie below the upper bound (P4)")
_BETA_MOMENTS = (
    _BOUNDS,
    Rule(0, lambda m, _, a, b: (a < m) & (m < b), "the mean must lie between the bounds (P3 and P4)"),
    Rule(
        1,
        lambda m, s, a, b: s * s < (m - a) * (b - m),
        "the standard deviation must be less than √((mean − a)·(b − mean))",
    ),
)
_CORNERS = (
    _ordered(0, 3, "a must lie below d (P4)"),
    Rule(1, lambda a, b, c, d: (a <= b) & (b <= c), "b must lie from a (P1) to c (P3)"),
    Rule(2, lambda a, b, c, d: c <= d, "c cannot lie above d (P4)"),
)
_HERMITE = (
    Rule(
        3,
        lambda m, s, g, e: e > 1 + g * g,
        "the kurtosis (3 for a normal variable) must exceed 1 + skewness²",
    ),
    Rule(
        3,
        lambda m, s, g, e: Hermite.for_shape(g, e).reach() >= 4.5,
        "the kurtosis must suit the skewness so that the Hermite polynomial rises at least up to |u| = 4.5",
    ),
)
_FRECHET_COUNT = (Rule(2, lambda t, k, n: _frechet_count(k, n) > 0, "n + 1/k must exceed 0.55"),)

FAMILIES = (
    Family(0, "constant", "v", lambda v: _normal(v, 0.0)),
    Family(
        1,
        "uniform",
        "a b",
        lambda a, b: _between(a, b, shapes.Uniform(), shapes.Uniform()),
        ByMoments(lambda m, s: (m - math.sqrt(3) * s, m + math.sqrt(3) * s)),
        (_ordered(0, 1, "the lower bound a must lie below the upper bound b (P2)"),),
    ),
    Family(2, "normal", "m sigma+", _normal, _SAME, may_vanish=True),
    Family(
        3,
        "lognormal",
        "xi+ delta+",
        _lognormal,
        ByMoments(from_moments.lognormal, _POSITIVE_MEAN),
        may_vanish=True,
    ),
    Family(
        4,
        "exponential",
        "tau lambda+",
        lambda tau, rate: Scaled(_weibull(1.0), tau, 1 / rate),
        ByMoments(lambda m, s: (m - s, 1 / s)),
    ),
    Family(5, "gamma", "k+ lambda+", _gamma, ByMoments(from_moments.gamma, _POSITIVE_MEAN)),
    Family(
        6,
        "beta",
        "r+ t+ a b",
        lambda r, t, a, b: _between(a, b, shapes.Beta(r, t), shapes.Beta(t, r)),
        ByMoments(from_moments.beta, _BETA_MOMENTS),
        (_BOUNDS,),
    ),
    Family(
        7,
        "Gumbel (max)",
        "u alpha+",
        lambda u, alpha: Scaled(Mirrored(LogExponential()), u, 1 / alpha),
        ByMoments(lambda m, s: (m - np.euler_gamma * _GUMBEL_SCALE * s, 1 / (_GUMBEL_SCALE * s))),
    ),
    Family(
        8,
        "Fréchet (max)",
        "v k+ tau",
        lambda v, k, tau: Scaled(_frechet(k), tau, v - tau),
        rules=(_above("v"),),
    ),
    Family(
        9,
        "Weibull (min)",
        "w k+ tau",
        lambda w, k, tau: Scaled(_weibull(k), tau, w - tau),
        ByMoments(from_moments.weibull, (_above("the mean"),)),
        (_above("w"),),
    ),
    Family(
        10,
        "lognormal",
        "xi+ delta+ tau",
        _lognormal,
        ByMoments(from_moments.lognormal, (_above("the mean"),)),
        may_vanish=True,
    ),
    Family(
        11,
        "Rayleigh",
        "alpha+ tau",
        lambda alpha, tau: Scaled(_weibull(2.0), tau, math.sqrt(2) * alpha),
        ByMoments(lambda m, s: (s / _RAYLEIGH_STD, m - s * _RAYLEIGH_MEAN / _RAYLEIGH_STD)),
    ),
    Family(12, "Student", "nu+", lambda nu: _student(0.0, 1.0, nu)),
    Family(13, "trapezoid", "a b c d", _trapezoid, rules=_CORNERS),
    Family(
        14,
        "Birnbaum-Saunders",
        "alpha+ beta+",
        lambda alpha, beta: Scaled(shapes.BirnbaumSaunders(alpha), 0.0, beta),
        ByMoments(
            from_moments.birnbaum_saunders,
            (
                *_POSITIVE_MEAN,
                Rule(
                    1,
                    lambda m, s: s * s < 5 * m * m,
                    "the standard deviation must be less than √5 times the mean",
                ),
            ),
        ),
    ),
    Family(15, "Cauchy", "theta lambda+", lambda theta, scale: _student(theta, scale, 1.0)),
    Family(16, "gamma", "k+ lambda+ tau", _gamma, ByMoments(from_moments.gamma, (_above("the mean"),))),
    Family(
        17,
        "inverse Gauss",
        "mu+ lambda+",
        lambda mu, shape: Scaled(shapes.InverseGaussian(np.sqrt(mu / shape)), 0.0, mu),
        ByMoments(lambda m, s: (m, m * (m / s) ** 2), _POSITIVE_MEAN),
    ),
    Family(
        18,
        "Gumbel (min)",
        "u alpha+",
        lambda u, alpha: Scaled(LogExponential(), u, 1 / alpha),
        ByMoments(lambda m, s: (m + np.euler_gamma * _GUMBEL_SCALE * s, 1 / (_GUMBEL_SCALE * s))),
    ),
    Family(
        19,
        "Fréchet (min)",
        "v k+ omega",
        lambda v, k, omega: Scaled(Mirrored(_frechet(k)), omega, omega - v),
        rules=(_below("v"),),
    ),
    Family(
        20,
        "Weibull (max)",
        "w k+ omega",
        lambda w, k, omega: Scaled(Mirrored(_weibull(k)), omega, omega - w),
        ByMoments(from_moments.weibull, (_below("the mean"),)),
        (_below("w"),),
    ),
    Family(
        21,
        "Pareto",
        "a+ k+",
        lambda a, k: Scaled(Exponentiated(_lomax(a)), k, k),
        ByMoments(from_moments.pareto, _POSITIVE_MEAN),
    ),
    Family(
        22,
        "Laplace",
        "theta phi+",
        lambda theta, phi: Scaled(shapes.Laplace(), theta, phi),
        ByMoments(lambda m, s: (m, s / math.sqrt(2))),
    ),
    Family(
        23,
        "logistic",
        "mu sigma+",
        lambda mu, sigma: Scaled(_lomax(1.0), mu, sigma * math.sqrt(3) / math.pi),
        _SAME,
        may_vanish=True,
    ),
    Family(
        24,
        "half-normal",
        "m sigma+",
        lambda m, sigma: Scaled(shapes.HalfNormal(), m, sigma),
        ByMoments(lambda m, s: (m - s * _HALF_MEAN / _HALF_STD, s / _HALF_STD)),
    ),
    Family(25, "chi-square", "nu+", lambda nu: _gamma(nu / 2, 0.5)),
    Family(
        26, "Fisher's F", "nu1+ nu2+", lambda nu1, nu2: _root(LogBetaPrime(nu1 / 2, nu2 / 2), nu2 / nu1, 1.0)
    ),
    Family(27, "Student", "m sigma+ nu+", _student),
    Family(28, "Neville", "r+ k+ tau", lambda r, k, tau: Scaled(Exponentiated(_lomax(1.0), 1 / k), tau, r)),
    Family(
        29,
        "Hermite",
        "m sigma+ gamma epsilon",
        lambda m, sigma, gamma, epsilon: Hermite.for_shape(gamma, epsilon).with_moments(m, sigma),
        _SAME,
        _HERMITE,
    ),
    Family(
        30,
        "predictive Gumbel (max)",
        "t+ alpha+ n+",
        lambda t, alpha, n: Scaled(Mirrored(_lomax(_gumbel_count(n))), -np.log(t) / alpha, 1 / alpha),
    ),
    Family(
        31, "predictive Weibull (min)", "t+ k+ n+", lambda t, k, n: _root(_lomax(_weibull_count(n)), t, k)
    ),
    Family(
        32,
        "predictive Fréchet (max)",
        "t+ k+ n+",
        lambda t, k, n: _root(Mirrored(_lomax(_frechet_count(k, n))), 1 / t, k),
        rules=_FRECHET_COUNT,
    ),
    Family(33, "predictive exponential", "nu+ h+", lambda nu, h: _root(_lomax(h), nu, 1.0)),
    Family(
        34,
        "predictive normal (m unknown)",
        "xi tau+ n+",
        lambda xi, tau, n: _normal(xi, tau * np.sqrt(n + 1)),
    ),
    Family(35, "predictive normal (sigma unknown)", "m s+ nu+", _student),
    Family(
        36,
        "predictive normal (m and sigma unknown)",
        "xbar n+ s+ nu+",
        lambda xbar, n, s, nu: _student(xbar, s * np.sqrt((n + 1) / n), nu),
    ),
    Family(
        37,
        "posterior Gumbel (max)",
        "t+ alpha+ n+",
        lambda t, alpha, n: Scaled(LogGamma(_gumbel_count(n)), -np.log(t) / alpha, 1 / alpha),
    ),
    Family(
        38,
        "posterior Weibull (min)",
        "t+ k+ n+",
        lambda t, k, n: _root(Mirrored(LogGamma(_weibull_count(n))), t, k),
    ),
    Family(39, "posterior exponential", "nu+ h+", lambda nu, h: _gamma(h, nu)),
    Family(40, "posterior normal (m)", "xi tau+", _normal, may_vanish=True),
    Family(
        41,
        "posterior normal (sigma)",
        "s+ nu+",
        lambda s, nu: _root(Mirrored(LogGamma(nu / 2)), nu * s * s / 2, 2.0),
    ),
    Family(
        42,
        "posterior normal (m given sigma)",
        "xbar sigma+ n+",
        lambda xbar, sigma, n: _normal(xbar, sigma / np.sqrt(n)),
    ),
    Family(
        43,
        "posterior Fréchet (max)",
        "t+ k+ n+",
        lambda t, k, n: _root(LogGamma(_frechet_count(k, n)), 1 / t, k),
        rules=_FRECHET_COUNT,
    ),
    Family(
        44,
        "four-parameter lognormal",
        "xi+ delta+ tau theta",
        lambda xi, delta, tau, theta: _between(
            tau, theta, shapes.LogitNormal(xi, delta), shapes.LogitNormal(1 / xi, delta)
        ),
        rules=(_BOUNDS,),
    ),
)

CONSTANT, HERMITE = FAMILIES[0], FAMILIES[29]
