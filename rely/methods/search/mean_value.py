"""The limit state linearised at one given point, with no search."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from scipy import special

from rely.arrays import Vector
from rely.diagnostics import AnalysisError, Diagnostic, error, note, warning
from rely.methods.limit_state import LimitState
from rely.methods.search.inspection import DOUBTFUL_FACTOR
from rely.methods.search.messages import noise_warnings
from rely.methods.search.options import Search
from rely.methods.search.paraboloid import hazard
from rely.methods.search.plane import Plane
from rely.methods.search.probe import REACH, Probe


@dataclass(frozen=True)
class Linearisation:
    plane: Plane
    step: float
    central: bool
    """With `step`, the differences that were taken, which widen where g is rounded."""
    diagnostics: tuple[Diagnostic, ...]

    @property
    def pf(self) -> float:
        return float(special.ndtr(-self.plane.beta))


def linearise(g: LimitState, at: Vector, search: Search, *, verify: bool) -> Linearisation:
    """With `verify`, one more call tells whether the plane's design point is anywhere near the surface."""
    probe = Probe(g, search)
    found = probe.linearise(at)
    if found is None:
        message = "g has no slope or no value at the point where it is linearised"
        hint = "choose another point with SPNT, or use FORM, which moves away by itself"
        raise AnalysisError(*noise_warnings(probe), error("zero-gradient", message, hint=hint))
    plane = Plane(at, probe.sign * found.value, probe.sign * found.gradient)
    doubts = (*noise_warnings(probe), *(_verdict(g, plane) if verify else ()))
    return Linearisation(plane, probe.step, probe.central, doubts)


def _verdict(g: LimitState, plane: Plane) -> Iterator[Diagnostic]:
    hint = "FORM iterates to the design point"
    if abs(plane.beta) > REACH:
        message = f"the linearised g reaches 0 only at a distance of {abs(plane.beta):.3g}"
        raise AnalysisError(error("no-design-point", f"{message}, which gives no probability", hint=hint))
    gap = abs(g.at(plane.beta * plane.alpha)) / plane.slope
    if gap * hazard(abs(plane.beta)) < math.log(DOUBTFUL_FACTOR):
        yield note(
            "linear-estimate", "Pf comes from one gradient, and is exact only for a linear g", hint=hint
        )
    else:
        miss = f"misses the surface by about {gap:.2g} in beta" if math.isfinite(gap) else "has no value of g"
        yield warning("linear-estimate", f"g is not linear: the estimated design point {miss}", hint=hint)
