"""The first-order reliability method."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Vector
from rely.diagnostics import AnalysisError, Diagnostic, error, note, warning
from rely.methods.limit_state import LimitState
from rely.methods.search import inspection
from rely.methods.search.curvature import Curvatures
from rely.methods.search.descent import descend, descend_along_rays
from rely.methods.search.messages import (
    MORE_POINTS,
    no_design_point,
    noise_warnings,
    restarted,
    ripple_warnings,
)
from rely.methods.search.options import Search
from rely.methods.search.plane import Plane, length
from rely.methods.search.probe import REACH, Probe, within_reach
from rely.methods.search.rays import scan, towards_surface
from rely.methods.search.result import FormResult

__all__ = ["FormResult", "form", "gradient_start"]

_DEFAULT = Search()
_SEARCH_NAMES = {
    "SQP": "sequential quadratic programming",
    "COBY": "COBYLA",
    "CORNER": "the search along kinks",
    "RAYS": "the search along rays",
}


@dataclass(frozen=True)
class _Candidate:
    plane: Plane
    optimiser: str
    curvatures: Curvatures | None = None
    plane_error: float = 0.0

    @property
    def beta(self) -> float:
        return self.plane.beta


def form(
    g: LimitState, start: Vector | None = None, search: Search = _DEFAULT, *, rng: Generator | None = None
) -> FormResult:
    """Find a design point, or raise AnalysisError.

    From the origin it is the nearest of the points met on the way. From another start it is the local
    one, and a nearer point draws a warning. Only ZMMM uses `rng`.
    """
    if not g.dimension:
        raise AnalysisError(error("no-design-point", "the limit state has no random variable"))
    start = np.zeros(g.dimension) if start is None else within_reach(start)
    if search.optimiser == "ZMMM":
        from rely.methods.search.trust_region import trust_region_search

        if found := trust_region_search(g, start, search, rng or np.random.default_rng(1)):
            return found
    return _Form(Probe(g, search), start).run()


def gradient_start(g: LimitState, search: Search) -> Vector:
    """The design point of g linearised at the origin; the origin itself where g is flat there."""
    origin = np.zeros(g.dimension)
    plane = Probe(g, search).linearise(origin)
    return within_reach(plane.beta * plane.alpha) if plane else origin


class _Form:
    """One search, with its fall-backs, its second looks and the doubts that they raise."""

    def __init__(self, probe: Probe, start: Vector) -> None:
        self.probe, self.search, self.start = probe, probe.search, start
        self.messages: dict[str, Diagnostic] = {}

    def run(self) -> FormResult:
        first = "SQP" if self.search.optimiser == "ZMMM" else self.search.optimiser
        best = self._descend(self.start, first) or self._fall_back()
        if self.search.inspect:
            best = self._local_minimum(best)
            if self._may_be_noise(best) and self.probe.adapt_to_noise(
                best.plane.u, best.plane.alpha, last=True
            ):
                self.messages.clear()
                best = self._local_minimum(self._descend(self.start) or self._fall_back())
            best = self._look_round(best)
        if best.optimiser != self.search.optimiser:
            message = f"{self.search.optimiser} did not converge; {_SEARCH_NAMES[best.optimiser]} took over"
            if (self.search.optimiser, best.optimiser) == ("NLPQ", "SQP"):
                message = "NLPQ did not converge within MIT1 and MIT2, and went on without these limits"
            elif (self.search.optimiser, best.optimiser) == ("HLRF", "SQP"):
                message = f"HLRF made too little progress, so {_SEARCH_NAMES['SQP']} finished the search"
            self._tell(note("fall-back", message))
        best = self._nearest_seen(best)
        best = replace(best, plane_error=inspection.plane_error(self.probe, best.plane, best.curvatures))
        for doubt in list(self._doubts(best)):
            self._tell(doubt)
        return self._result(best)

    def _descend(self, start: Vector, optimiser: str = "SQP") -> _Candidate | None:
        if optimiser == "RAYS":
            return self._along_rays(start)
        found = descend(self.probe, start, optimiser)
        return _Candidate(*found) if found else None

    def _fall_back(self) -> _Candidate:
        probe = self.probe
        flat = not probe.trail and not self.start.any() and np.isfinite(probe.origin or 0.0)
        if probe.origin == 0 and flat:
            message = "the origin lies on the surface and g has no slope there, so there is no tangent plane"
            raise AnalysisError(error("no-design-point", message, hint="use a sampling method"))
        for start in self._other_starts() if self.search.fall_back and self.search.restart else ():
            if found := self._descend(start):
                self._tell(restarted(flat))
                return found
        if self.search.fall_back and probe.nearest_failure is not None:
            if probe.g.cheap and not probe.noise and (found := self._along_rays(probe.nearest_failure)):
                return found
            if probe.dimension <= 20 and (found := self._descend(probe.nearest_failure, "COBY")):
                return found
        raise AnalysisError(*noise_warnings(probe), no_design_point(probe))

    def _other_starts(self) -> Iterator[Vector]:
        probe = self.probe
        if self.start.any():
            yield np.zeros(probe.dimension)
        elif not probe.trail:
            yield probe.generic_direction()
        lowest = scan(probe) if probe.nearest_failure is None else []
        if probe.nearest_failure is not None:
            yield towards_surface(probe, probe.nearest_failure)
        yield from lowest[-1:]
        if probe.g.cheap:
            yield from (2 * probe.generic_direction() for _ in range(3))

    def _along_rays(self, failure: Vector) -> _Candidate | None:
        found = descend_along_rays(self.probe, failure)
        return _Candidate(found, "RAYS") if found else None

    def _local_minimum(self, point: _Candidate) -> _Candidate:
        """Measure the curvatures, and slide off a saddle to either side."""
        probe = self.probe
        for _ in range(4):
            point = replace(point, curvatures=inspection.measure_curvatures(probe, point.plane))
            plane, curvatures = point.plane, point.curvatures
            if curvatures and curvatures.tilt > 0.02 and probe.adapt_to_noise(plane.u, plane.alpha):
                point = self._descend(plane.u) or self._fall_back()
                continue
            if not curvatures or not inspection.is_saddle(plane, curvatures):
                break
            aside = max(plane.beta / 3, 0.3) * curvatures.directions[0]
            sides = [self._descend(plane.u + side * aside) for side in (1, -1)[: 1 + probe.g.cheap]]
            nearer = [side for side in sides if side and side.beta < point.beta - 1e-4]
            if not nearer:
                break
            message = (
                f"the search first reached a saddle point at beta {probe.sign * point.beta:.4f} and left it"
                " for a nearer point; there is likely another design point on its other side"
            )
            self._tell(warning("several-design-points", message, hint=MORE_POINTS))
            point = min(nearer, key=lambda side: side.beta)
        return point

    def _may_be_noise(self, best: _Candidate) -> bool:
        """Ripples pass for a kink, for strong curvature or for a hard search."""
        plane, curvatures = best.plane, best.curvatures
        factor = np.exp(min(abs(inspection.curvature_error(plane, curvatures)), 10))
        curved = inspection.is_saddle(plane, curvatures) or factor > inspection.STRONGLY_CURVED
        return bool(self.messages.keys() - {"fall-back"} or plane.kinked or curved)

    def _look_round(self, best: _Candidate) -> _Candidate:
        probe = self.probe
        if not self.search.look_round:
            return best
        for failure in inspection.failures_elsewhere(probe, best.plane)[:3]:
            other = self._descend(towards_surface(probe, failure)) if probe.g.cheap else None
            if other is None:
                message = f"a point in another direction, at a distance of {length(failure):.3g},"
                self._tell(warning("several-design-points", f"{message} {self._fails} too", hint=MORE_POINTS))
            elif length(other.plane.u - best.plane.u) > 0.5:
                best = self._better(best, other)
        return best

    def _nearest_seen(self, best: _Candidate) -> _Candidate:
        """Search again from a failure point that was met nearer to the origin than the design point."""
        for _ in range(3 if self.search.fall_back and not self.start.any() else 0):
            failure = self._nearer_failure(best)
            if failure is None:
                break
            other = self._descend(towards_surface(self.probe, failure))
            if self.probe.g.cheap and not (other and other.beta <= length(failure) + 0.01):
                other = self._along_rays(failure)
            if not other or other.beta > best.beta - 0.01:
                break
            best = self._better(best, other)
        return best

    def _better(self, best: _Candidate, other: _Candidate) -> _Candidate:
        if other.beta < best.beta - 1e-3 and not self.start.any():
            best, other = self._local_minimum(other) if self.search.inspect else other, best
        if special.log_ndtr(-other.beta) > special.log_ndtr(-best.beta) - np.log(20):
            message = f"there is another design point, at beta {self.probe.sign * other.beta:.4f}"
            self._tell(warning("several-design-points", f"{message}, which Pf leaves out", hint=MORE_POINTS))
        return best

    def _nearer_failure(self, best: _Candidate) -> Vector | None:
        failure, margin = self.probe.nearest_failure, 0.02 + 2 * self.probe.tolerances(best.beta)[0]
        return failure if failure is not None and length(failure) < best.beta - margin else None

    def _doubts(self, best: _Candidate) -> Iterator[Diagnostic]:
        probe, plane = self.probe, best.plane
        sampling = "check Pf with a sampling method or AUTO"
        yield from noise_warnings(probe)
        if (failure := self._nearer_failure(best)) is not None:
            message = f"a point at a distance of {length(failure):.4g} {self._fails}, so this design point"
            yield warning("nearer-failure", f"{message} is only a local one", hint=MORE_POINTS)
        if plane.kinked:
            flaw = "jumps or is flat" if best.optimiser == "RAYS" else "has a kink"
            message = f"g {flaw} at the design point, so a tangent plane may describe the surface badly"
            yield warning("kink", message, hint=sampling)
        if inspection.is_saddle(plane, best.curvatures):
            message = "the surface bends inside the sphere of radius beta, so it has nearer points close by"
            yield warning("saddle-point", message, hint=sampling)
        elif doubt := inspection.curvature_doubt(best.plane_error):
            yield doubt
        if self.search.inspect and not probe.noise and self._may_be_noise(best):
            yield from ripple_warnings(probe, plane)
        unverified = self.search.inspect and not plane.kinked
        if unverified and not inspection.is_crossed(probe, plane):
            message = "g returns to its sign close behind the design point, so Pf may be far off"
            yield warning("thin-domain", message, hint=sampling)

    @property
    def _fails(self) -> str:
        return "fails" if self.probe.sign > 0 else "is safe, unlike the origin,"

    def _tell(self, message: Diagnostic) -> None:
        self.messages.setdefault(message.code, message)

    def _result(self, best: _Candidate) -> FormResult:
        probe, plane = self.probe, best.plane
        beta, alpha = plane.beta, plane.alpha
        if plane.misalignment > self.search.tolerance and beta > 0.1:
            # β·α would leave a curved surface, so the point moves along the normal alone.
            u = plane.u + plane.gap * alpha
            beta, alpha = length(u), u / length(u)
        if abs(beta) > REACH:
            raise AnalysisError(no_design_point(probe))
        return FormResult(
            u=beta * alpha + 0.0,
            beta=probe.sign * beta + 0.0,
            alpha=probe.sign * alpha + 0.0,
            gradient=probe.sign * plane.gradient,
            history=tuple(probe.sign * plane.beta for plane in probe.trail),
            diagnostics=tuple(self.messages.values()),
            optimiser=best.optimiser,
            smooth=not plane.kinked,
            noise=probe.noise,
            curvatures=best.curvatures,
            plane_error=best.plane_error,
        )
