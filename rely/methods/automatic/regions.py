"""Finding every failure region that matters, and a sampling density that covers them all.

Subset simulation follows the values of g, and so can be led astray. Samples from widened normal densities
ignore those values, and so miss what is narrow. Each finds what the other misses.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Matrix, Vector
from rely.methods.automatic.proposal import Proposal, blend, effective_size, fit_proposal, spheres
from rely.methods.limit_state import LimitState

_NEGLIGIBLE = 1e-5
"""Points with less weight than this share of Pf cannot add more than that share, and are not evaluated."""
FARTHEST = 12.0
_BEST_ACCEPTANCE = 0.35
_VALUES_PER_BATCH = 2**18


def reach(pf: float, share: float = 1e-3) -> float:
    """The distance of a plane beyond which lies that share of pf."""
    return min(-float(special.ndtri(max(share * min(pf, 0.5), 1e-300))), FARTHEST)


def fails(values: Vector) -> np.ndarray:
    """A failed run counts as a failure."""
    return ~(values > 0)


@dataclass(frozen=True)
class Sample:
    """The failure points among `drawn` points of a proposal."""

    u: Matrix
    values: Vector
    weights: Vector
    drawn: int

    @property
    def pf(self) -> float:
        return float(self.weights.sum()) / self.drawn

    @property
    def cov(self) -> float:
        return math.sqrt(max(1 / self.size - 1 / self.drawn, 0)) if self.size else math.inf

    @property
    def size(self) -> float:
        """The effective number of failure points."""
        return effective_size(self.weights) if len(self.u) else 0.0


def draw(g: LimitState, proposal: Proposal, count: int, pf: float, rng: Generator) -> Sample:
    """Importance sampling. `pf` is a rough value."""
    u = proposal.draw(count, rng)
    weights = proposal.weights(u)
    matters = weights > _NEGLIGIBLE * pf
    u, weights = u[matters], weights[matters]
    values = g(u) if len(u) else np.empty(0)
    failing = fails(values)
    return Sample(u[failing], values[failing], weights[failing], count)


def scout(g: LimitState, count: int, pf: float, rng: Generator) -> list[Matrix]:
    """The failure points among samples of ever wider normal densities, cut off where nothing matters."""
    limit, found = reach(pf), []
    stds = (0.6, *np.geomspace(1.25, max(limit / 1.4, 2.0), 5))
    for std in stds:
        each, batch = count // len(stds), max(_VALUES_PER_BATCH // g.dimension, 1)
        points = []
        for start in range(0, each, batch):
            u = np.clip(std * rng.standard_normal((g.dimension, min(batch, each - start))).T, -limit, limit)
            points.append(u[fails(g(u))])
        found.append(np.concatenate(points))
    return found


def walk(g: LimitState, seeds: Matrix, steps: int, rng: Generator) -> Matrix:
    """Markov chains within the failure domain, which drift to where their own region is most likely.

    No chain replaces another, so no region is lost. Each has its own step; four late states of each return.
    """
    u, states = seeds.copy(), []
    sigma = np.full((len(u), 1), 0.5)
    for step in range(steps):
        proposed = np.sqrt(1 - sigma**2) * u + sigma * rng.standard_normal(u.shape)
        accepted = fails(g(proposed))
        u[accepted] = proposed[accepted]
        gain = 0.2 + 1 / (step + 1)
        sigma = np.minimum(sigma * np.exp(gain * (accepted[:, np.newaxis] - _BEST_ACCEPTANCE)), 0.9)
        if (steps - 1 - step) % max(steps // 8, 1) == 0:
            states.append(u.copy())
    return np.concatenate(states[-4:])


@dataclass(frozen=True)
class Effort:
    """The sizes of the steps of a search for regions."""

    level: int
    """Samples in a level of subset simulation."""
    scouts: int
    chains: int
    patience: float
    """Steps of a chain, over β²: the steps that a chain can take shrink as 1/β."""
    batch: int
    """Samples in an iteration of importance sampling."""


class Coverage:
    """A proposal that grows to cover the failure regions that it is shown."""

    def __init__(self, dimension: int, effort: Effort, rng: Generator) -> None:
        self.pf = 0.0
        """A rough value."""
        self._dimension, self._effort, self._rng = dimension, effort, rng
        self._parts: list[Proposal] = []
        self._fitted: Proposal | None = None

    @property
    def found(self) -> bool:
        return bool(self._parts)

    @property
    def proposal(self) -> Proposal:
        """What fits the latest samples, with a share for each region as first seen, and for all space."""
        wide = spheres(self._dimension, (1.0, max(reach(self.pf) / 2, 1.5)))
        parts = [(0.16 / len(self._parts), part) for part in self._parts]
        return blend(*([(0.8, self._fitted)] if self._fitted else []), *parts, (0.04, wide))

    def add(self, g: LimitState, seeds: Matrix) -> None:
        """Take in the regions in which these failure points lie."""
        chains, rng = self._effort.chains, self._rng
        steps = int(self._effort.patience * max(reach(self.pf, 1.0) ** 2, 8))
        states = walk(g, seeds[np.resize(rng.permutation(len(seeds)), chains)], steps, rng)
        part = fit_proposal(states, np.ones(len(states)), rng, independent=0.4)
        self._parts.append(part)
        self._fitted = blend((0.5, self._fitted), (0.5, part)) if self._fitted else part

    def adapt(self, g: LimitState, iterations: int = 5) -> Sample:
        """Refit to weighted samples (cross-entropy) while that pays. Returns the last of them."""
        best = 0.0
        for _ in range(iterations):
            sample = self.draw(g, self._effort.batch)
            if not sample.size:
                break
            self.pf = sample.pf
            self._fitted = fit_proposal(sample.u, sample.weights, self._rng)
            if sample.size > 0.2 * sample.drawn or 0.03 * sample.drawn < sample.size < 1.2 * best:
                break
            best = max(best, sample.size)
        return sample

    def draw(self, g: LimitState, count: int) -> Sample:
        return draw(g, self.proposal, count, self.pf, self._rng)

    def uncovered(self, u: Matrix, rarity: float) -> Matrix:
        """The failure points where the proposal is over `rarity` times thinner than it should be."""
        return u[self.proposal.weights(u) > rarity * self.pf]

    def strays(self, scouted: list[Matrix]) -> Matrix:
        """Uncovered points for new chains. Those of narrower densities are likelier to matter."""
        chosen, room = [], self._effort.chains
        for points in scouted:
            strays = self.uncovered(points[: 20 * self._effort.chains], rarity=30) if self.found else points
            chosen.append(strays[: room // 2])
            room -= len(chosen[-1])
        return np.concatenate(chosen)
