"""The Markov chains of subset simulation: adaptive conditional sampling (Papaioannou et al., 2015)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.methods.limit_state import LimitState

_BEST_ACCEPTANCE = 0.44
_LEAST_SPREAD = 0.05


class Population(NamedTuple):
    """The samples of one level. Sample i belongs to chain i mod `chains`."""

    u: Matrix
    values: Vector
    """−∞ where the run failed."""
    chains: int
    acceptance: float | None = None
    scale: float | None = None
    """That of the proposal at the end."""


def ranked(values: Vector) -> Vector:
    """A failed run counts as the worst failure, below even g = −∞."""
    return np.where(np.isnan(values), -np.inf, np.maximum(values, -np.finfo(float).max))


def grow(
    g: LimitState,
    seeds: Population,
    threshold: float,
    *,
    samples: int,
    scale: float,
    adapt_every: int,
    rng: Generator,
) -> Population:
    """Advance all chains together, within g ≤ threshold, until there are `samples` states.

    The scale adapts between steps, once as many moves were tried as |`adapt_every`| chains make.
    A positive `adapt_every` also fits the proposal to the spread of the seeds.
    """
    chains = len(seeds.values)
    u, values = np.empty((g.dimension, samples)), np.empty(samples)
    u[:, :chains], values[:chains] = seeds.u.T, seeds.values
    spread = _spread(seeds.u) if adapt_every > 0 else np.ones(g.dimension)
    period = min(abs(adapt_every), chains) * (samples - chains) / chains
    tried = accepted = total = adaptations = 0
    for start in range(chains, samples, chains):
        count = min(chains, samples - start)
        old, new = slice(start - chains, start - chains + count), slice(start, start + count)
        sigma = np.minimum(scale * spread, 1.0)[:, np.newaxis]
        proposal = rng.standard_normal((g.dimension, count))
        proposal *= sigma
        proposal += np.sqrt(1 - sigma**2) * u[:, old]
        proposed = ranked(g(proposal.T))
        moves = proposed <= threshold
        u[:, new] = np.where(moves, proposal, u[:, old])
        values[new] = np.where(moves, proposed, values[old])
        moved = int(np.count_nonzero(moves))
        tried, accepted, total = tried + count, accepted + moved, total + moved
        if adapt_every and tried >= period:
            adaptations += 1
            scale *= math.exp((accepted / tried - _BEST_ACCEPTANCE) / math.sqrt(adaptations))
            scale, tried, accepted = min(scale, 1 / float(spread.min())), 0, 0
    return Population(u.T, values, chains, total / max(samples - chains, 1), scale)


def _spread(seeds: Matrix) -> Vector:
    """The seeds' standard deviation on the axes where it is clearly below 1, and 1 on the others.

    Fitting the proposal to chance differences would bias Pf when there are many variables.
    """
    if len(seeds) < 2:
        return np.ones(seeds.shape[1])
    spread = seeds.std(axis=0, ddof=1)
    clearly = spread < math.exp(-4 / math.sqrt(len(seeds)))
    return np.where(clearly, np.maximum(spread, _LEAST_SPREAD), 1.0)
