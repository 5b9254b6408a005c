"""Subset simulation."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.methods.estimate import Estimate, lognormal_interval, no_failure
from rely.methods.limit_state import LimitState

_BEST_ACCEPTANCE = 0.44
_SMALLEST_PF = 1e-25


@dataclass(frozen=True)
class Level:
    threshold: float
    probability: float
    """Of g ≤ threshold."""


@dataclass(frozen=True)
class SubsetResult:
    estimate: Estimate
    levels: tuple[Level, ...]
    failures: Matrix
    """The failure points of the last level."""


def subset_simulation(
    g: LimitState, *, samples: int, rng: Generator, p0: float = 0.1, scale: float = 0.6, adapt_every: int = 15
) -> SubsetResult:
    """Au and Beck (2001), with the adaptive conditional sampling of Papaioannou et al. (2015).

    Samples that descend from one point of the first level are correlated, along a chain and across
    levels. The CoV therefore comes from the scatter between those families.
    """
    u = rng.standard_normal((samples, g.dimension))
    values = np.nan_to_num(g(u), nan=-np.inf)
    family = np.arange(samples)
    levels: list[Level] = []
    pf = 1.0
    while True:
        rank = max(round(samples * p0), 1) - 1
        threshold = max(float(np.partition(values, rank)[rank]), 0.0)
        inside = values <= threshold
        pf *= float(inside.mean())
        levels.append(Level(threshold, pf))
        g.log(f"level {len(levels)}: threshold {threshold:.6g}, probability {pf:.4g}")
        if threshold == 0:
            shares = np.bincount(family[inside], minlength=samples) / inside.sum()
            cov = math.sqrt(((shares - 1 / samples) ** 2).sum())
            estimate = Estimate(pf, cov, lognormal_interval(pf, cov), samples * len(levels))
            return SubsetResult(estimate, tuple(levels), u[inside])
        if inside.all() or pf < _SMALLEST_PF:
            return SubsetResult(no_failure(pf, samples * len(levels)), tuple(levels), u[:0])
        seeds = rng.permutation(np.flatnonzero(inside))
        u, values, chain, scale = _grow(
            g, u[seeds], values[seeds], threshold, samples, scale, adapt_every, rng
        )
        family = family[seeds][chain]


def _grow(
    g: LimitState,
    seeds: Matrix,
    seed_values: Vector,
    threshold: float,
    samples: int,
    scale: float,
    adapt_every: int,
    rng: Generator,
) -> tuple[Matrix, Vector, np.ndarray, float]:
    """Advance all chains together until there are `samples` states."""
    spread = seeds.std(axis=0, ddof=1) if adapt_every > 0 and len(seeds) > 1 else np.ones(g.dimension)
    states, values, chains = [seeds], [seed_values], [np.arange(len(seeds))]
    while missing := samples - sum(map(len, states)):
        current, value = states[-1][:missing], values[-1][:missing]
        sigma = np.minimum(scale * spread, 1.0)
        proposal = np.sqrt(1 - sigma**2) * current + sigma * rng.standard_normal(current.shape)
        proposed = np.nan_to_num(g(proposal), nan=-np.inf)
        accepted = proposed <= threshold
        if adapt_every:
            scale *= math.exp((accepted.mean() - _BEST_ACCEPTANCE) / math.sqrt(len(states)))
        states.append(np.where(accepted[:, np.newaxis], proposal, current))
        values.append(np.where(accepted, proposed, value))
        chains.append(np.arange(len(current)))
    return np.concatenate(states), np.concatenate(values), np.concatenate(chains), scale
