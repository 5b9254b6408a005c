"""ZMMM: the search of Zou, Mahadevan, Mourelatos and Meernik (2002), in the form that STAND gives it."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.diagnostics import Diagnostic, note, warning
from rely.methods.designs import optimal_latin_hypercube
from rely.methods.limit_state import LimitState
from rely.methods.search import inspection
from rely.methods.search.curvature import principal_curvatures
from rely.methods.search.messages import MORE_POINTS
from rely.methods.search.moving_squares import LocalFit, least_points, local_fit
from rely.methods.search.noise import noise_level
from rely.methods.search.optimisers import sqp
from rely.methods.search.options import Search
from rely.methods.search.plane import Plane, length
from rely.methods.search.probe import REACH, Probe, within_reach
from rely.methods.search.result import FormResult

_FIRST_HALF_WIDTH = 3.0
_LEAST_HALF_WIDTH = 0.02
_AVERAGED = 0.3
"""The standard error of β that is aimed at, as a share of the noise."""
_DOUBTFUL_ERROR = 0.03
_QUIET = 0.05
"""Below this noise, single calls can tell how far the surface is from its plane."""


def trust_region_search(g: LimitState, start: Vector, search: Search, rng: Generator) -> FormResult | None:
    """Find the design point of local response surfaces, in a box that follows it and shrinks.

    The box stays wide enough for the slope to stand out of the noise. None if it does not settle.
    """
    region = _Region(Probe(g, search), start, rng)
    history: list[float] = []
    for iteration in range(1, search.first_limit + 1):
        fit = region.advance()
        if fit is None:
            break
        plane = Plane(fit.centre, fit.value, fit.gradient)
        history.append(region.probe.sign * plane.beta)
        g.log(f"iteration {iteration}: beta {history[-1]:.6f}, box half-width {region.half_width:.3g}")
        if region.settled(fit, last=iteration == search.first_limit):
            return region.result(fit, history)
    return None


class _Region:
    """The box, and all values so far, divided by a typical one."""

    def __init__(self, probe: Probe, start: Vector, rng: Generator) -> None:
        self.probe, self.rng = probe, rng
        self.centre, self.half_width = start, _FIRST_HALF_WIDTH
        self.u, self.values, self.scale = np.empty((0, probe.dimension)), np.empty(0), 0.0
        self.noise: float | None = None
        """In the units of `values`; it is measured at the first point that falls inside the box."""
        self.outside, self.move, self.at_centre = 0, math.inf, math.nan
        # STAND quarters the volume, which with many variables would hardly shorten a side.
        self.shrink = min(max(0.25 ** (1 / probe.dimension), 0.5), 0.7)

    def advance(self) -> LocalFit | None:
        """One iteration. Gives the fit about the new centre; None where g has no slope or no values."""
        dimension = self.probe.dimension
        count = max(4 * dimension, 12)
        for _ in range(4):
            cube = optimal_latin_hypercube(count, dimension, self.rng)
            self._evaluate(self.centre + self.half_width * (2 * cube - 1))
            if self._within(self.centre, 1.0).sum() >= least_points(dimension):
                break
            self.half_width *= self.shrink  # runs have failed
        else:
            return None
        near = self._within(self.centre, 1.25)
        target, inside = self._target(self.u[near], self.values[near])
        self.move, self.centre = length(target - self.centre), within_reach(target)
        self.at_centre = float(self._evaluate(self.centre[np.newaxis])[0])
        near = np.append(near, np.ones(len(self.u) - len(near), dtype=bool))
        fit = local_fit(self.u[near], self.values[near], self.centre, self.half_width)
        if not 1e-12 < length(fit.gradient) < math.inf or length(self.centre) >= REACH - 1e-6:
            return None
        self._resize(fit, inside)
        return fit

    def settled(self, fit: LocalFit, *, last: bool) -> bool:
        """Whether the centre is a design point, of the fit and of g itself, as far as the noise can tell."""
        plane, tolerance = Plane(fit.centre, fit.value, fit.gradient), self.probe.search.tolerance
        noise = (self.noise or 0.0) / plane.slope
        blur = abs(plane.beta) * fit.gradient_error / plane.slope
        return (
            not self.outside
            and fit.scatter / plane.slope <= 3 * max(noise, tolerance)
            and abs(self.at_centre) / plane.slope <= 3 * noise + tolerance
            and max(self.move, plane.error) <= max(math.sqrt(tolerance), min(3 * blur, 0.5))
            and _error(fit) <= (0.1 if last else max(tolerance, min(_AVERAGED * noise, _DOUBTFUL_ERROR)))
            and (plane.beta > -3 * noise - tolerance or not self.probe.origin)
        )

    def result(self, fit: LocalFit, history: list[float]) -> FormResult:
        plane, sign = Plane(fit.centre, fit.value, fit.gradient), self.probe.sign
        beta, alpha = plane.beta, plane.alpha
        if beta > 0.1:
            u = plane.u + plane.gap * alpha
            beta, alpha = length(u), u / length(u)
        noise = min(self.noise or 0.0, 1.5 * fit.scatter) / plane.slope
        return FormResult(
            u=beta * alpha + 0.0,
            beta=sign * beta + 0.0,
            alpha=sign * alpha + 0.0,
            gradient=sign * self.scale * plane.gradient,
            history=tuple(history),
            diagnostics=tuple(self._doubts(fit, plane, noise)),
            optimiser="ZMMM",
            noise=noise,
        )

    def _doubts(self, fit: LocalFit, plane: Plane, noise: float) -> Iterator[Diagnostic]:
        if noise:
            message = f"g is noisy by about {noise:.2g} in beta, which leaves beta a standard error of"
            tell = warning if _error(fit) > _DOUBTFUL_ERROR else note
            yield tell("averaged-noise", f"{message} {_error(fit):.2g}")
        failure = self.probe.nearest_failure
        if failure is not None and length(failure) < plane.beta - 0.05 - 5 * noise:
            message = f"g changes its sign within a distance of {length(failure):.4g}, so this design point"
            yield warning("nearer-failure", f"{message} is only a local one", hint=MORE_POINTS)
        elif inspection.failures_elsewhere(self.probe, plane).size:
            message = "g changes its sign in another direction too, near enough to add to Pf"
            yield warning("several-design-points", message, hint=MORE_POINTS)
        curvatures = principal_curvatures(fit, plane, 0.1) if 1 < self.probe.dimension <= 100 else None
        if noise < _QUIET:
            unscaled = Plane(plane.u, self.scale * plane.value, self.scale * plane.gradient)
            error = inspection.plane_error(self.probe, unscaled, curvatures)
        else:
            error = inspection.curvature_error(plane, curvatures)
        if doubt := inspection.curvature_doubt(error):
            yield doubt

    def _target(self, u: Matrix, values: Vector) -> tuple[Vector, bool]:
        """The design point of the moving fit, and whether it lies in the box; if not, the way towards it."""
        point = self.centre
        for _ in range(3):
            fit = local_fit(u, values, point, self.half_width)
            probe = Probe(
                LimitState(fit, len(point)), replace(self.probe.search, central=True, tolerance=1e-5)
            )
            first = probe.linearise(point)
            if first is None or abs(first.gap) > REACH:  # the fit is level here
                first = probe.linearise(point + self.half_width / 3 * probe.generic_direction())
            if first is None:
                return point, False
            found = sqp(probe, first)
            point = found.u if probe.converged(found) else first.beta * first.alpha
            if (excess := float(np.abs(point - self.centre).max()) / self.half_width) > 1:
                return self.centre + (point - self.centre) / excess, False
        return point, True

    def _resize(self, fit: LocalFit, inside: bool) -> None:
        self.outside = 0 if inside else self.outside + 1
        if not inside:
            # A box in which g is far from quadratic misleads, and must not grow.
            poor = fit.scatter > max(0.1 * length(fit.gradient) * self.half_width, 3 * (self.noise or 0.0))
            if poor:
                self.half_width = max(self.half_width * self.shrink, 0.5)
            elif self.outside % 3 == 0:
                self.half_width = min(self.half_width / self.shrink, 2 * _FIRST_HALF_WIDTH)
            return
        if self.noise is None or (not self.noise and self.half_width < 0.2 and self._rough(fit)):
            self.noise = noise_level(self._evaluate, self.centre, self.probe.generic_direction(), 0.5)
        elif self.noise and fit.scatter < 3 * self.noise:
            self.noise = (self.noise + fit.scatter) / 2
        # The errors of the slope from noise and from the third derivative balance at about this width.
        least = 3 * (self.noise / length(fit.gradient)) ** (1 / 3)
        self.half_width = min(max(self.half_width * self.shrink, least, _LEAST_HALF_WIDTH), _FIRST_HALF_WIDTH)

    def _rough(self, fit: LocalFit) -> bool:
        return fit.scatter > 3 * self.probe.search.tolerance * length(fit.gradient)

    def _within(self, centre: Vector, widths: float) -> np.ndarray:
        return np.asarray(np.abs(self.u - centre).max(axis=1) <= widths * self.half_width)

    def _evaluate(self, u: Matrix) -> Vector:
        values = self.probe(u)
        valid = np.isfinite(values)
        self.scale = self.scale or float(np.abs(values[valid]).max(initial=0.0))
        values = values / (self.scale or 1.0)
        self.u, self.values = np.vstack([self.u, u[valid]]), np.append(self.values, values[valid])
        return values


def _error(fit: LocalFit) -> float:
    """The standard error of β: from the level of the fit, and to second order from its direction."""
    slope = length(fit.gradient)
    return math.hypot(fit.value_error / slope, length(fit.centre) * (fit.gradient_error / slope) ** 2 / 2)
