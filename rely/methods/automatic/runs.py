"""All that active learning knows of the model."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.methods.automatic.budget import Budget
from rely.methods.automatic.regions import fails

_STEP = 0.03
_HALVINGS = 6


class Role(IntEnum):
    SPREAD = 0
    """Placed to cover space."""
    TEST = 1
    """Placed near the surface, so that a surrogate's error there shows how far to trust it."""
    ASIDE = 2
    """Too far out, or too close to others, to help a surrogate of the whole."""


class Tangent(NamedTuple):
    """The plane of g at a point."""

    u: Vector
    value: float
    gradient: Vector
    rows: range
    """The runs that it rests on."""

    @property
    def slope(self) -> float:
        return float(np.linalg.norm(self.gradient))

    @property
    def nearest(self) -> Vector:
        """Its zero that is nearest to the origin."""
        return np.asarray(self.gradient * (self.gradient @ self.u - self.value) / self.slope**2)

    def __call__(self, u: Matrix) -> Vector:
        return np.asarray(self.value + (u - self.u) @ self.gradient)


class Runs:
    """The runs so far, in order. The first is at the origin."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.dimension = budget, budget.g.dimension
        self.u, self.values = np.empty((0, self.dimension)), np.empty(0)
        self.roles = np.empty(0, dtype=int)
        self.tangents: list[Tangent] = []

    def __len__(self) -> int:
        return len(self.values)

    def __call__(self, u: Matrix, role: Role) -> Vector:
        values = self.budget.g(u) if len(u) else np.empty(0)
        self.u, self.values = np.vstack([self.u, u]), np.concatenate([self.values, values])
        self.roles = np.concatenate([self.roles, np.full(len(u), role)])
        return values

    @property
    def failing(self) -> np.ndarray:
        return fails(self.values)

    @property
    def useful(self) -> np.ndarray:
        return np.asarray(self.roles != Role.ASIDE)

    def tangent(self, row: int) -> Tangent | None:
        """At an earlier run, by one call for each axis. None where g is flat or has no value."""
        u, value, first = self.u[row], float(self.values[row]), len(self)
        steps = np.where(u < 0, -_STEP, _STEP)  # outwards, so as to stay with the mode that fails here
        with np.errstate(invalid="ignore", over="ignore"):
            gradient = (self(u + np.diag(steps), Role.ASIDE) - value) / steps
            if not 0 < np.linalg.norm(gradient) < np.inf:
                return None
        self.tangents.append(Tangent(u, value, gradient, range(first, len(self))))
        return self.tangents[-1]

    def edge(self, row: int) -> tuple[int, bool]:
        """Bisect towards the origin. Returns the last run on this one's side, and whether g jumps there."""
        u, side = self.u[row], self.failing[row]
        low, high, across, gaps = 0.0, 1.0, float(self.values[0]), []
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            value = self(middle * u[np.newaxis], Role.ASIDE)
            if fails(value)[0] == side:
                high, row = middle, len(self) - 1
            else:
                low, across = middle, float(value[0])
            gaps.append(abs(across - float(self.values[row])))
        return row, not gaps[-1] < 0.7 * gaps[-4]
