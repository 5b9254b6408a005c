"""Where active learning runs the model."""

import math

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.methods.automatic.population import Population
from rely.methods.automatic.stand_ins.stand_in import StandIn

_CANDIDATES = 300


def first_size(dimension: int) -> int:
    return min(2 * dimension + 7, dimension + 15)


def first_design(count: int, dimension: int, rng: Generator) -> Matrix:
    """The origin, and points in directions far from each other that reach well into the tails."""
    pool = rng.standard_normal((20 * count, dimension))
    pool /= np.linalg.norm(pool, axis=1, keepdims=True)
    chosen, closeness = [0], pool @ pool[0]
    while len(chosen) < count - 1:
        chosen.append(int(closeness.argmin()) if dimension > 1 else len(chosen))
        closeness = np.maximum(closeness, pool @ pool[chosen[-1]])
    radii = np.sqrt(dimension - 1 + np.linspace(4.5, 1.5, count - 1) ** 2)
    return np.vstack([np.zeros(dimension), pool[chosen] * radii[:, np.newaxis]])


def resample(weights: Vector, count: int, rng: Generator) -> np.ndarray:
    """Rows in proportion to their weights, by systematic sampling."""
    edges = np.cumsum(weights)
    marks = (np.arange(count) + rng.random()) / count * edges[-1]
    return np.asarray(np.searchsorted(edges, marks, side="right"))


def most_telling(stand_in: StandIn, population: Population, count: int, rng: Generator) -> Matrix:
    """The points that together remove most of the doubt about Pf; none if there is no doubt.

    A point tells about the others by the square of their errors' correlation. Each is chosen given the
    ones before it, whose values are not needed for that, so a batch spreads out.
    """
    stakes = population.weights * population.mistake
    if not stakes.any():
        return population.u[:0]
    size = max(_CANDIDATES, 3 * count)
    at_stake = resample(stakes, size, rng)
    rows = np.union1d(at_stake, resample(stakes * population.mistake**6, size // 2, rng))
    repeats = np.bincount(at_stake, minlength=len(stakes))[rows]
    u, covariance = population.u[rows], stand_in.correlation(population.u[rows])
    # A value near the surface stays useful for longer, and a sign says nothing anywhere else.
    preference = population.mistake[rows] ** (0.8 if stand_in.signs_only else 0.2)
    chosen: list[int] = []
    for _ in range(min(count, len(rows))):
        variance = np.maximum(covariance.diagonal(), 0) + 1e-3
        gain = preference * (covariance**2 @ repeats) / variance
        gain[chosen] = -math.inf
        chosen.append(best := int(gain.argmax()))
        covariance = covariance - np.outer(covariance[best], covariance[best] / variance[best])
    return np.asarray(u[chosen])


def fringe(population: Population, share: float) -> np.ndarray:
    """The points nearest to the predicted event that together have `share` times its probability."""
    order = np.argsort(np.where(population.mean > 0, population.mean, np.inf))
    before = np.cumsum(population.weights[order]) - population.weights[order]
    near = np.zeros(len(order), dtype=bool)
    near[order[before < share * population.probability]] = True
    return near & (population.mean > 0)


def spot_checks(population: Population, count: int, rng: Generator) -> Matrix:
    """Likely points on both sides of the surface. Were Pf off by 2, many on one side would be wrong."""
    sides = [population.weights * side for side in (population.mean <= 0, fringe(population, 1.0))]
    rows = [resample(weights, count // 2, rng) for weights in sides if weights.any() and count > 1]
    return population.u[np.unique(np.concatenate(rows))] if rows else population.u[:0]
