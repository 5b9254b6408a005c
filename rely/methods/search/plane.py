"""The limit state linearised at a point."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rely.arrays import Vector


def length(vector: Vector) -> float:
    """The Euclidean norm, without overflow or underflow in the squares."""
    largest = float(np.abs(vector).max(initial=0))
    return largest * float(np.linalg.norm(vector / largest)) if 0 < largest < np.inf else largest


@dataclass(frozen=True)
class Plane:
    """g and its gradient at u, and so the tangent plane α·u = β."""

    u: Vector
    value: float
    gradient: Vector
    kinked: bool = False
    """The slope jumps here, so the gradient is an average of several."""

    @cached_property
    def slope(self) -> float:
        return length(self.gradient)

    @cached_property
    def alpha(self) -> Vector:
        return 0.0 - self.gradient / self.slope

    @property
    def gap(self) -> float:
        """How far the surface lies ahead, along α."""
        return self.value / self.slope

    @property
    def beta(self) -> float:
        return float(self.alpha @ self.u) + self.gap

    @cached_property
    def misalignment(self) -> float:
        """How far u lies from the line through the origin along α."""
        return length(self.across(self.u))

    @property
    def error(self) -> float:
        """The length of the Hasofer-Lind step, which is 0 at a design point."""
        return float(np.hypot(self.gap, self.misalignment))

    def across(self, vector: Vector) -> Vector:
        """The part of a vector that lies in the plane."""
        return vector - (self.alpha @ vector) * self.alpha
