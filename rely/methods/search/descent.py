"""From one start to the nearest local design point, and the test that it must pass."""

import math
from dataclasses import replace

from rely.arrays import Vector
from rely.methods.search.corners import corner
from rely.methods.search.inspection import is_saddle, measure_curvatures
from rely.methods.search.optimisers import OPTIMISERS, sqp
from rely.methods.search.options import Search
from rely.methods.search.plane import Plane
from rely.methods.search.probe import Probe
from rely.methods.search.rays import boundary

_MISALIGNMENT = 0.03
"""What is tolerated when an optimiser can do no better. It changes β by less than 0.001."""
_SURE_GAP = 1e-5


def is_design_point(probe: Probe, plane: Plane) -> bool:
    """On g = 0, parallel to the gradient, and on the side of the failure domain that faces the origin."""
    gap, misalignment = probe.tolerances(plane.beta)
    return (
        abs(plane.gap) <= max(gap, 1e-8)
        and plane.misalignment <= max(misalignment, _MISALIGNMENT * min(abs(plane.beta), 1.0))
        and not faces_away(probe, plane)
    )


def faces_away(probe: Probe, plane: Plane) -> bool:
    """Whether the tangent plane calls the origin failed although it is safe."""
    return plane.beta < -probe.tolerances(plane.beta)[0] and probe.origin is not None and probe.origin > 0


def descend(probe: Probe, start: Vector, optimiser: str) -> tuple[Plane, str] | None:
    """A design point, and the name of the search that reached it. Each search takes over from the last."""
    plane = probe.linearise(start)
    if plane is None:
        return None
    if optimiser == "CORNER":
        return (kink, optimiser) if (kink := corner(probe, plane)) else None
    plane = OPTIMISERS[optimiser](probe, plane)
    if not probe.converged(plane) and not (optimiser == "COBY" and is_design_point(probe, plane)):
        plane, optimiser = sqp(probe, plane), "SQP"
    # More effort does not pay where g levels out far above 0.
    if not is_design_point(probe, plane) and not probe.converged(plane) and abs(plane.gap) < 10:
        plane = _with_better_gradients(probe, plane)
        stalled = not is_design_point(probe, plane) and probe.search.fall_back
        if (stalled or plane.kinked) and not probe.noise and (kink := corner(probe, plane)):
            plane, optimiser = kink, "CORNER"
    return (plane, optimiser) if is_design_point(probe, plane) and not _is_foothill(probe, plane) else None


def _is_foothill(probe: Probe, plane: Plane) -> bool:
    """Whether g keeps its sign well beyond the tangent plane's root.

    For a steep exponential, g over its slope is small everywhere, however far away the surface is.
    """
    if abs(plane.gap) < _SURE_GAP or probe.noise or plane.kinked:
        return False
    reach = math.copysign(max(5 * abs(plane.gap), 3 * probe.search.tolerance), plane.gap)
    return 0 < probe.at(plane.u + reach * plane.alpha) / plane.value < 1


def descend_along_rays(probe: Probe, failure: Vector) -> Plane | None:
    """A design point from the signs of g alone. It counts as kinked unless g's own gradient confirms it."""
    rays = Probe(boundary(probe), Search(central=True))
    found = descend(rays, failure, "SQP")
    if found and (bent := measure_curvatures(rays, found[0])) and is_saddle(found[0], bent):
        found = descend(rays, found[0].u + max(found[0].beta / 3, 0.3) * bent.directions[0], "SQP")
    if found is None:
        return None
    own = probe.linearise(found[0].u)
    if (
        own
        and not own.kinked
        and is_design_point(probe, own)
        and own.slope * probe.step < (probe.origin or 0) / 5
    ):
        return own
    return replace(found[0], kinked=True)


def _with_better_gradients(probe: Probe, plane: Plane) -> Plane:
    if not probe.adapt_to_noise(plane.u, plane.alpha) and probe.central:
        return plane
    probe.central = True
    again = probe.linearise(plane.u, plane.value)
    return sqp(probe, again) if again else replace(plane, kinked=True)
