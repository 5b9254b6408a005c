"""The principal curvatures of the surface at a design point."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.methods.search.plane import Plane, length
from rely.methods.search.probe import Probe

_BATCH_NUMBERS = 4_000_000


class Curvatures(NamedTuple):
    """In rising order. A positive curvature bends the surface away from the origin."""

    values: Vector
    directions: Matrix
    """One row for each value."""
    counts: Vector
    """How many principal curvatures each value stands for: 1 unless they are estimated."""
    tilt: float = 0.0
    """The slope that the wider differences find within the tangent plane, where there should be none."""


def curvature_step(gradient_step: float, noise: float) -> float:
    """Second differences need a wider step than first ones, and wide enough to see 0.02 through the noise."""
    return max(min(max(10 * gradient_step, 0.02), 1.0), min(10 * math.sqrt(noise), 1.5))


def tangents(alpha: Vector) -> Matrix:
    """Orthonormal rows that are normal to α: the axes, but for the nearest, under a Householder mirror."""
    pivot = int(np.abs(alpha).argmax())
    mirror = alpha.copy()
    mirror[pivot] += math.copysign(1.0, alpha[pivot])
    rows: Matrix = np.eye(len(alpha)) - np.outer(mirror, mirror) / abs(mirror[pivot])
    return np.delete(rows, pivot, axis=0)


def principal_curvatures(g: Callable[[Matrix], Vector], plane: Plane, step: float) -> Curvatures | None:
    """From central differences in the tangent plane, in n·(n − 1) + 2 calls; None if one of them failed."""
    basis = tangents(plane.alpha)
    count = len(basis)
    first, second = np.triu_indices(count, 1)
    # Each line is the sum of two rows: a tangent or α and the zero row, or else two tangents.
    rows = step * np.vstack([basis, plane.alpha, np.zeros(count + 1)])
    one, other = np.append(np.arange(count + 1), first), np.append(np.full(count + 1, -1), second)
    size = max(_BATCH_NUMBERS // (2 * count + 2), 1)
    parts = []
    for begin in range(0, len(one), size):
        offsets = rows[one[begin : begin + size]] + rows[other[begin : begin + size]]
        parts.append(g(np.vstack([plane.u + offsets, plane.u - offsets])).reshape(2, -1))
    ahead, behind = np.hstack(parts) - plane.value
    rise = (behind[count] - ahead[count]) / 2
    if not (np.isfinite(ahead + behind).all() and rise > 0):
        return None
    bends = (ahead + behind) / rise / step
    hessian = np.diag(bends[:count])
    hessian[first, second] = hessian[second, first] = (bends[count + 1 :] - bends[first] - bends[second]) / 2
    values, vectors = np.linalg.eigh(hessian)
    tilt = length((ahead - behind)[:count]) / 2 / rise
    return Curvatures(values, vectors.T @ basis, np.ones(count), tilt)


def sketched_curvatures(probe: Probe, plane: Plane, step: float, gradients: int) -> Curvatures | None:
    """The extreme curvatures and the spread of the rest, by Lanczos's method at one gradient a step.

    Two calls along one direction come first. Where they find a solver's surface flat, that is the answer.
    """
    count = probe.dimension - 1
    direction = plane.across(probe.generic_direction())
    direction /= length(direction)
    ahead, behind = (probe(plane.u + np.outer([step, -step], direction)) - plane.value) / plane.slope
    bend, tilt = (ahead + behind) / step**2, abs(ahead - behind) / 2 / step * math.sqrt(count)
    if not math.isfinite(bend):
        return None
    if abs(plane.beta * bend) * count < (1e-6 if probe.g.cheap else 0.5):
        return Curvatures(np.array([bend]), direction[np.newaxis], np.array([float(count)]), tilt)
    if count <= gradients + 1:  # all of them take about as many calls
        return principal_curvatures(probe, plane, step)
    basis, images = [direction], []
    while True:
        _, gradient, _ = probe.differences(plane.u + step * basis[-1], None, probe.step)
        images.append(plane.across(gradient - plane.gradient) / plane.slope / step)
        if not np.isfinite(images[-1]).all():
            return None
        rest = images[-1] - np.array(basis).T @ (np.array(basis) @ images[-1])
        if len(basis) >= min(gradients, count) or abs(plane.beta) * length(rest) * math.sqrt(count) < 0.05:
            break
        basis.append(rest / length(rest))
    projected = np.array(basis) @ np.array(images).T
    values, vectors = np.linalg.eigh((projected + projected.T) / 2)
    return Curvatures(values, vectors.T @ np.array(basis), count * vectors[0] ** 2, tilt)
