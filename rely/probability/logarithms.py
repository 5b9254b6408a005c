"""The logarithms of four positive variables. Most families are these, mirrored or exponentiated."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special
from scipy.special import betaln, digamma, gammaln, log_ndtr, ndtr, ndtri, ndtri_exp, polygamma

from rely.arrays import Array
from rely.probability.marginals import FARTHEST, Marginal, Numbers, normal_log_pdf
from rely.probability.roots import solve_increasing

_NEGLIGIBLE = -40.0
"""The logarithm of a number that vanishes beside 1."""
_LARGE_SHAPE = 1e5
"""Above this, SciPy's incomplete gamma function starts to lose the lower tail beyond u = −4.5."""


def _either(
    condition: Numbers, then: Callable[..., Array], otherwise: Callable[..., Array], *arguments: Numbers
) -> Numbers:
    """Like np.where, but each function sees only its own elements."""
    condition, *arrays = np.broadcast_arrays(condition, *arguments)
    result = np.empty(condition.shape)
    for chosen, function in ((condition, then), (~condition, otherwise)):
        if chosen.all():
            return np.asarray(function(*arrays))[()]
        if chosen.any():
            result[chosen] = function(*(array[chosen] for array in arrays))
    return result[()]


class LogExponential(Marginal):
    """The Gumbel distribution of minima, F = 1 − exp(−eˣ)."""

    def to_x(self, u: Numbers) -> Numbers:
        x = np.log(-log_ndtr(-u))
        return np.where(u < -FARTHEST, log_ndtr(u), x) if np.any(u < -FARTHEST) else x

    def to_u(self, x: Numbers) -> Numbers:
        return np.where(x < _NEGLIGIBLE, ndtri_exp(np.minimum(x, 0)), -ndtri_exp(-np.exp(x)))

    def log_pdf(self, x: Numbers) -> Numbers:
        return x - np.exp(x)

    def cumulant(self, power: Numbers) -> Numbers:
        return gammaln(1 + power)

    def cumulant_range(self) -> tuple[Numbers, Numbers]:
        return 1.0, np.inf

    def _moments(self) -> tuple[Numbers, Numbers]:
        return -np.euler_gamma, math.pi / math.sqrt(6)


class LogGamma(Marginal):
    k: Numbers

    def to_x(self, u: Numbers) -> Numbers:
        return _either(
            self.k > _LARGE_SHAPE, _temme_quantile, _gamma_quantile, self.k, np.clip(u, -FARTHEST, FARTHEST)
        )

    def to_u(self, x: Numbers) -> Numbers:
        return _either(self.k > _LARGE_SHAPE, _temme_score, _gamma_score, self.k, x)

    def log_pdf(self, x: Numbers) -> Numbers:
        return _either(
            self.k > _LARGE_SHAPE,
            lambda k, x: np.log(k / (2 * math.pi)) / 2 - 1 / (12 * k) - k * _temme_eta(k, x) ** 2 / 2,
            lambda k, x: k * x - np.exp(x) - gammaln(k),
            *(self.k, x),
        )

    def cumulant(self, power: Numbers) -> Numbers:
        return np.log(special.poch(self.k, power))

    def cumulant_range(self) -> tuple[Numbers, Numbers]:
        return self.k, np.inf

    def _moments(self) -> tuple[Numbers, Numbers]:
        return digamma(self.k), np.sqrt(polygamma(1, self.k))


def _gamma_quantile(k: Array, u: Array) -> Numbers:
    gamma = _either(u < 0, special.gammaincinv, special.gammainccinv, k, ndtr(-np.abs(u)))
    near_zero = (log_ndtr(u) + gammaln(k + 1)) / k
    return np.where(near_zero < _NEGLIGIBLE, near_zero, np.log(gamma))


def _gamma_score(k: Array, x: Array) -> Numbers:
    below, above = special.gammainc(k, np.exp(x)), special.gammaincc(k, np.exp(x))
    near_zero = ndtri_exp(np.minimum(k * x - gammaln(k + 1), 0))
    return np.where(x < _NEGLIGIBLE, near_zero, np.where(below < above, ndtri(below), -ndtri(above)))


# Temme (1992): with λ = gamma/k and η²/2 = λ − 1 − log λ, a large shape has η = u/√k + ε(η)/k.
_TEMME_EPSILON = (-7 / 6480, 1 / 1620, 1 / 36, -1 / 3)
_TEMME_LAMBDA = (-139 / 5443200, 1 / 17010, 1 / 4320, -1 / 270, 1 / 36, 1 / 3, 1, 0)


def _temme_eta(k: Array, x: Array) -> Numbers:
    log_ratio = (x - np.log(k)).clip(-50, 50)
    return log_ratio * np.sqrt(special.hyp1f1(1, 3, log_ratio))


def _temme_quantile(k: Array, u: Array) -> Numbers:
    eta = u / np.sqrt(k)
    return np.log(k) + np.log1p(np.polyval(_TEMME_LAMBDA, eta + np.polyval(_TEMME_EPSILON, eta) / k))


def _temme_score(k: Array, x: Array) -> Numbers:
    eta = _temme_eta(k, x)
    return np.sqrt(k) * (eta - np.polyval(_TEMME_EPSILON, eta.clip(-1, 1)) / k)


class LogBetaPrime(Marginal):
    """log(B/(1 − B)) for a beta variable B with the shapes a and b."""

    a: Numbers
    b: Numbers

    def to_x(self, u: Numbers) -> Numbers:
        upper = u > 0
        a, b = np.where(upper, self.b, self.a), np.where(upper, self.a, self.b)
        x = _lower_logit(a, b, -np.minimum(np.abs(u), FARTHEST))
        return np.where(upper, -x, x)

    def to_u(self, x: Numbers) -> Numbers:
        upper = x > 0
        a, b = np.where(upper, self.b, self.a), np.where(upper, self.a, self.b)
        small = special.expit(-np.abs(x))
        below = special.betainc(a, b, small)
        u = _either(
            below < 0.99,
            lambda below, *_: ndtri(below),
            lambda _, *arguments: -ndtri(special.betaincc(*arguments)),
            *(below, a, b, small),
        )
        near_zero = ndtri_exp(np.minimum(-np.abs(x) * a - np.log(a) - betaln(a, b), 0))
        u = np.where(np.log1p(a + b) - np.abs(x) < _NEGLIGIBLE, near_zero, u)
        return np.where(upper, -1.0, 1.0) * u

    def log_pdf(self, x: Numbers) -> Numbers:
        return -self.a * np.logaddexp(0, -x) - self.b * np.logaddexp(0, x) - betaln(self.a, self.b)

    def cumulant(self, power: Numbers) -> Numbers:
        return np.log(special.poch(self.a, power) * special.poch(self.b, -power))

    def cumulant_range(self) -> tuple[Numbers, Numbers]:
        return self.a, self.b

    def _moments(self) -> tuple[Numbers, Numbers]:
        return digamma(self.a) - digamma(self.b), np.sqrt(polygamma(1, self.a) + polygamma(1, self.b))


def _lower_logit(a: Numbers, b: Numbers, u: Numbers) -> Numbers:
    """The quantile of LogBetaPrime for u ≤ 0. SciPy's inverse fails far out, so there the root is sought."""
    near_zero = (log_ndtr(u) + np.log(a) + betaln(a, b)) / a

    def by_inverse(a: Array, b: Array, u: Array, _: Array) -> Numbers:
        beta = special.betaincinv(a, b, ndtr(u))
        return _either(
            beta < 0.99,
            lambda beta, *_: special.logit(beta),
            lambda _, a, b, u: -special.logit(special.betainccinv(b, a, ndtr(u))),
            *(beta, a, b, u),
        )

    def by_root(a: Array, b: Array, u: Array, near_zero: Array) -> Numbers:
        shape = LogBetaPrime(a, b)

        def residual(x: Array) -> tuple[Numbers, Numbers]:
            found = shape.to_u(x)
            return found - u, np.exp(shape.log_pdf(x) - normal_log_pdf(found))

        # The density lies below its asymptote, and the root below the mode.
        return solve_increasing(residual, near_zero, np.log(a / b), near_zero)

    x = _either(u > -8, by_inverse, by_root, a, b, u, near_zero)
    return np.where(near_zero + np.log1p(a + b) < _NEGLIGIBLE, near_zero, x)


class LogLomax(LogBetaPrime):
    """LogBetaPrime with a = 1, where F = 1 − (1 + eˣ)^−b has a closed inverse."""

    def to_x(self, u: Numbers) -> Numbers:
        exponent = -log_ndtr(-np.maximum(u, -FARTHEST)) / self.b
        return exponent + np.log(-np.expm1(-exponent))

    def to_u(self, x: Numbers) -> Numbers:
        return -ndtri_exp(-self.b * np.logaddexp(0, x))
