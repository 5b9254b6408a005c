"""Failure regions that matter, but lie where lines or importance samples hardly go."""

from typing import NamedTuple

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector
from rely.methods.limit_state import LimitState
from rely.methods.sampling.mixture import Mixture

SHARE = 0.1
"""Of the rare event's probability, from which a region matters."""
_ENOUGH_VISITS = 10
_MARGIN = 0.5
_DESCENTS = 6
_STEP = 1e-3
_MOST_VARIABLES = 300


class Sight(NamedTuple):
    """Where a sampler has looked."""

    density: Mixture
    """For lines, one centre at any distance in their direction."""
    samples: int
    lines: bool = False

    def misses(self, points: Matrix, beta: float) -> np.ndarray:
        """Which points lie well before the planes at `beta`, and where few samples come so far aside."""
        centres = self.density.centres
        lengths = np.maximum(np.linalg.norm(centres, axis=1), 1e-300)
        along = points @ centres.T / lengths
        aside = np.maximum((points**2).sum(axis=1, keepdims=True) - along**2, 0.0)
        if self.lines:
            distance, along = np.sqrt(aside), np.abs(along)
        else:
            distance = np.sqrt(aside + (along - lengths) ** 2)
        visits = self.samples * special.ndtr(-distance) @ self.density.weights
        return np.asarray((along.max(axis=1) < beta - _MARGIN) & (visits < _ENOUGH_VISITS))


def blind_spot(sight: Sight, pf: float, known: Matrix, g: LimitState | None) -> Vector | None:
    """A point of the rare event that is near enough to add `SHARE` to it, and that the samples miss.

    It is one of the `known` design points or, with a `g` that costs nothing, one that a short search finds.
    """
    rarer = min(pf, 1 - pf)
    beta, radius = -special.ndtri([rarer, SHARE * rarer])
    points = known[np.linalg.norm(known, axis=1) <= radius]
    if g and 1 < g.dimension <= _MOST_VARIABLES and np.isfinite(radius):
        signed = g if pf < 0.5 else LimitState(lambda u: -g(u), g.dimension)
        points = np.vstack([points, _failures_on_sphere(signed, radius)])
    missed = points[sight.misses(points, beta)]
    return missed[0] if len(missed) else None


def _failures_on_sphere(g: LimitState, radius: float) -> Matrix:
    """Try the axes, then the directions of steepest descent where g is furthest below its first plane."""
    axes = np.eye(g.dimension)
    origin = np.zeros((1, g.dimension))
    (at_origin,), (gradient,) = _planes(g, origin, axes)
    if not at_origin > 0:
        return origin[:0]
    points = radius * np.vstack([axes, -axes])
    values = g(points)
    with np.errstate(all="ignore"):
        lowest = np.argsort(values - points @ np.nan_to_num(gradient))[:_DESCENTS]
        _, gradients = _planes(g, points[lowest], axes)
        gradients /= np.abs(gradients).max(axis=1, keepdims=True)
        descents = -radius * gradients / np.linalg.norm(gradients, axis=1, keepdims=True)
    descents = descents[np.isfinite(descents).all(axis=1)]
    return np.vstack([descents[g(descents) <= 0] if len(descents) else descents, points[values <= 0]])


def _planes(g: LimitState, points: Matrix, axes: Matrix) -> tuple[Vector, Matrix]:
    """g and its forward differences at each point."""
    steps = _STEP * np.vstack([np.zeros(g.dimension), axes])
    values = g((points[:, np.newaxis] + steps).reshape(-1, g.dimension)).reshape(len(points), -1)
    with np.errstate(all="ignore"):
        return values[:, 0], (values[:, 1:] - values[:, :1]) / _STEP
