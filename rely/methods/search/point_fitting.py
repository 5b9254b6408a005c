"""Curvatures from points of the surface, after Der Kiureghian, Lin and Hwang (1987)."""

from collections.abc import Callable

import numpy as np

from rely.arrays import Matrix, Vector
from rely.methods.search.curvature import Curvatures, tangents
from rely.methods.search.curvature_fitting import CurvatureFit
from rely.methods.search.misfit import misfit
from rely.methods.search.options import Search
from rely.methods.search.plane import Plane
from rely.methods.search.result import FormResult

_ROUNDS = 40
_FARTHEST = 30.0


def fit_points(
    g: Callable[[Matrix], Vector], point: FormResult, plane: Plane, search: Search
) -> CurvatureFit:
    """Half-parabolas through a point on either side of each tangent axis.

    The points lie β from the design point, but no less than 1 and no more than 3, and so see past noise.
    `g` and `plane` call the origin safe.
    """
    distance = min(max(abs(plane.beta), 1.0), 3.0)
    axes = _axes(plane, point.curvatures)
    tolerance = max(search.tolerance / 10, 2 * point.noise)
    heights = _crossings(g, plane.u + distance * np.vstack([axes, -axes]), plane, tolerance)
    if heights is None:
        return CurvatureFit(None)
    sides = (2 * heights / distance**2).reshape(2, -1)
    # The parabolas are exact at the fitting points, so they are checked well before them.
    return CurvatureFit(
        sides, 2 * point.noise / distance**2, misfit(g, plane, axes, sides, within=0.6 * distance)
    )


def _axes(plane: Plane, known: Curvatures | None) -> Matrix:
    """The principal ones, as far as the search has measured them.

    A sharp bend that lay across several axes would be counted once on each.
    """
    if known is None:
        return tangents(plane.alpha)
    leading = np.vstack([plane.alpha, known.directions[np.argsort(-np.abs(known.values))]])
    return np.asarray(np.linalg.qr(leading.T, mode="complete")[0].T[1:])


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
