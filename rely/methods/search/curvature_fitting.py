"""The paraboloid with the principal curvatures of a design point, and how well it fits."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.methods.search.curvature import Curvatures, curvature_step, principal_curvatures
from rely.methods.search.inspection import hazard
from rely.methods.search.options import Search
from rely.methods.search.plane import Plane, length
from rely.methods.search.result import FormResult

_LARGEST_TURN = 0.05
"""Of the normal over one difference step, in radians."""


class CurvatureFit(NamedTuple):
    curvatures: Matrix | None
    """One row; None if g failed."""
    blur: float = 0.0
    """What noise adds to each."""
    misfit: float = 0.0
    """A rough measure of the paraboloid's error in ln Pf."""


def fit_curvatures(
    g: Callable[[Matrix], Vector], point: FormResult, plane: Plane, search: Search
) -> CurvatureFit:
    """`g` and `plane` call the origin safe. It takes about n² + 3n calls."""
    step = curvature_step(search.step, point.noise)
    if not point.noise:
        sharpest = float(np.abs(point.curvatures.values).max()) if point.curvatures else 0.0
        if step * sharpest > _LARGEST_TURN:
            step = max(_LARGEST_TURN / sharpest, search.step / 4)
        # Second differences magnify what is left of g at the point, and the tilt of a forward gradient.
        shifts = min(search.step, step) * np.eye(len(plane.u))
        values = g(np.vstack([plane.u, plane.u + shifts, plane.u - shifts]))
        gradient = np.subtract(*values[1:].reshape(2, -1)) / (2 * shifts[0, 0])
        if not (np.isfinite(values).all() and gradient.any()):
            return CurvatureFit(None)
        plane = Plane(plane.u, float(values[0]), gradient)
    found = principal_curvatures(g, plane, step)
    if found is None:
        return CurvatureFit(None)
    return CurvatureFit(found.values[np.newaxis], 2 * point.noise / step**2, _misfit(g, plane, found))


def _misfit(g: Callable[[Matrix], Vector], plane: Plane, curvatures: Curvatures) -> float:
    """Three-point Gauss-Hermite along each principal axis, of what the gap to the surface does to Pf."""
    rate = hazard(length(plane.u))
    offsets = np.sqrt(3 / np.maximum(1 + rate * curvatures.values, 0.3))[:, np.newaxis]
    lifted = plane.u + offsets**2 * curvatures.values[:, np.newaxis] / 2 * plane.alpha
    aside = offsets * curvatures.directions
    gaps = (g(np.vstack([lifted + aside, lifted - aside])) - plane.value) / plane.slope
    factors = 2 / 3 + np.exp(np.minimum(-rate * gaps, 10)).reshape(2, -1).sum(axis=0) / 6
    return abs(float(np.log(factors).sum())) if np.isfinite(gaps).all() else math.inf
