"""Distributions in standard form, without location and scale."""

import math

import numpy as np
from scipy import special
from scipy.special import expit, log_ndtr, logit, ndtr, ndtri, ndtri_exp

from rely.arrays import Array
from rely.probability.derived import Exponentiated
from rely.probability.logarithms import LogBetaPrime
from rely.probability.marginals import Marginal, Numbers, normal_log_pdf, score
from rely.probability.roots import solve_increasing

_LOG_2, _ROOT_2 = math.log(2), math.sqrt(2)


class Normal(Marginal):
    slow = False

    def to_x(self, u: Numbers) -> Numbers:
        return u

    def to_u(self, x: Numbers) -> Numbers:
        return x

    def log_pdf(self, x: Numbers) -> Numbers:
        return normal_log_pdf(x)

    def cumulant(self, power: Numbers) -> Numbers:
        return power * power / 2

    def _moments(self) -> tuple[Numbers, Numbers]:
        return 0.0, 1.0


class Lognormal(Exponentiated):
    slow = False


class _OnUnitInterval(Marginal):
    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, 1.0


class Uniform(_OnUnitInterval):
    def to_x(self, u: Numbers) -> Numbers:
        return ndtr(u)

    def to_u(self, x: Numbers) -> Numbers:
        return ndtri(x)

    def log_pdf(self, x: Numbers) -> Numbers:
        return np.zeros_like(x)

    def _moments(self) -> tuple[Numbers, Numbers]:
        return 0.5, 1 / math.sqrt(12)


class Beta(_OnUnitInterval):
    r: Numbers
    t: Numbers

    def to_x(self, u: Numbers) -> Numbers:
        return expit(LogBetaPrime(self.r, self.t).to_x(u))

    def to_u(self, x: Numbers) -> Numbers:
        return LogBetaPrime(self.r, self.t).to_u(logit(x))

    def log_pdf(self, x: Numbers) -> Numbers:
        return special.xlogy(self.r - 1, x) + special.xlog1py(self.t - 1, -x) - special.betaln(self.r, self.t)

    def slope(self, u: Numbers) -> Numbers:
        odds = LogBetaPrime(self.r, self.t)
        y = odds.to_x(u)
        return expit(y) * expit(-y) * np.exp(normal_log_pdf(u) - odds.log_pdf(y))

    def _moments(self) -> tuple[Numbers, Numbers]:
        total = self.r + self.t
        return self.r / total, np.sqrt(self.r * self.t / (total + 1)) / total


class LogitNormal(_OnUnitInterval):
    """Johnson's SB: x/(1 − x) = ξ·exp(δu)."""

    slow = False
    xi: Numbers
    delta: Numbers

    def to_x(self, u: Numbers) -> Numbers:
        return expit(np.log(self.xi) + self.delta * u)

    def to_u(self, x: Numbers) -> Numbers:
        return (logit(x) - np.log(self.xi)) / self.delta

    def log_pdf(self, x: Numbers) -> Numbers:
        return normal_log_pdf(self.to_u(x)) - np.log(self.delta * x * (1 - x))


class Trapezoid(_OnUnitInterval):
    """The density rises over the length `rise`, stays level and falls over the length `fall`."""

    rise: Numbers
    fall: Numbers

    @property
    def _height(self) -> Numbers:
        return 2 / (2 - self.rise - self.fall)

    def _length(self, p: Numbers, q: Numbers, near: Numbers, far: Numbers) -> Numbers:
        """How far from one end the probability p is reached; q is 1 − p."""
        p, q = p / self._height, q / self._height
        level = np.where(2 * q < far, 1 - np.sqrt(2 * q * far), p + near / 2)
        return np.where(2 * p < near, np.sqrt(2 * p * near), level)

    def _probability(self, length: Numbers, near: Numbers, far: Numbers) -> Numbers:
        level = np.where(
            1 - length < far, 1 / self._height - (1 - length) ** 2 / (2 * far), length - near / 2
        )
        return self._height * np.where(length < near, length * np.abs(length) / (2 * near), level)

    def to_x(self, u: Numbers) -> Numbers:
        return self._length(ndtr(u), ndtr(-u), self.rise, self.fall)

    def to_u(self, x: Numbers) -> Numbers:
        below, above = (
            self._probability(x, self.rise, self.fall),
            self._probability(1 - x, self.fall, self.rise),
        )
        return score(np.log(below), np.log(above))

    def log_pdf(self, x: Numbers) -> Numbers:
        return np.log(self._height * np.fmin(1, np.fmin(x / self.rise, (1 - x) / self.fall)))

    def _moments(self) -> tuple[Numbers, Numbers]:
        b, c = self.rise, 1 - self.fall
        mean = self._height * (1 + c + c * c - b * b) / 6
        return mean, np.sqrt(self._height * ((1 + c) * (1 + c * c) - b**3) / 12 - mean * mean)


def _folded(u: Numbers) -> Numbers:
    """The u of |X| in its own distribution, from the u of a symmetric X."""
    inside = special.erf(np.abs(u) / _ROOT_2)
    return np.where(inside < 0.5, ndtri(inside), -ndtri_exp(_LOG_2 + log_ndtr(-np.abs(u))))


def _unfolded(u: Numbers) -> Numbers:
    """The inverse of `_folded`, for X ≥ 0."""
    return np.where(u < 0, _ROOT_2 * special.erfinv(ndtr(u)), -ndtri_exp(log_ndtr(-u) - _LOG_2))


class HalfNormal(Marginal):
    def to_x(self, u: Numbers) -> Numbers:
        return _unfolded(u)

    def to_u(self, x: Numbers) -> Numbers:
        return np.where(x < 0, np.nan, _folded(x))

    def log_pdf(self, x: Numbers) -> Numbers:
        return _LOG_2 + normal_log_pdf(x)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    def _moments(self) -> tuple[Numbers, Numbers]:
        return math.sqrt(2 / math.pi), math.sqrt(1 - 2 / math.pi)


class Laplace(Marginal):
    def to_x(self, u: Numbers) -> Numbers:
        return np.copysign(_LOG_2 + log_ndtr(-np.abs(u)), u)

    def to_u(self, x: Numbers) -> Numbers:
        return np.copysign(ndtri_exp(-np.abs(x) - _LOG_2), x)

    def log_pdf(self, x: Numbers) -> Numbers:
        return -np.abs(x) - _LOG_2

    def _moments(self) -> tuple[Numbers, Numbers]:
        return 0.0, _ROOT_2


class Student(Marginal):
    """T²/ν is a beta prime variable with the shapes 1/2 and ν/2."""

    nu: Numbers

    def to_x(self, u: Numbers) -> Numbers:
        log_square = LogBetaPrime(0.5, self.nu / 2).to_x(_folded(u))
        return np.sign(u) * np.sqrt(self.nu) * np.exp(log_square / 2)

    def to_u(self, x: Numbers) -> Numbers:
        log_square = 2 * np.log(np.abs(x)) - np.log(self.nu)
        return np.copysign(_unfolded(LogBetaPrime(0.5, self.nu / 2).to_u(log_square)), x)

    def log_pdf(self, x: Numbers) -> Numbers:
        decay = (self.nu + 1) * np.log(np.hypot(1, x / np.sqrt(self.nu)))
        return -decay - np.log(self.nu) / 2 - special.betaln(0.5, self.nu / 2)

    def tail_indices(self) -> tuple[Numbers, Numbers]:
        return self.nu, self.nu

    def _moments(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.sqrt(np.divide(self.nu, self.nu - 2))


class BirnbaumSaunders(Marginal):
    slow = False
    alpha: Numbers

    def to_x(self, u: Numbers) -> Numbers:
        return np.exp(2 * np.arcsinh(self.alpha * u / 2))

    def to_u(self, x: Numbers) -> Numbers:
        return (x - 1) / (self.alpha * np.sqrt(x))

    def log_pdf(self, x: Numbers) -> Numbers:
        return normal_log_pdf(self.to_u(x)) + np.log1p(x) - 1.5 * np.log(x) - np.log(2 * self.alpha)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    def _moments(self) -> tuple[Numbers, Numbers]:
        return 1 + self.alpha**2 / 2, self.alpha * np.sqrt(1 + 1.25 * self.alpha**2)


class InverseGaussian(Marginal):
    """With mean 1 and the standard deviation `std`."""

    std: Numbers

    def to_x(self, u: Numbers) -> Numbers:
        def residual(log_x: Array) -> tuple[Numbers, Numbers]:
            found = self.to_u(np.exp(log_x))
            return found - u, np.exp(log_x + self.log_pdf(np.exp(log_x)) - normal_log_pdf(found))

        # F lies between Birnbaum and Saunders' distribution function and twice that.
        low, high = (2 * np.arcsinh(self.std * v / 2) for v in (ndtri_exp(log_ndtr(u) - _LOG_2), u))
        return np.exp(solve_increasing(residual, low, high))

    def to_u(self, x: Numbers) -> Numbers:
        # F = Φ(a) + exp(2/std²)·Φ(−b), with the common factor exp(−a²/2) taken out.
        a, b = (x - 1) / (self.std * np.sqrt(x)), (x + 1) / (self.std * np.sqrt(x))
        terms = special.erfcx(np.abs(a) / _ROOT_2) - np.copysign(special.erfcx(b / _ROOT_2), a)
        return -np.copysign(1, a) * ndtri_exp(np.log(terms / 2) - a * a / 2)

    def log_pdf(self, x: Numbers) -> Numbers:
        return normal_log_pdf((x - 1) / (self.std * np.sqrt(x))) - 1.5 * np.log(x) - np.log(self.std)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    def _moments(self) -> tuple[Numbers, Numbers]:
        return 1.0, self.std
