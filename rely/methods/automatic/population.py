"""A weighted sample of a surrogate's rare event, and what it says about the probability."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector
from rely.methods.automatic.proposal import effective_size
from rely.methods.estimate import Z95

SURE = 3.0
"""Beyond this many standard deviations the normal law says nothing real about a surrogate's error."""
SMALLEST = 1e-26
"""A probability below this is as good as none."""


@dataclass(frozen=True)
class Population:
    u: Matrix
    weights: Vector
    """Those of a set of points add up to its probability."""
    mean: Vector
    """At most 0 where the event is expected."""
    std: Vector

    @cached_property
    def margin(self) -> Vector:
        return self.mean / self.std

    @cached_property
    def mistake(self) -> Vector:
        """The chance that the surrogate has a point on the wrong side."""
        size = np.abs(self.margin)
        return np.where(size < SURE, special.ndtr(-size), 0.0)

    @cached_property
    def chance(self) -> Vector:
        """Of the event."""
        return np.where(self.mean <= 0, 1 - self.mistake, self.mistake)

    @cached_property
    def probability(self) -> float:
        return min(float(self.weights @ (self.mean <= 0)), 1.0)

    @cached_property
    def bounds(self) -> tuple[float, float]:
        """With the whole surface moved by 1.96 standard deviations either way, as if all errors agreed."""
        upper = self.weights @ np.where(self.margin <= Z95, 1.0, self.mistake)
        return min(float(self.weights @ (self.margin <= -Z95)), 1.0), min(float(upper), 1.0)

    @property
    def surrogate_cov(self) -> float:
        lower, upper = self.bounds
        if not self.probability:
            return math.inf
        above = math.log(upper / self.probability)
        below = math.log(self.probability / lower) if lower else max(above, 3.0)
        return (above + below) / (2 * Z95)

    @cached_property
    def size(self) -> float:
        """The effective number of points in the event."""
        return effective_size(self.weights[self.mean <= 0]) if self.probability else 0.0

    @property
    def sampling_cov(self) -> float:
        return math.sqrt(max(1 / self.size - 1 / len(self.u), 0)) if self.size else math.inf

    @property
    def cov(self) -> float:
        return math.hypot(self.surrogate_cov, self.sampling_cov)
