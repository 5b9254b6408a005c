"""The parameters of a family from its mean m and standard deviation s, where that takes more than a line."""

import numpy as np
from scipy.special import digamma, gammaln, zeta

from rely.arrays import Array
from rely.probability.marginals import Numbers
from rely.probability.roots import solve_increasing

Parameters = tuple[Numbers, ...]


def lognormal(m: Numbers, s: Numbers, tau: Numbers = 0.0) -> Parameters:
    variance = np.log1p((s / (m - tau)) ** 2)
    return (m - tau) * np.exp(-variance / 2), np.sqrt(variance)


def gamma(m: Numbers, s: Numbers, tau: Numbers = 0.0) -> Parameters:
    return ((m - tau) / s) ** 2, (m - tau) / s / s


def beta(m: Numbers, s: Numbers, a: Numbers, b: Numbers) -> Parameters:
    total = (m - a) * (b - m) / (s * s) - 1
    return total * (m - a) / (b - a), total * (b - m) / (b - a)


def weibull(m: Numbers, s: Numbers, bound: Numbers) -> Parameters:
    """For minima and maxima: 1 + CoV² = Γ(1 + 2/k)/Γ(1 + 1/k)², solved for log(1/k)."""
    cov = np.abs(s / (m - bound))
    target = np.log(np.log1p(cov * cov))

    def residual(log_power: Array) -> tuple[Numbers, Numbers]:
        p = np.exp(log_power)
        series = p * p * (zeta(2) - p * (2 * zeta(3) - p * (3.5 * zeta(4) - 6 * zeta(5) * p)))
        spread = np.where(p < 1e-3, series, gammaln(1 + 2 * p) - 2 * gammaln(1 + p))  # which cancels there
        return np.log(spread) - target, 2 * p * (digamma(1 + 2 * p) - digamma(1 + p)) / spread

    power = np.exp(solve_increasing(residual, np.minimum(np.log(cov), 0) - 1, np.log(cov) + 1, np.log(cov)))
    return bound + (m - bound) * np.exp(-gammaln(1 + power)), 1 / power


def birnbaum_saunders(m: Numbers, s: Numbers) -> Parameters:
    """(5 − c)·α⁴ + 4(1 − c)·α² − 4c = 0, where c = CoV²."""
    c = (s / m) ** 2
    square = 2 * c / (1 - c + np.sqrt(1 + 3 * c))
    return np.sqrt(square), m / (1 + square / 2)


def pareto(m: Numbers, s: Numbers) -> Parameters:
    a = 1 + np.hypot(1, m / s)
    return a, m * (a - 1) / a
