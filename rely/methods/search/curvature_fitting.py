"""The paraboloid with the principal curvatures of a design point, and how well it fits."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.methods.search.curvature import curvature_step, principal_curvatures
from rely.methods.search.misfit import misfit
from rely.methods.search.options import Search
from rely.methods.search.plane import Plane
from rely.methods.search.result import FormResult

_LARGEST_TURN = 0.05
"""Of the normal over one difference step, in radians."""


class CurvatureFit(NamedTuple):
    curvatures: Matrix | None
    """One row, or one for each side of the axes; None if g failed."""
    blur: float = 0.0
    """What noise adds to each."""
    misfit: float = 0.0
    """A rough measure of the paraboloid's error in ln Pf; NaN if g failed."""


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
    values = found.values[np.newaxis]
    return CurvatureFit(values, 2 * point.noise / step**2, misfit(g, plane, found.directions, values))
