"""Design points at a kink of the surface, where no single gradient is parallel to u."""

from collections.abc import Sequence

import numpy as np

from rely.arrays import Vector
from rely.methods.search.plane import Plane, length
from rely.methods.search.polyhedra import multipliers
from rely.methods.search.probe import Probe, within_reach

_ITERATIONS = 30
_SAME_FACE = 0.995


def corner(probe: Probe, start: Plane) -> Plane | None:
    """Keep a tangent plane for each face that meets at the kink, and step to their nearest common point.

    The point passes if it is on g = 0 and is a positive combination of the faces' normals, each of them
    measured beside it. The plane returned is normal to u.
    """
    tolerance = max(probe.search.tolerance, 1e-5)
    u, spread, damping, last_move = start.u, 0.05, 1.0, np.zeros(probe.dimension)
    faces = fresh = _distinct([_face(probe, u + spread * probe.generic_direction(), spread)])
    for iteration in range(_ITERATIONS):
        if not faces:
            return None
        alphas = np.array([face.alpha for face in faces])
        weights = multipliers(alphas, np.array([face.beta for face in faces]))
        if weights is None or not weights.any():
            return None
        faces = [face for face, weight in zip(faces, weights, strict=True) if weight > 0]
        move = within_reach(weights @ alphas) - u
        damping = damping / 2 if move @ last_move < -0.5 * (last_move @ last_move) else min(1.5 * damping, 1)
        # Short steps at first, to meet the other faces of this kink rather than those of another.
        longest = min(0.25 * 1.5**iteration, 2.0)
        u, last_move = u + damping * move / max(1.0, length(move) / longest), move
        value, slope = probe.at(u), min(face.slope for face in faces)
        measured = spread <= 0.02 and all(any(face is other for other in fresh) for face in faces)
        if measured and length(move) <= 10 * tolerance and abs(value) <= tolerance * slope:
            return Plane(u, value, -slope * u / length(u), kinked=len(faces) > 1)
        spread = min(max(length(move) / 2, 0.005), 0.2)
        sites = [u + spread * towards for towards in _into_faces(faces)]
        sites.append(u + spread / 20 * probe.generic_direction())
        fresh = _distinct([_face(probe, site, spread) for site in sites])
        faces = _distinct([*fresh, *faces])
    return None


def _face(probe: Probe, u: Vector, spread: float) -> Plane | None:
    value, gradient, kinked = probe.differences(u, None, spread / 1000)
    return Plane(u, value, gradient) if 0 < length(gradient) < np.inf and not kinked else None


def _into_faces(faces: Sequence[Plane]) -> list[Vector]:
    """For each face the direction in which it rises while the others stay level, so that it alone counts."""
    duals = -np.linalg.pinv(np.array([face.alpha for face in faces])).T
    return [dual / length(dual) for dual in duals]


def _distinct(faces: Sequence[Plane | None]) -> list[Plane]:
    kept: list[Plane] = []
    for face in faces:
        if face and all(face.alpha @ other.alpha < _SAME_FACE for other in kept):
            kept.append(face)
    return kept
