"""Distributions of single variables, each an increasing map from a standard normal variable.

Here are the base class and the ways to make one distribution from another. All work in logarithms or from
the nearer tail, so that both tails keep their digits.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields
from typing import Any, ClassVar, TypeAlias, dataclass_transform

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from rely.arrays import Array, Vector

Numbers: TypeAlias = Any
"""A float, or an array that broadcasts against the points: one parameter for each point or each column."""

FARTHEST = 37.5
"""Beyond this u the tail probability is no longer a floating-point number."""


def normal_log_pdf(u: Numbers) -> Numbers:
    return -0.5 * u * u - 0.5 * math.log(2 * math.pi)


def score(log_below: Numbers, log_above: Numbers) -> Numbers:
    """The u that has these logarithms of probability below and above it, taken from the smaller."""
    u = ndtri_exp(np.minimum(log_below, log_above))
    return np.where(log_below <= log_above, u, -u)


@dataclass_transform(frozen_default=True)
class _Value:
    """Each subclass is a dataclass. Sharing its methods saves `dataclass` compiling them at each start."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def __init_subclass__(cls) -> None:
        dataclass(cls, eq=False, repr=False, match_args=False)

    def _key(self) -> tuple[Any, ...]:
        return type(self), *(getattr(self, field.name) for field in fields(self) if field.compare)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Value) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self._key()[1:]}"


class Marginal(_Value, ABC):
    """The callers silence NumPy's warnings: an overflow gives infinity, a point outside the support NaN."""

    slow: ClassVar[bool] = True
    """Whether a table of `to_x` is quicker than the function."""

    @abstractmethod
    def to_x(self, u: Numbers) -> Numbers: ...

    @abstractmethod
    def to_u(self, x: Numbers) -> Numbers: ...

    @abstractmethod
    def log_pdf(self, x: Numbers) -> Numbers:
        """For x within the support."""

    def fill(self, u: Vector, out: Vector) -> Vector:
        """`to_x` for a long vector. The result is `out` where that saves a temporary array."""
        x: Vector = self.to_x(u)
        return x

    def slope(self, u: Numbers) -> Numbers:
        """dx/du."""
        return np.exp(normal_log_pdf(u) - self.log_pdf(self.to_x(u)))

    def support(self) -> tuple[Numbers, Numbers]:
        return -np.inf, np.inf

    def tail_indices(self) -> tuple[Numbers, Numbers]:
        """The orders from which on the lower and the upper tail make a moment infinite."""
        return np.inf, np.inf

    def cumulant(self, power: Numbers) -> Numbers:
        """log E[exp(power·X)], for the distributions whose exponentials are used."""
        raise NotImplementedError

    def cumulant_range(self) -> tuple[Numbers, Numbers]:
        """How far below and above 0 the cumulant function is finite."""
        return np.inf, np.inf

    def moments(self) -> tuple[Numbers, Numbers]:
        """The mean and the standard deviation; NaN for one that does not exist."""
        index = np.minimum(*self.tail_indices())
        mean, std = self._moments()
        return np.where(index > 1, mean, np.nan)[()], np.where(index > 2, std, np.nan)[()]

    def _moments(self) -> tuple[Numbers, Numbers]:
        """By the trapezoidal rule in u, where there is no closed form."""
        depth = np.ndim(self.to_x(0.0))
        heavy = np.isfinite(np.minimum(*self.tail_indices())).any()
        u, weights = normal_grid(FARTHEST if heavy else 16, 1 / 8 if depth else 1 / 64)
        u, weights = (column.reshape(-1, *[1] * depth) for column in (u, weights))
        x = self.to_x(u)
        mean = (weights * x).sum(axis=0)
        return mean, np.linalg.norm(np.sqrt(weights) * (x - mean), axis=0)

    def pdf(self, x: Numbers) -> Numbers:
        low, high = self.support()
        return np.where((x < low) | (x > high), 0.0, np.exp(self.log_pdf(x)))

    def structure(self) -> Hashable:
        """Equal for distributions that differ only in their numbers, and so can be stacked."""
        parts = (getattr(self, field.name) for field in fields(self))
        return type(self), *(part.structure() for part in parts if isinstance(part, Marginal))


def normal_grid(reach: float, step: float) -> tuple[Array, Array]:
    """Points and weights of the trapezoidal rule for E[f(u)]. It converges geometrically for smooth f."""
    count = int(reach / step)
    u = step * np.arange(-count, count + 1.0)
    return u, step * np.exp(normal_log_pdf(u))


def stack(marginals: Sequence[Marginal]) -> Marginal:
    """Distributions of one structure as one that maps a matrix, each of them its own column."""
    first = marginals[0]
    if all(marginal == first for marginal in marginals):
        return first
    columns = ([getattr(marginal, field.name) for marginal in marginals] for field in fields(first))
    return type(first)(*(stack(c) if isinstance(c[0], Marginal) else np.array(c) for c in columns))


class Scaled(Marginal):
    """location + scale·X."""

    shape: Marginal
    location: Numbers
    scale: Numbers

    def to_x(self, u: Numbers) -> Numbers:
        return self.location + self.scale * self.shape.to_x(u)

    def fill(self, u: Vector, out: Vector) -> Vector:
        np.multiply(self.shape.fill(u, out), self.scale, out=out)
        if self.location:
            out += self.location
        return out

    def to_u(self, x: Numbers) -> Numbers:
        return self.shape.to_u((x - self.location) / self.scale)

    def log_pdf(self, x: Numbers) -> Numbers:
        return self.shape.log_pdf((x - self.location) / self.scale) - np.log(self.scale)

    def slope(self, u: Numbers) -> Numbers:
        return self.scale * self.shape.slope(u)

    def support(self) -> tuple[Numbers, Numbers]:
        low, high = self.shape.support()
        return self.location + self.scale * low, self.location + self.scale * high

    def tail_indices(self) -> tuple[Numbers, Numbers]:
        return self.shape.tail_indices()

    def _moments(self) -> tuple[Numbers, Numbers]:
        mean, std = self.shape.moments()
        return self.location + self.scale * mean, self.scale * std


class Mirrored(Marginal):
    """−X."""

    shape: Marginal

    def to_x(self, u: Numbers) -> Numbers:
        return -self.shape.to_x(-u)

    def to_u(self, x: Numbers) -> Numbers:
        return -self.shape.to_u(-x)

    def log_pdf(self, x: Numbers) -> Numbers:
        return self.shape.log_pdf(-x)

    def slope(self, u: Numbers) -> Numbers:
        return self.shape.slope(-u)

    def support(self) -> tuple[Numbers, Numbers]:
        low, high = self.shape.support()
        return -high, -low

    def tail_indices(self) -> tuple[Numbers, Numbers]:
        return self.shape.tail_indices()[::-1]

    def cumulant(self, power: Numbers) -> Numbers:
        return self.shape.cumulant(-power)

    def cumulant_range(self) -> tuple[Numbers, Numbers]:
        return self.shape.cumulant_range()[::-1]

    def _moments(self) -> tuple[Numbers, Numbers]:
        mean, std = self.shape.moments()
        return -mean, std


class Exponentiated(Marginal):
    """exp(power·X), for a positive power."""

    shape: Marginal
    power: Numbers = 1.0

    def to_x(self, u: Numbers) -> Numbers:
        return np.exp(self.power * self.shape.to_x(u))

    def fill(self, u: Vector, out: Vector) -> Vector:
        np.multiply(self.shape.fill(u, out), self.power, out=out)
        np.exp(out, out=out)
        return out

    def to_u(self, x: Numbers) -> Numbers:
        return self.shape.to_u(np.log(x) / self.power)

    def log_pdf(self, x: Numbers) -> Numbers:
        log_x = np.log(x)
        return self.shape.log_pdf(log_x / self.power) - log_x - np.log(self.power)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    def tail_indices(self) -> tuple[Numbers, Numbers]:
        return np.inf, self.shape.cumulant_range()[1] / self.power

    def _moments(self) -> tuple[Numbers, Numbers]:
        first, second = self.shape.cumulant(self.power), self.shape.cumulant(2 * self.power)
        spread = second - 2 * first
        if np.ndim(spread) == 0 and spread < 1e-5:  # the difference has lost its digits
            return super()._moments()
        return np.exp(first), np.exp(first) * np.sqrt(np.expm1(spread))


class Truncated(Marginal):
    """X on the condition that it lies between two bounds, whose values of u are given too."""

    shape: Marginal
    low: Numbers
    high: Numbers
    u_low: Numbers
    u_high: Numbers

    @classmethod
    def of(cls, shape: Marginal, low: float, high: float) -> "Truncated":
        least, most = shape.support()
        u_low = np.where(low <= least, -np.inf, np.where(low >= most, np.inf, shape.to_u(np.float64(low))))
        u_high = np.where(
            high >= most, np.inf, np.where(high <= least, -np.inf, shape.to_u(np.float64(high)))
        )
        u_low, u_high = np.where(low == -np.inf, low, u_low), np.where(high == np.inf, high, u_high)
        return cls(shape, np.maximum(low, least), np.minimum(high, most), u_low[()], u_high[()])

    def log_mass(self) -> Numbers:
        """Of the part that is kept."""
        return _log_between(self.u_low, self.u_high)

    def to_x(self, u: Numbers) -> Numbers:
        # F(x) = F(low)·Φ(−u) + F(high)·Φ(u), and the same for the survival function.
        below, above = log_ndtr(u), log_ndtr(-u)
        inner = score(
            np.logaddexp(log_ndtr(self.u_low) + above, log_ndtr(self.u_high) + below),
            np.logaddexp(log_ndtr(-self.u_low) + above, log_ndtr(-self.u_high) + below),
        )
        return np.clip(self.shape.to_x(inner), self.low, self.high)

    def to_u(self, x: Numbers) -> Numbers:
        inner, mass = self.shape.to_u(x), self.log_mass()
        return score(_log_between(self.u_low, inner) - mass, _log_between(inner, self.u_high) - mass)

    def log_pdf(self, x: Numbers) -> Numbers:
        return self.shape.log_pdf(x) - self.log_mass()

    def support(self) -> tuple[Numbers, Numbers]:
        return self.low, self.high

    def tail_indices(self) -> tuple[Numbers, Numbers]:
        lower, upper = self.shape.tail_indices()
        return np.where(np.isinf(self.low), lower, np.inf), np.where(np.isinf(self.high), upper, np.inf)


def _log_between(low: Numbers, high: Numbers) -> Numbers:
    """log(Φ(high) − Φ(low))."""
    upper_half = low > 0
    near, far = log_ndtr(np.where(upper_half, -low, high)), log_ndtr(np.where(upper_half, -high, low))
    return near + np.log(-np.expm1(far - near))
