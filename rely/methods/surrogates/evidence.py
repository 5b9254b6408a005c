"""What the fitted points say about how far a surface can be trusted."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rely.arrays import Matrix, Vector

POOR_FIT = 0.01
"""A share of the variance; the error is then a tenth of the standard deviation."""
_EXACT_FIT = 1e-5
_NEAR_LIMIT = 20
_OUTLINE = 60


@dataclass(frozen=True)
class Evidence:
    points: int
    r2: float
    """The share of the values' variance that the surface explains."""
    loo_error: float | None
    """The mean square error at points left out of the fit, as a share of that variance.

    None if no point can be left out.
    """
    error_near_limit: float | None
    """The root mean square of the same errors at the points nearest to g = 0, in the units of g."""
    centre: Vector
    outline: Matrix
    """The outermost points."""

    @classmethod
    def gather(cls, points: Matrix, values: Vector, residuals: Vector, left_out: Vector) -> Evidence:
        variance, checked = float(values.var()), np.isfinite(left_out)
        overall = near_limit = None
        if checked.any():
            errors = left_out[checked][np.argsort(np.abs(values[checked]))]
            overall = float(np.mean(errors**2)) / variance
            near_limit = float(np.sqrt(np.mean(errors[:_NEAR_LIMIT] ** 2)))
        centre = points.mean(axis=0)
        by_value, by_distance = np.argsort(values), np.argsort(np.linalg.norm(points - centre, axis=1))
        extremes = (by_value[:_OUTLINE], by_value[-_OUTLINE:], by_distance[-2 * _OUTLINE :])
        outer = np.unique(np.concatenate([*extremes, points.argmin(axis=0), points.argmax(axis=0)]))
        r2 = 1 - float(np.mean(residuals**2)) / variance
        return cls(len(values), r2, overall, near_limit, centre, points[outer].round(4))

    def beyond(self, u: Vector) -> float:
        """How far u lies past the last fitted point, on the way from their centre to u."""
        distance = float(np.linalg.norm(u - self.centre))
        if not distance:
            return 0.0
        return distance - float(((self.outline - self.centre) @ (u - self.centre)).max()) / distance

    def gap(self, u: Vector) -> float:
        """The distance to the nearest of the points that are kept, and of their centre."""
        return float(np.linalg.norm(np.vstack([self.outline, self.centre]) - u, axis=1).min())

    @property
    def is_pattern(self) -> bool:
        """Whether the points give an axis three values at most, or lie on one sphere about their centre.

        Their leave-one-out error can then be 0 for a function that is nothing like the surface.
        """
        radii = np.linalg.norm(self.outline - self.centre, axis=1)
        spherical = np.ptp(radii[radii > radii.max() / 100]) <= radii.max() / 100
        return bool(spherical or min(len(np.unique(column)) for column in self.outline.T) <= 3)

    @property
    def is_exact(self) -> bool:
        """Whether scattered points, each left out in turn, are met to 0.3 % of the standard deviation."""
        return self.loo_error is not None and self.loo_error <= _EXACT_FIT and not self.is_pattern

    def short_of(self, reach: float) -> float:
        """By how much the points fail to cover −reach to reach, on the worst axis."""
        return float(max(reach - self.outline.max(axis=0).min(), reach + self.outline.min(axis=0).max()))
