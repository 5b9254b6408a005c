"""What a search says about its own troubles."""

from collections.abc import Iterator

import numpy as np

from rely.diagnostics import Diagnostic, error, note, warning
from rely.methods.search.noise import ripple_level
from rely.methods.search.plane import Plane, length
from rely.methods.search.probe import REACH, Probe

MORE_POINTS = "MDP finds all design points, and IS DSPT CDB then samples around them"


def restarted(flat: bool) -> Diagnostic:
    if not flat:
        return note("restart", "the search failed from its start, and succeeded from another")
    message = (
        "g has no slope at the origin, so the search started elsewhere;"
        " such a limit state often has several design points, and Pf counts one"
    )
    return warning("zero-gradient", message, hint=MORE_POINTS)


def noise_warnings(probe: Probe) -> Iterator[Diagnostic]:
    widened = f"the search took central differences with a step of {probe.step:.2g}"
    if probe.unresolved:
        names = ", ".join(probe.unresolved[:8]) + (", …" if len(probe.unresolved) > 8 else "")
        message = f"a step of {probe.search.step:g} in {names} did not change g; {widened}"
        hint = "let the solver print more digits, or use OPTA ZMMM"
        yield warning(
            "coarse-output", f"{message}, and beta is uncertain by {2 * probe.noise:.1g}", hint=hint
        )
    elif probe.noise:
        message = f"g is noisy or rounded, by about {probe.noise:.2g} in beta; {widened}"
        yield warning("noise", message, hint="OPTA ZMMM averages the noise out")


def ripple_warnings(probe: Probe, plane: Plane) -> Iterator[Diagnostic]:
    if ripple_level(probe, plane.u, plane.u / length(plane.u) if plane.u.any() else plane.alpha):
        message = "g ripples round the design point; if that is noise, the point sits in one of its dents"
        yield warning("noise", message, hint="OPTA ZMMM averages the noise out")


def no_design_point(probe: Probe) -> Diagnostic:
    if probe.nearest_failure is None and probe.origin is not None and not np.isnan(probe.origin):
        kind, size = ("failure", "0") if probe.sign > 0 else ("safe", "1")
        message = f"there is no design point: none of {probe.calls} points tried lies in the {kind} domain"
        hint = f"check the sign of g and the variables' bounds; Pf may be {size}, or |beta| above {REACH:g}"
        return error("no-failure-found", message, hint=hint)
    message = "no search reached a point that lies on g = 0 and is parallel to the gradient"
    if probe.origin is not None and np.isnan(probe.origin):
        message += "; g has no value at the origin, where the variables have their medians"
    elif probe.nearest_failure is not None:
        message += f"; g changes its sign within a distance of {length(probe.nearest_failure):.4g}"
    hint = "try a start of your own (VAR VAL with SPNT USE), OPTA ZMMM, or a sampling method such as SUBS"
    return error("no-design-point", message, hint=hint)
