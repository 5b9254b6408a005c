"""How far a surface has left its paraboloid where failure is still likely."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector
from rely.methods.search.paraboloid import hazard
from rely.methods.search.plane import Plane, length

_STATIONS = np.arange(0.125, 3, 0.25)
"""Along half an axis, in standard deviations of the failure points."""
_WEIGHTS = special.softmax(-(_STATIONS**2) / 2)
_PROBED = math.sqrt(3)
"""The outer nodes of three-point Gauss-Hermite."""


def misfit(
    g: Callable[[Matrix], Vector], plane: Plane, axes: Matrix, curvatures: Matrix, *, within: float = math.inf
) -> float:
    """A rough ln(Pf / the paraboloid's Pf), from one call on either side of each axis; NaN if one failed.

    `g` and `plane` call the origin safe. `curvatures` has one row, or one for each side of the axes. The
    gap between surface and paraboloid is measured no farther aside than `within`, and taken to grow
    with the fourth power of the offset.
    """
    beta = length(plane.u)
    sides = np.broadcast_to(curvatures, (2, len(axes)))
    spreads = np.maximum(1 + hazard(beta) * sides, 0.3) ** -0.5
    offsets = np.minimum(_PROBED * spreads, within)
    aside = (offsets * [[1], [-1]])[..., np.newaxis] * axes
    points = plane.u + aside + (offsets**2 * sides / 2)[..., np.newaxis] * plane.alpha
    gaps = (g(points.reshape(-1, len(plane.u))).reshape(2, -1) - plane.value) / plane.slope
    if not np.isfinite(gaps).all():
        return math.nan
    growth = np.minimum((spreads / offsets)[..., np.newaxis] * _STATIONS, _PROBED) ** 4
    logs = special.log_ndtr(-beta - np.clip(gaps, -1e3, 1e3)[..., np.newaxis] * growth) - special.log_ndtr(
        -beta
    )
    factors = np.average(np.exp(np.clip(logs, -50, 50)) @ _WEIGHTS, axis=0, weights=spreads)
    return float(np.log(factors).sum())
