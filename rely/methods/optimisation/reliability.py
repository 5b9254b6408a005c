"""The requirement that FORM's β reaches a target."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from rely.arrays import Matrix, Vector
from rely.diagnostics import AnalysisError, Diagnostic, error, warning
from rely.methods.limit_state import LimitState
from rely.methods.optimisation.requirement import (
    Assessment,
    Tangent,
    differences,
    gradient_by_reassessing,
    of_function,
)
from rely.methods.optimisation.space import DesignSpace
from rely.methods.search.form import form
from rely.methods.search.options import Search

_CLEARANCE = 3.0
"""How far beyond the target β failed runs must lie for a function to pass as one that never fails."""


@dataclass
class Reliability:
    target: float
    space: DesignSpace
    names: Sequence[str]
    limit_states: Callable[[Vector], Sequence[LimitState]]
    """Of each function at a design."""
    responses: Callable[[Matrix, Matrix], Matrix]
    """All functions in one batch, for points u that each have a design of their own."""
    search: Search
    cheap: bool
    _thorough: bool = False
    _units: dict[str, float] = field(default_factory=dict)
    _messages: dict[str, Diagnostic] = field(default_factory=dict)

    def assess(self, design: Vector, near: Assessment | None = None) -> Assessment:
        if self._thorough:
            return self._assess(design, None, self.search)
        return self._assess(design, near, replace(self.search, inspect=False))

    def confirm(self, found: Assessment) -> Assessment:
        """A search that follows its design point from design to design can miss a nearer one.

        Once that has happened, every design gets the full search.
        """
        fresh = found if self._thorough else self._assess(found.design, None, self.search)
        self._thorough |= bool((fresh.indices < np.minimum(found.indices, self.target) - 0.01).any())
        kept = [
            found if old < new - 0.01 else fresh
            for old, new in zip(found.indices, fresh.indices, strict=True)
        ]
        return Assessment(
            found.design,
            np.array([one.indices[j] for j, one in enumerate(kept)]),
            [one.tangents[j] for j, one in enumerate(kept)],
            diagnostics=(*fresh.diagnostics, *self._messages.values()),
        )

    def gradient(self, at: Assessment) -> Matrix:
        """dβ/dθ = (∂g/∂θ)/|∇g| at fixed u* (Hohenbichler and Rackwitz 1986).

        It holds as well where θ is a parameter of a distribution, and takes no further search.
        """
        step = self.search.step
        if not all(tangent.form.smooth for tangent in at.tangents if tangent.form):
            return gradient_by_reassessing(self, self.space, at, step)
        slopes = self._slopes(at, step / 100 if self.cheap else step)
        if not self.cheap and (flat := ~slopes.any(axis=0)).any():
            slopes[:, flat] = self._slopes(at, np.where(flat, 10 * step, 0.0))[:, flat]
            for name in np.array(self.space.names)[flat & slopes.any(axis=0)]:
                message = f"a small step in {name} did not change g, so the step was widened"
                self._messages[name] = warning(
                    "coarse-output", message, hint="let the solver print more digits"
                )
        return slopes

    def _slopes(self, at: Assessment, step: float | Vector) -> Matrix:
        neighbours = self.space.neighbours(at.design, step)
        moved = (neighbours != at.design).any(axis=1)
        designs, count = np.vstack([at.design, neighbours[moved]]), len(self.names)
        points = np.repeat([tangent.u for tangent in at.tangents], len(designs), axis=0)
        batch = self.responses(points, np.tile(designs, (count, 1))).reshape(count, len(designs), count)
        values = batch.diagonal(axis1=0, axis2=2) / [tangent.slope for tangent in at.tangents]
        around = np.full((len(neighbours), count), np.nan)
        around[moved] = values[1:]
        return np.nan_to_num(differences(at.design, neighbours, values[0], around))

    def _assess(self, design: Vector, near: Assessment | None, search: Search) -> Assessment:
        indices, tangents, messages = [], [], []
        for j, (name, g) in enumerate(zip(self.names, self.limit_states(design), strict=True)):
            earlier = near.tangents[j] if near else None
            gaps: list[float] = []
            try:
                found = form(_noting_gaps(g, gaps), earlier.u if earlier and earlier.form else None, search)
            except AnalysisError as failure:
                if failure.diagnostics[-1].code != "no-failure-found":
                    raise AnalysisError(*of_function(name, failure.diagnostics)) from None
                if min(gaps, default=np.inf) < self.target + _CLEARANCE:
                    raise AnalysisError(_only_failed_runs(name, min(gaps))) from None
                index, tangent = self._without_design_point(name, g, failure)
            else:
                index, tangent = found.beta, Tangent(found.u, float(np.linalg.norm(found.gradient)), found)
                messages += of_function(name, found.diagnostics)
            indices.append(index)
            tangents.append(tangent)
        return Assessment(design, np.array(indices), tangents, diagnostics=tuple(messages))

    def _without_design_point(
        self, name: str, g: LimitState, failure: AnalysisError
    ) -> tuple[float, Tangent]:
        """Where g never changes its sign, as with bounded variables, something must still point the way.

        That is g at its lowest point on the sphere of the target β (Tu, Choi and Park 1999), in units of
        its slope at the origin. It is 0 exactly where β meets the target.
        """
        steps = self.search.step * np.vstack([np.zeros(g.dimension), np.eye(g.dimension)])
        u, slope, lowest = np.zeros(g.dimension), 0.0, (np.inf, np.zeros(g.dimension))
        for _ in range(5):
            values = g(u + steps)
            if not np.isfinite(values).all():
                break
            lowest = min(lowest, (float(values[0]), u), key=lambda pair: pair[0])
            gradient = (values[1:] - values[0]) / self.search.step
            if not gradient.any():
                break
            slope = slope or float(np.linalg.norm(gradient))
            direction = u / max(self.target, 1e-9) - gradient / np.linalg.norm(gradient)
            u = self.target * direction / (np.linalg.norm(direction) or 1.0)
        value, u = lowest
        if not np.isfinite(value):
            raise AnalysisError(*of_function(name, failure.diagnostics))
        slope = slope or self._units.setdefault(name, abs(value) or 1.0)
        return self.target + value / slope - (value <= 0) * 1e-9, Tangent(u, slope, None)


def _noting_gaps(g: LimitState, gaps: list[float]) -> LimitState:
    """The same function, which adds to `gaps` the distances of the points where it has no value."""

    def function(u: Matrix) -> Vector:
        values = g(u)
        gaps.extend(np.linalg.norm(u[np.isnan(values)], axis=1).tolist())
        return values

    return replace(g, function=function)


def _only_failed_runs(name: str, distance: float) -> Diagnostic:
    message = (
        f"{name} has no design point, but it has no value at a distance of {distance:.3g} in u, "
        "and a failed run counts as a failure"
    )
    return error("no-design-point", message, hint="make g negative where the structure fails")
