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
from rely.methods.search.misfit import misfit
from rely.methods.search.paraboloid import hazard
from rely.methods.search.plane import Plane
from rely.methods.search.probe import REACH, Probe

_EXACT_UP_TO = 4
"""With more variables a sketch of the curvatures takes fewer calls than all of them."""
DOUBTFUL_FACTOR = 1.5
"""Within this, a first-order Pf is not called wrong."""
STRONGLY_CURVED = 3.0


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
    """Whether g still fails so far behind the surface that only a third of Pf lies beyond."""
    depth = max(min(math.log(3) / hazard(plane.beta), 0.5), 3 * probe.tolerances(plane.beta)[0])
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


def curvature_error(plane: Plane, curvatures: Curvatures | None) -> float:
    """A rough ln(Pf / Φ(−β)): Hohenbichler and Rackwitz's second-order correction."""
    if curvatures is None:
        return 0.0
    terms = np.maximum(1 + hazard(plane.beta) * curvatures.values, 0.05)
    return -float(curvatures.counts @ np.log(terms)) / 2


def plane_error(probe: Probe, plane: Plane, curvatures: Curvatures | None) -> float:
    """The same, and unless that is large already, with what two calls on each axis add to it."""
    error = curvature_error(plane, curvatures)
    if curvatures is None or abs(error) > math.log(STRONGLY_CURVED):
        return error
    beyond = misfit(probe, plane, curvatures.directions, curvatures.values[np.newaxis])
    return error if math.isnan(beyond) else error + beyond


def curvature_doubt(error: float) -> Diagnostic | None:
    """A warning if the plane's error in ln Pf is large."""
    if abs(error) < math.log(DOUBTFUL_FACTOR):
        return None
    factor = STRONGLY_CURVED if abs(error) > math.log(STRONGLY_CURVED) else DOUBTFUL_FACTOR
    message = (
        "the surface is curved round the design point, so the first-order Pf may be off by more"
        f" than a factor of {factor:g}"
    )
    return warning("curved-surface", message, hint="check it with SORM, LS or AUTO")
