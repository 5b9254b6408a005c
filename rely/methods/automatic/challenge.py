"""A search for failure regions of which a surrogate knows nothing.

A surrogate's own error says nothing about what its points have never touched. So imagine many regions
that would matter, and run the model where it rules out most of them. A point at which every variable is
extreme lies in one of six such half-spaces, whatever the number of variables.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Matrix, Vector
from rely.methods.limit_state import LimitState

_IMAGINED = 1200
_CANDIDATES = 1200
_LEFT_OPEN = 0.01
_STEP = 0.02
_HALVINGS = 6


def most_probes(dimension: int) -> int:
    return min(10 + 4 * dimension, 36)


def probes(
    margin: Callable[[Matrix], Vector], safe: Matrix, distance: float, count: int, rng: Generator
) -> Matrix:
    """Up to `count` points where the surrogate expects no failure, to rule out regions at that distance.

    `margin` is its mean over its standard deviation; `safe` holds the points that are known not to fail.
    """
    dimension = safe.shape[1]
    directions = _sparse(_IMAGINED, dimension, rng)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    # Paraboloids. A narrow one must come nearer to hold the same probability (Breitung's formula).
    curvature = rng.choice([0.0, 0.0, 1.0, 4.0], _IMAGINED) / max(dimension - 1, 1) ** 2 / 2
    mass = special.ndtr(-distance) * (1 + distance * curvature) ** ((dimension - 1) / 2)
    apex = -special.ndtri(np.minimum(mass, 0.4))
    depth = np.where(rng.random(_IMAGINED) < (0.3 if dimension <= 3 else 0), 1.5, np.inf)
    apex *= np.where(np.isfinite(depth), rng.uniform(0.4, 1.0, _IMAGINED), 1.0)

    def inside(u: Matrix) -> np.ndarray:
        along = u @ directions.T
        across = (u**2).sum(axis=1, keepdims=True) - along**2
        return np.asarray((along - curvature / 2 * across >= apex) & (along < apex + depth))

    unknown = margin(directions * (apex + 0.2)[:, np.newaxis]) > 0
    still_open = unknown & ~inside(safe).any(axis=0)
    candidates = _candidates(dimension, distance, rng)
    preference = np.maximum(2 * special.ndtr(margin(candidates)) - 1, 0) ** 2
    hits = inside(candidates).astype(np.float32)
    chosen: list[int] = []
    while len(chosen) < count and still_open.sum() > _LEFT_OPEN * unknown.sum():
        gain = preference * (hits @ still_open.astype(np.float32))
        if gain.max() < 0.5:
            break
        chosen.append(int(gain.argmax()))
        still_open &= hits[chosen[-1]] == 0
    return candidates[chosen]


def _sparse(count: int, dimension: int, rng: Generator) -> Matrix:
    """Normal vectors, of which some move one variable, some a few and some all."""
    moved = np.exp(rng.uniform(0, math.log(2 * dimension + 2), (count, 1))).astype(int)
    ranks = rng.random((count, dimension)).argsort(axis=1)
    return np.asarray(rng.standard_normal((count, dimension)) * (ranks < moved))


def _candidates(dimension: int, distance: float, rng: Generator) -> Matrix:
    """No variable goes much further than it would in a region of its own: the model may not bear it."""
    u = _sparse(_CANDIDATES, dimension, rng)
    u /= np.abs(u).max(axis=1, keepdims=True)
    u = np.sign(u) * np.abs(u) ** rng.choice([0.0, 0.5, 1.0, 1.0], (_CANDIDATES, 1))
    u *= np.minimum(rng.uniform(0.5, 1.3, (_CANDIDATES, 1)), 1.0) * (distance + 0.7)
    return u


def calls_to_trace(dimension: int) -> int:
    return dimension + 2 * _HALVINGS + 2


def trace(g: LimitState, start: Vector, value: float, origin_value: float) -> Vector:
    """From a failure point to one nearer to the origin, by one step that takes `calls_to_trace` calls.

    Where g passes through 0 the step is Hasofer and Lind's. Where it jumps, the gradient says nothing,
    and the variables that the failure does not need are dropped.
    """
    u, value, jumps = _edge(g, start, value, origin_value)
    if jumps:
        needed = u != 0
        needed[needed] = g((u * (1 - np.eye(len(u))))[needed] * 1.05) > 0
        nearer = 1.05 * u * needed
    else:
        gradient = (g(u + _STEP * np.eye(len(u))) - value) / _STEP
        if not (np.isfinite(gradient).all() and gradient.any()):
            return u
        nearer = 1.1 * gradient * (gradient @ u - value) / (gradient @ gradient)
    if not 0 < np.linalg.norm(nearer) < np.linalg.norm(u):
        return u
    for point in (nearer, 0.7 * nearer + 0.3 * start):
        if not (value := g.at(point)) > 0:
            return min(u, _edge(g, point, value, origin_value)[0], key=lambda v: float(v @ v))
    return u


def _edge(g: LimitState, u: Vector, value: float, origin_value: float) -> tuple[Vector, float, bool]:
    """The failure point on the way to the origin that is next to a safe one, its g, and whether g jumps."""
    low, high, safe_value, gaps = 0.0, 1.0, origin_value, []
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if (found := g.at(middle * u)) > 0:
            low, safe_value = middle, found
        else:
            high, value = middle, found
        gaps.append(safe_value - value)
    return high * u, value, not gaps[-1] < 0.5 * gaps[-3]
