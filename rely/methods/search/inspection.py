"""A few more calls at a design point, to learn how far its probability can be trusted."""

import math

import numpy as np
from scipy import special

from rely.arrays import Matrix
from rely.diagnostics import Diagnostic, warning
from rely.methods.search.curvature import (
    Curvatures,
    curvature_step,
    principal_curvatures,
    sketched_curvatures,
)
from rely.methods.search.plane import Plane
from rely.methods.search.probe import REACH, Probe

_EXACT_UP_TO = 4
"""With more variables a sketch of the curvatures takes fewer calls than all of them."""
_DOUBTFUL_FACTOR = 3.0


def measure_curvatures(probe: Probe, plane: Plane) -> Curvatures | None:
    """None where they do not exist, or would drown in noise."""
    step = curvature_step(probe.search.step, probe.noise)
    blur = 3 * probe.noise / step**2 * math.sqrt(probe.dimension)
    if plane.kinked or probe.dimension == 1 or blur * plane.beta > 0.2:
        return None
    if probe.dimension <= _EXACT_UP_TO:
        return principal_curvatures(probe, plane, step)
    return sketched_curvatures(probe, plane, step, gradients=6 if probe.g.cheap else 3)


def is_saddle(plane: Plane, curvatures: Curvatures | None) -> bool:
    """Whether the surface bends inside the sphere of radius β, so that it has nearer points close by."""
    return curvatures is not None and 1 + plane.beta * curvatures.values[0] < -0.01


def is_crossed(probe: Probe, plane: Plane) -> bool:
    """Whether points behind the surface fail. They do not where g only touches 0."""
    depth = max(0.05, 3 * probe.tolerances(plane.beta)[0])
    return not probe.at(plane.u + (plane.gap + depth) * plane.alpha) > 0


def failures_elsewhere(probe: Probe, plane: Plane) -> Matrix:
    """Failure points that the tangent plane calls safe by far, those of least g first.

    They are tried at the distance where a design point would add a tenth to Pf: opposite the point and,
    for a formula, at its mirror images and on the axes.
    """
    radius = min(-float(special.ndtri(special.ndtr(-plane.beta) / 10)), REACH)
    directions = [-plane.alpha[np.newaxis]]
    if probe.g.cheap and 1 < probe.dimension <= 1000:
        axes = np.eye(probe.dimension)
        directions += [plane.alpha * (1 - 2 * axes[np.abs(plane.alpha) > 0.3]), axes, -axes]
    points = radius * np.vstack(directions)
    points = points[points @ plane.alpha < min(plane.beta / 2, plane.beta - 1)]
    values = probe(points)
    return np.asarray(points[np.argsort(values)[: np.count_nonzero(values <= 0)]])


def curvature_doubt(plane: Plane, curvatures: Curvatures | None) -> Diagnostic | None:
    """A warning if Hohenbichler and Rackwitz's second-order correction is large."""
    if curvatures is None:
        return None
    terms = np.maximum(1 + hazard(plane.beta) * curvatures.values, 0.05)
    if abs(curvatures.counts @ np.log(terms)) / 2 < math.log(_DOUBTFUL_FACTOR):
        return None
    message = (
        "the surface is strongly curved at the design point, so the first-order Pf may be off by more"
        f" than a factor of {_DOUBTFUL_FACTOR:g}"
    )
    return warning("curved-surface", message, hint="check it with SORM, LS or AUTO")


def hazard(beta: float) -> float:
    """φ(β)/Φ(−β)."""
    return math.sqrt(2 / math.pi) / float(special.erfcx(beta / math.sqrt(2)))
