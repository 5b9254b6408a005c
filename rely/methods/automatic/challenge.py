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

FEWEST_PROBES = 36
_MOST_IMAGES = 8
_IMAGINED = 1200
_CANDIDATES = 1200
_LEFT_OPEN = 0.004


def most_probes(dimension: int, calls: int) -> int:
    """For a budget of that many calls."""
    return 12 if dimension == 1 else max(min(calls // 7, 150), FEWEST_PROBES)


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
    # Others are narrow across a few variables only.
    narrow = (_sparse(_IMAGINED, dimension, rng, most=6) != 0) & (directions == 0)
    narrow = narrow * rng.choice([0.0, 0.3, 1.0], (_IMAGINED, 1))
    apex *= np.where(narrow.any(axis=1), 0.85, 1.0)
    # In few dimensions there is hope of meeting an island, too: a ball that is not too small.
    island = rng.random(_IMAGINED) < (0.4 if dimension <= 3 else 0)
    radius = rng.uniform(0.25, 0.6, _IMAGINED) * dimension
    apex[island] = distance * rng.uniform(0.1, 0.9, island.sum()) ** (1 / dimension)

    def inside(u: Matrix) -> np.ndarray:
        along = u @ directions.T
        across = (u**2).sum(axis=1, keepdims=True) - along**2
        in_ball = (along - apex - radius) ** 2 + across < radius**2
        depth = along - (curvature * across + u**2 @ narrow.T) / 2
        return np.asarray(np.where(island, in_ball, depth >= apex))

    unknown = margin(directions * (apex + 0.2)[:, np.newaxis]) > 0
    still_open = unknown & ~inside(safe).any(axis=0)
    candidates = _candidates(dimension, distance, rng)
    preference = special.ndtr(margin(candidates)) ** 4
    hits = inside(candidates).astype(np.float32)
    chosen: list[int] = []
    while len(chosen) < count and still_open.sum() > _LEFT_OPEN * unknown.sum():
        gain = preference * (hits @ still_open.astype(np.float32))
        if gain.max() < 0.3:
            break
        chosen.append(int(gain.argmax()))
        still_open &= hits[chosen[-1]] == 0
    return candidates[chosen]


def mirror_images(centres: Matrix, distance: float) -> Matrix:
    """Of known regions, in the origin and in their leading variables: structures often fail both ways."""
    images = []
    for centre in centres:
        centre = centre * (distance + 0.7) / np.linalg.norm(centre)
        leading = np.argsort(-np.abs(centre))[:3]
        flips = 1 - 2 * np.eye(len(centre))[leading[np.abs(centre[leading]) > 1]]
        images += [-centre, *(centre * flips)]
    apart: list[Vector] = []
    for image in images:
        if all(np.linalg.norm(image - other) > distance / 2 for other in apart):
            apart.append(image)
    return np.reshape(apart[:_MOST_IMAGES], (-1, centres.shape[1]))


def _sparse(count: int, dimension: int, rng: Generator, most: int | None = None) -> Matrix:
    """Normal vectors, of which some move one variable, some a few and some all."""
    moved = np.exp(rng.uniform(0, math.log(most or 2 * dimension + 2), (count, 1))).astype(int)
    ranks = rng.random((count, dimension)).argsort(axis=1)
    return np.asarray(rng.standard_normal((count, dimension)) * (ranks < moved))


def _candidates(dimension: int, distance: float, rng: Generator) -> Matrix:
    """No variable goes much further than it would in a region of its own: the model may not bear it."""
    u: Matrix = _sparse(_CANDIDATES, dimension, rng)
    u /= np.abs(u).max(axis=1, keepdims=True)
    u[:] = np.sign(u) * np.abs(u) ** rng.choice([0.0, 0.5, 1.0, 1.0], (_CANDIDATES, 1))
    u *= rng.uniform(0.85, 1.05, u.shape)  # equal variables would tie at the kinks of a symmetric model
    if dimension <= 3:
        u[::2] = rng.uniform(-1, 1, u[::2].shape)
    u *= np.minimum(rng.uniform(0.2, 1.3, (_CANDIDATES, 1)), 1.0) * (distance + 0.7)
    return u
