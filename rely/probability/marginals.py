"""Distributions of single variables, each an increasing map from a standard normal variable.

All work in logarithms or from the nearer tail, so that both tails keep their digits.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields
from typing import Any, ClassVar, TypeAlias, dataclass_transform

import numpy as np
from scipy.special import ndtri_exp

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
