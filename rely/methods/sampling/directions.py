"""Directions that cover the sphere more evenly than independent ones do."""

import math

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.methods import designs

_LARGEST_REPELLED = 500
_PUSHES = 40


def unit(points: Matrix) -> Matrix:
    """Each row scaled to length 1."""
    return np.asarray(points / np.sqrt(np.einsum("nd,nd->n", points, points))[:, np.newaxis])


def even_directions(count: int, dimension: int, rng: Generator) -> Matrix:
    """Equal angles in the plane, Fibonacci's spiral in space; beyond that, points that repel each other."""
    turns = np.arange(count)
    if dimension == 2:
        angle = 2 * math.pi * turns / count
        return np.array([np.cos(angle), np.sin(angle)]).T
    if dimension == 3:
        height, angle = 1 - (2 * turns + 1) / count, math.pi * (3 - math.sqrt(5)) * turns
        radius = np.sqrt(1 - height**2)
        return np.array([radius * np.cos(angle), radius * np.sin(angle), height]).T
    if count > _LARGEST_REPELLED:
        return unit(designs.to_normal(designs.sobol_points(count, dimension, rng)))
    points = unit(rng.standard_normal((count, dimension)))
    for push in range(_PUSHES if count > 1 else 0):
        squares = np.maximum(2 - 2 * points @ points.T, 1e-12)
        np.fill_diagonal(squares, np.inf)
        nearest = squares.min(axis=1, keepdims=True)
        force = -((nearest / squares) ** 4) @ points
        force -= points * (force * points).sum(axis=1, keepdims=True)
        force /= np.linalg.norm(force, axis=1, keepdims=True) + 1e-12
        points = unit(points + 0.3 * (1 - push / _PUSHES) * np.sqrt(nearest.mean()) * force)
    return points


def turned(directions: Matrix, rng: Generator) -> Matrix:
    """The set under a uniformly random rotation or reflection, after which each member is uniform."""
    dimension = directions.shape[1]
    basis, triangle = np.linalg.qr(rng.standard_normal((dimension, dimension)))
    return np.asarray((basis * np.sign(np.diag(triangle))) @ directions.T).T


def aliasing_error(values: Vector) -> tuple[float, float]:
    """The standard error of the mean of values at equal angles, with its degrees of freedom.

    The error of n angles is the Fourier term of order n. The terms of the highest orders that they resolve,
    just below n/2, stand in for it; these are larger, so the figure is on the safe side.
    """
    mean = float(values.mean())
    if not mean:
        return 0.0, 1.0
    terms = np.abs(np.fft.rfft(values / mean))[1:] / len(values)
    highest = terms[-max(len(terms) // 4, 4) :]
    return mean * math.sqrt(2 * np.mean(highest**2)), float(len(highest))
