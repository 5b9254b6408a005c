"""The rare-event sampler that follows a surrogate as it changes."""

import math

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.methods.automatic.enrichment import resample
from rely.methods.automatic.population import SMALLEST, Population
from rely.methods.automatic.proposal import Proposal, blend, fit_proposal, spheres
from rely.methods.automatic.regions import FARTHEST, reach, walk
from rely.methods.automatic.runs import Runs
from rely.methods.automatic.stand_ins.stand_in import StandIn
from rely.methods.limit_state import LimitState

_MOST_VALUES = 2**23
_MOST_PRODUCTS = 6e7
"""Samples times runs, which bounds the time."""
_DESCENTS = 12


class Tracker:
    """Importance sampling of a surrogate, with the proposal refitted by cross-entropy at each step.

    The event is failure, or survival where that is the rarer, so that β is as exact on either side of 0.
    """

    def __init__(self, stand_in: StandIn, runs: Runs, rng: Generator) -> None:
        self.stand_in = stand_in
        self.side = 1
        """−1 while the event is survival."""
        self._runs, self._rng, self._dimension = runs, rng, runs.dimension
        self._count = 3000 + 30 * self._dimension
        self._bulk = rng.standard_normal((200, self._dimension))
        self._of_event: Proposal | None = None
        self._of_doubt: Proposal | None = None
        self._of_chains: Proposal | None = None
        self._probability = 1e-12

    def margin(self, u: Matrix) -> Vector:
        """By how many standard deviations points are outside the event."""
        mean, std = self.stand_in.predict(u)
        return self.side * mean / std

    @property
    def centres(self) -> Matrix:
        """Of the event's regions, likeliest first, but for any around the origin."""
        if self._of_event is None:
            return np.empty((0, self._dimension))
        means = np.array([part.mean for part in self._of_event.components])[
            np.argsort(-self._of_event.shares)
        ]
        return np.asarray(means[np.linalg.norm(means, axis=1) > 1])

    def follow(self, *, afresh: bool = False) -> Population:
        """`afresh` looks for the event's regions anew, as is done anyway when the proposal has lost them."""
        if np.mean(self.side * self.stand_in(self._bulk) <= 0) > 0.6:
            self.side = -self.side
            self._of_event = self._of_doubt = self._of_chains = None
        population = self._step(self._count)
        if afresh or (
            population.size < 0.01 * self._count and (population := self._step(self._count)).size < 30
        ):
            self._find(population)
            population = self._step(self._count)
        for _ in range(2):
            if 0 < population.size < 0.05 * self._count:
                population = self._step(self._count)
        return population

    def refine(self, cov: float) -> Population:
        """A population large enough for that sampling error, as far as time and memory allow."""
        for _ in range(2):
            pilot = self._step(2 * self._count)
        if pilot.size < 0.08 * len(pilot.u):
            self._find(pilot, effort=4)
            for _ in range(3):
                pilot = self._step(5 * self._count)
        most = min(_MOST_VALUES / self._dimension, _MOST_PRODUCTS / len(self._runs), 1e6)
        needed = 1.2 * len(pilot.u) * (pilot.sampling_cov / cov) ** 2 if pilot.probability else 0
        return self._draw(int(max(min(needed, most), 4 * self._count)))

    def _draw(self, count: int) -> Population:
        widest = max(reach(self._probability) / 1.5, 2.0)
        parts = [(0.2, spheres(self._dimension, (1.0, math.sqrt(widest), widest)))]
        fitted = ((0.45, self._of_event), (0.25, self._of_doubt), (0.2, self._of_chains))
        parts += [(share, part) for share, part in fitted if part]
        proposal = blend(*parts)
        u = proposal.draw(count, self._rng)
        u = u[np.abs(u).max(axis=1) < FARTHEST]
        mean, std = self.stand_in.predict(u)
        return Population(u, proposal.weights(u) / count, self.side * mean, std)

    def _step(self, count: int) -> Population:
        population = self._draw(count)
        if population.size > 3:
            self._probability = max(population.probability, SMALLEST)
        self._of_event = self._fit(population, population.mean <= 0) or self._of_event
        self._of_doubt = self._fit(population, population.chance) or self._of_doubt
        return population

    def _fit(self, population: Population, shares: np.ndarray) -> Proposal | None:
        weights = population.weights * shares
        rows = np.flatnonzero(weights)
        return fit_proposal(population.u[rows], weights[rows], self._rng) if len(rows) > 20 else None

    def _find(self, population: Population, effort: int = 1) -> None:
        """Markov chains from whatever is known to be in the event drift to where it is likely."""
        g = LimitState(self._within_reach, self._dimension)
        chains = 100 * effort + 2 * self._dimension
        seeds = [self._runs.u[g(self._runs.u) <= 0], population.u[population.mean <= 0]]
        if population.probability:
            seeds.append(
                population.u[resample(population.weights * (population.mean <= 0), chains, self._rng)]
            )
        else:
            seeds.append(self._descend(g, population.u[np.argsort(population.mean)[:chains]]))
        starts = [self._rng.choice(points, chains // 2) for points in seeds if len(points)]
        if starts:
            nearest = min(float(np.linalg.norm(points, axis=1).min()) for points in starts)
            states = walk(g, np.vstack(starts), int(np.clip(3 * nearest**2, 30, 200)), self._rng)
            self._of_chains = fit_proposal(states, np.ones(len(states)), self._rng, independent=0.4)
            self._of_event = self._of_chains

    def _within_reach(self, u: Matrix) -> Vector:
        return np.where(np.abs(u).max(axis=1) < FARTHEST, self.side * self.stand_in(u), np.inf)

    def _descend(self, g: LimitState, u: Matrix) -> Matrix:
        """Points of the event by an evolution strategy, where no sample has met it."""
        values, parents = g(u), len(u)
        for _ in range(_DESCENTS):
            if values.min() <= 0:
                break
            drift = self._rng.uniform(0, 0.5, (5 * parents, 1)) * u.mean(axis=0)
            children = np.repeat(u, 5, axis=0) + drift + self._rng.standard_normal(drift.shape) / 2
            u, values = np.vstack([u, children]), np.concatenate([values, g(children)])
            best = np.argsort(values)[:parents]
            u, values = u[best], values[best]
        return np.asarray(u[values <= 0])
