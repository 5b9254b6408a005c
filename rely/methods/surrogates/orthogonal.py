"""Polynomials that are orthonormal with respect to the distribution of each input."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector

Physical = Callable[[Matrix], Matrix]
"""From u to the physical value of each axis, which depends on that axis alone."""
Term = tuple[tuple[int, int], ...]
"""A product of polynomials, as (axis, degree) for each factor. The empty product is the constant."""

HIGHEST_DEGREE = 20
_REACH = 12.0


class Family(NamedTuple):
    """The recurrence scales[k]·ψₖ₊₁ = (t − shifts[k])·ψₖ − scales[k−1]·ψₖ₋₁, from ψ₀ = 1."""

    physical: bool
    """Whether t is the physical value, rather than u."""
    shifts: Sequence[float]
    scales: Sequence[float]

    @property
    def highest(self) -> int:
        return len(self.scales)

    def values(self, t: Vector, degree: int) -> list[Vector]:
        """ψ₀ to ψ of that degree."""
        rows = [np.ones(len(t))]
        for k in range(degree):
            lower = self.scales[k - 1] * rows[k - 1] if k else 0.0
            rows.append(((t - self.shifts[k]) * rows[k] - lower) / self.scales[k])
        return rows


HERMITE = Family(False, [0.0] * HIGHEST_DEGREE, [k**0.5 for k in range(1, HIGHEST_DEGREE + 1)])


@dataclass(frozen=True)
class Basis:
    """One family for each axis. Products of their members are orthonormal."""

    families: Sequence[Family]
    physical: Physical | None = None

    @classmethod
    def hermite(cls, dimension: int) -> Basis:
        return cls([HERMITE] * dimension)

    @classmethod
    def of_inputs(cls, physical: Physical, dimension: int) -> Basis:
        """Legendre's polynomials for a uniform input, Laguerre's for a gamma input, and so on.

        An input whose tails are too heavy for a polynomial of degree 2 gets Hermite's in u.
        """
        u = np.linspace(-_REACH, _REACH, int(np.clip(2e6 / dimension, 2401, 24001)))
        with np.errstate(all="ignore"):
            x = physical(np.tile(u, (dimension, 1)).T)
            return cls([_stieltjes(column, u) for column in x.T], physical)

    def evaluate(self, terms: Sequence[Term], u: Matrix) -> Matrix:
        """One column for each term."""
        highest: dict[int, int] = {}
        for term in terms:
            highest.update({axis: max(degree, highest.get(axis, 0)) for axis, degree in term})
        x = self.physical(u) if self.physical else u
        tables = {
            axis: self.families[axis].values((x if self.families[axis].physical else u)[:, axis], degree)
            for axis, degree in highest.items()
        }
        columns = np.ones((len(terms), len(u)))
        for column, term in zip(columns, terms, strict=True):
            for axis, degree in term:
                column *= tables[axis][degree]
        return columns.T


def _stieltjes(x: Vector, u: Vector) -> Family:
    """Stieltjes's procedure on the trapezoidal rule in u, for as long as the rule holds the integrals."""
    root = np.exp(-(u**2) / 4)
    current, previous = root / np.linalg.norm(root), np.zeros(len(u))
    shifts: list[float] = []
    scales: list[float] = []
    while len(scales) < HIGHEST_DEGREE:
        shift = float(x @ current**2)
        following = (x - shift) * current - (scales[-1] * previous if scales else 0.0)
        scale = float(np.linalg.norm(following))
        if scales and scale < 1e-6 * scales[0]:
            break  # a discrete variable has only as many polynomials as values
        current, previous = following / scale, current
        if not (current[np.abs(u) > _REACH - 1] ** 2).sum() < 1e-6:
            return Family(True, shifts, scales) if len(scales) >= 2 else HERMITE
        shifts.append(shift)
        scales.append(scale)
    return Family(True, shifts, scales)
