"""Curvatures from points of the surface, after Der Kiureghian, Lin and Hwang (1987)."""

from collections.abc import Callable

import numpy as np

from rely.arrays import Matrix, Vector
from rely.methods.search.curvature import tangents
from rely.methods.search.plane import Plane

_ROUNDS = 40
_FARTHEST = 30.0


def fitted_curvatures(g: Callable[[Matrix], Vector], plane: Plane, tolerance: float) -> Matrix | None:
    """Of the half-parabolas through a point on either side of each tangent axis; None if one has none.

    The points lie β from the design point, but no less than 1 and no more than 3, and so see past noise.
    """
    distance = min(max(abs(plane.beta), 1.0), 3.0)
    basis = tangents(plane.alpha)
    heights = _crossings(g, plane.u + distance * np.vstack([basis, -basis]), plane, tolerance)
    return None if heights is None else (2 * heights / distance**2).reshape(2, -1)


def _crossings(g: Callable[[Matrix], Vector], feet: Matrix, plane: Plane, tolerance: float) -> Vector | None:
    """How far along α the surface lies from each foot: secant steps, and bisection where they stray."""
    count = len(feet)
    heights, steps, slopes = np.zeros(count), np.full(count, np.nan), np.full(count, plane.slope)
    last, safe, failing = np.full((3, count), np.nan)
    lines = np.arange(count)
    for _ in range(_ROUNDS):
        values = g(feet[lines] + np.outer(heights[lines], plane.alpha))
        if not np.isfinite(values).all():
            return None
        safe[lines[values > 0]] = heights[lines[values > 0]]
        failing[lines[values <= 0]] = heights[lines[values <= 0]]
        secants = (last[lines] - values) / steps[lines]
        slopes[lines] = np.where(np.isnan(secants), slopes[lines], np.maximum(secants, slopes[lines] / 10))
        target = heights[lines] + np.clip(values / slopes[lines], -3, 3)
        strays = (target - safe[lines]) * (target - failing[lines]) > 0
        target = np.where(strays, (safe[lines] + failing[lines]) / 2, target)
        steps[lines], heights[lines], last[lines] = target - heights[lines], target, values
        lines = lines[np.abs(steps[lines]) > tolerance]
        if not lines.size:
            return heights
        if np.abs(heights).max() > _FARTHEST:
            break
    return None
