"""Searches that ask only whether a point fails."""

import numpy as np

from rely.arrays import Matrix, Vector
from rely.methods.limit_state import LimitState
from rely.methods.search.probe import REACH, Probe

_RADII = (2.0, 4.0, 6.0, 9.0, 14.0, 22.0, REACH)


def scan(probe: Probe) -> list[Vector]:
    """Try ever larger spheres until a point fails. Returns the point of least g on each, the last first."""
    count = min(8 * probe.dimension, 64) if probe.g.cheap else min(probe.dimension, 4)
    lowest = []
    for radius in _RADII:
        directions = probe.rng.standard_normal((count, probe.dimension))
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        if probe.g.cheap and probe.dimension <= 100:
            directions = np.vstack([directions, np.eye(probe.dimension)])
        points = radius * np.vstack([directions, -directions])
        values = probe(points)
        if not np.isnan(values).all():
            lowest.append(points[np.nanargmin(values)])
            if np.nanmin(values) <= 0:
                break
    return lowest[::-1]


def towards_surface(probe: Probe, failure: Vector, *, beyond: bool = False) -> Vector:
    """A point just short of, or just beyond, the first crossing on the way to a failure point."""
    low, high = 0.0, 1.0
    for _ in range(2):
        shares = np.linspace(low, high, 6)
        failed = np.append(probe(np.outer(shares[1:-1], failure)) <= 0, True)
        low, high = shares[failed.argmax()], shares[failed.argmax() + 1]
    return (high if beyond else low or high / 2) * failure


def boundary(probe: Probe) -> LimitState:
    """The distance from u along its ray to the first failure point, at some 40 calls a point.

    It has the failure domain of g, and is as smooth as that domain's boundary even where g jumps or is flat.
    """

    def distance(u: Matrix) -> Vector:
        radii = np.linalg.norm(u, axis=1)
        rays = u / np.maximum(radii, 1e-300)[:, np.newaxis]
        spacing = np.minimum(1.5 * radii + 1, REACH) / 16
        high = np.full(len(u), np.nan)
        for station in range(1, 17):
            if (open_rays := np.flatnonzero(np.isnan(high))).size:
                reached = station * spacing[open_rays]
                high[open_rays] = np.where(
                    probe(rays[open_rays] * reached[:, np.newaxis]) <= 0, reached, np.nan
                )
        hit = np.flatnonzero(np.isfinite(high))
        for _ in range(26 if hit.size else 0):
            spacing /= 2
            middle = high[hit] - spacing[hit]
            high[hit] = np.where(probe(rays[hit] * middle[:, np.newaxis]) <= 0, middle, high[hit])
        return np.where(radii > 0, high - radii, 1.0)

    return LimitState(distance, probe.dimension, axes=probe.g.axes)
