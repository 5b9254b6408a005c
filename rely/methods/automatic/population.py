"""A weighted sample that follows a surrogate's rare event as the surrogate changes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Matrix, Vector
from rely.methods.automatic.proposal import Proposal, blend, effective_size, fit_proposal, spheres
from rely.methods.automatic.regions import FARTHEST, reach
from rely.methods.automatic.stand_in import StandIn
from rely.methods.estimate import Z95

SURE = 3.0
"""Beyond this many standard deviations the normal law says nothing real about a surrogate's error."""
SMALLEST = 1e-26
"""A probability below this is as good as none."""
_MOST_VALUES = 2**23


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
        return (upper - lower) / (2 * Z95 * self.probability) if self.probability else math.inf

    @property
    def sampling_cov(self) -> float:
        inside = self.weights[self.mean <= 0]
        return (
            math.sqrt(max(1 / effective_size(inside) - 1 / len(self.u), 0)) if self.probability else math.inf
        )


class Tracker:
    """Importance sampling of the surrogate, with the proposal refitted by cross-entropy at each step.

    The event is failure, or survival where that is the rarer, so that β is as exact on either side of 0.
    """

    def __init__(self, stand_in: StandIn, rng: Generator) -> None:
        self.side = 1
        """−1 while the event is survival."""
        self._stand_in, self._rng = stand_in, rng
        self._dimension = stand_in.u.shape[1]
        self._count = 3000 + 30 * self._dimension
        self._bulk = rng.standard_normal((200, self._dimension))
        self._fits: list[Proposal] = []
        self._probability = 1e-12

    def follow(self) -> Population:
        if np.mean(self.side * self._stand_in(self._bulk) <= 0) > 0.6:
            self.side, self._fits = -self.side, []
        best = 0.0
        for _ in range(10):
            population = self._draw(self._count)
            size = self._refit(population)
            if size > 0.06 * self._count or 0.01 * self._count < size < 1.2 * best:
                break
            best = max(best, size)
        return population

    def refine(self, cov: float) -> Population:
        """A population large enough for that sampling error, as far as time and memory allow."""
        for _ in range(2):
            pilot = self._draw(2 * self._count)
            self._refit(pilot)
        most = min(_MOST_VALUES / self._dimension, 6e7 / len(self._stand_in.u), 1e6)
        needed = 1.2 * len(pilot.u) * (pilot.sampling_cov / cov) ** 2 if pilot.probability else 0
        return self._draw(int(max(min(needed, most), 4 * self._count)))

    def _draw(self, count: int) -> Population:
        widest = max(reach(self._probability) / 1.5, 2.0)
        proposal = spheres(self._dimension, (1.0, math.sqrt(widest), widest))
        if self._fits:
            proposal = blend((0.2, proposal), (0.15, self._fits[0]), (0.65, self._fits[-1]))
        u = proposal.draw(count, self._rng)
        u = u[np.abs(u).max(axis=1) < FARTHEST]
        mean, std = self._stand_in.predict(u)
        return Population(u, proposal.weights(u) / count, self.side * mean, std)

    def _refit(self, population: Population) -> float:
        """Returns the effective number of points in the event. With few, it is blurred to draw them on."""
        weights = population.weights * population.chance
        size = effective_size(weights) if weights.any() else 0.0
        if size > 3:
            self._probability = max(float(weights.sum()), SMALLEST)
        if np.count_nonzero(weights) < 0.05 * len(weights):
            blur = max(float(np.quantile(population.mean, 0.05)), 0.0) / 2
            margin = population.mean / np.hypot(population.std, blur)
            weights = population.weights * np.where(margin < SURE, special.ndtr(-margin), 0.0)
        elif population.probability:
            # The event as predicted keeps half of the sample, however wide the doubt around it.
            weights = (
                weights / weights.sum() + population.weights * (population.mean <= 0) / population.probability
            )
        if np.count_nonzero(weights) > 10:
            self._fits = [
                *self._fits[-1:],
                fit_proposal(population.u[weights > 0], weights[weights > 0], self._rng),
            ]
        return size
