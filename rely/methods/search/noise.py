"""Tells noise and rounding in a limit state from curvature and kinks."""

from collections.abc import Callable

import numpy as np

from rely.arrays import Matrix, Vector

_STATIONS = np.array([0.0413, 0.1372, 0.2094, 0.4159, 0.5331, 0.6177, 0.8489, 1.0])
"""Uneven, so that no ripple and no staircase falls into step with them."""
_WIDEST = 2.0


def noise_level(g: Callable[[Matrix], Vector], u: Vector, direction: Vector, span: float) -> float:
    """The scatter of g about a smooth curve, or 0 if there is no more than the rounding of its last bits.

    After Moré and Wild (2011): the misfit of a smooth function falls fast with the degree of a polynomial
    along a short line, and that of noise does not. A kink or a jump spoils one side of u only, so the
    quieter side counts. The line grows until it resolves rounded values.
    """
    stations = np.concatenate([-_STATIONS, _STATIONS])
    while True:
        values = g(u + np.outer(span * stations, direction))
        if not np.isfinite(values).all():
            return 0.0
        if len(set(values.tolist())) > (6 if span < _WIDEST else 3):
            break
        if span >= _WIDEST:
            return 0.0
        span = min(5 * span, _WIDEST)
    spread, size = float(np.ptp(values)), float(np.abs(values).max())
    sides = ((values - values[0]) / spread).reshape(2, -1).T
    scatter = _misfit(sides, 2)
    if (_misfit(sides, 5) <= 0.03 * scatter).any() or scatter.min() < 1e-6:
        return 0.0
    level = spread * float(scatter.mean() if scatter.max() < 4 * scatter.min() else scatter.min())
    return level if level > 1e-14 * size else 0.0


def ripple_level(g: Callable[[Matrix], Vector], u: Vector, direction: Vector) -> float:
    """Like `noise_level`, for waves so long that differences resolve them; 0 unless both sides have them."""
    values = g(u + np.outer(np.concatenate([-_STATIONS, _STATIONS]), direction))
    if not 0 < (spread := float(np.ptp(values))) < np.inf:
        return 0.0
    sides = ((values - values[0]) / spread).reshape(2, -1).T
    scatter = _misfit(sides, 2)
    wavy = (_misfit(sides, 4) > 0.3 * scatter).all() and 1e-5 < scatter.max() < min(4 * scatter.min(), 0.05)
    return spread * float(scatter.mean()) if wavy else 0.0


def _misfit(sides: Matrix, degree: int) -> Vector:
    basis = np.vander(2 * _STATIONS - 1, degree + 1)
    residuals = sides - basis @ np.linalg.lstsq(basis, sides)[0]
    return np.asarray(np.sqrt((residuals**2).sum(axis=0) / (len(_STATIONS) - degree - 1)))
