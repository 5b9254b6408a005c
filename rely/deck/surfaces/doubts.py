"""What must be said of a result that was computed on a response surface."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from rely.arrays import Matrix, Vector
from rely.diagnostics import AnalysisError, Diagnostic, note, warning
from rely.methods.limit_state import LimitState
from rely.methods.surrogates.comparison import BetaError, beta_error, scatter_error

if TYPE_CHECKING:
    from rely.deck.surfaces.surface import Surface

_FAR, _FAR_IF_EXACT = 0.5, 2.0
_BULK = 2.0
_DOUBTFUL_BETA, _CONFIRMED_BETA = 0.05, 0.1
"""For the error that the formula shows, and for the largest that it leaves possible."""
_DOUBTFUL_SCATTER, _CONFIRMED_SCATTER = 0.1, 0.03
_WILD_TAILS = 0.3


class Critic:
    """Judges by the fitted points and, where the function is a formula, by the formula. It runs no solver."""

    def __init__(self, surface: Surface) -> None:
        self._surface, self._dimension = surface, surface.joint.dimension
        self._confirm = f"confirm the result on {surface.function} itself"

    def of_scatter(self) -> Iterator[Diagnostic]:
        """For a result that rests on the bulk of the distribution, such as a variance."""
        surface = self._surface
        miss = scatter_error(surface, surface.formula, self._dimension) if surface.formula else math.nan
        if miss <= _CONFIRMED_SCATTER:
            yield self._confirmed(f"{max(100 * miss, 0.1):.2g} % of the standard deviation")
            return
        yield from surface.flaws()
        if miss > _DOUBTFUL_SCATTER:
            yield self._mismatch(f"it misses by {100 * miss:.2g} % of the standard deviation")
        if not (evidence := surface.evidence):
            return
        yield from self._outside(evidence.short_of(_BULK), "the bulk of the distribution")
        if not surface.formula:
            yield from self._untested()
            box = evidence.outline.min(axis=0), evidence.outline.max(axis=0)

            def within(u: Matrix) -> Vector:
                return surface(u.clip(*box))

            if scatter_error(surface, within, self._dimension) > _WILD_TAILS:
                message = f"much of the scatter of the surface {surface.name} arises beyond the fitted points"
                yield warning("heavy-tails", message, hint=self._confirm)

    def of_probability(self, beta: float, design_points: Sequence[Vector]) -> Iterator[Diagnostic]:
        shift, bound = self._beta_error
        if abs(shift) <= _DOUBTFUL_BETA and bound <= _CONFIRMED_BETA:
            yield self._confirmed(f"{max(bound, 0.01):.2f} in beta")
            return
        surface, points = self._surface, design_points or self._failure_regions
        yield from surface.flaws()
        if evidence := surface.evidence:
            reach = float(np.linalg.norm(evidence.outline, axis=1).max())
            beyond = max(map(evidence.beyond, points), default=abs(beta) - reach)
            yield from self._outside(beyond, "the failure region")
            if points and evidence.error_near_limit is not None:
                yield from self._blurred(points[0], evidence.error_near_limit)
            if not surface.formula and max(map(evidence.gap, design_points), default=math.inf) > _FAR:
                yield from self._untested()
        if abs(shift) > _DOUBTFUL_BETA:
            size = f"about {abs(shift):.2g}" if abs(shift) < 5 else "far"
            yield self._mismatch(f"its beta is {size} too {'high' if shift > 0 else 'low'}")

    def _confirmed(self, within: str) -> Diagnostic:
        """The formula is better evidence than the fitted points, whose doubts then lapse."""
        surface = self._surface
        message = f"the surface {surface.name} agrees with the formula of {surface.function} to {within}"
        return note("surface-confirmed", message)

    def _mismatch(self, how: str) -> Diagnostic:
        message = (
            f"the surface {self._surface.name} departs from the formula of {self._surface.function}: {how}"
        )
        return warning("surface-mismatch", message, hint=self._confirm)

    def _outside(self, distance: float, what: str) -> Iterator[Diagnostic]:
        if distance > _FAR:
            message = (
                f"the surface {self._surface.name} is extrapolated: {what} lies {distance:.2g} standard "
                "deviations beyond the fitted points"
            )
            hint = "fit it where the result lies, with EXDS CNTR CDB after FORM or with a larger SPRD"
            evidence = self._surface.evidence
            harmless = evidence and evidence.is_exact and distance <= _FAR_IF_EXACT
            yield (note if harmless else warning)("extrapolated", message, hint=hint)

    def _untested(self) -> Iterator[Diagnostic]:
        if self._surface.evidence and self._surface.evidence.is_pattern:
            message = (
                f"the points of {self._surface.name} form a pattern of one spread, so nothing has tested the "
                "surface between them or in other regions"
            )
            yield warning("untested-surface", message, hint=f"{self._confirm}, or fit to MC with SPLS LHS")

    def _blurred(self, point: Vector, error: float) -> Iterator[Diagnostic]:
        """An error in g moves the limit state by that error over the slope."""
        surface, steps = self._surface, 0.01 * np.eye(self._dimension)
        slope = float(np.linalg.norm(surface(point + steps) - surface(point - steps))) / 0.02
        if error > _DOUBTFUL_BETA * slope:
            shift = f"about {error / slope:.2g}" if slope else "any amount"
            message = f"the error of the surface {surface.name} near g = 0 may move beta by {shift}"
            yield warning("uncertain-surface", message, hint=self._confirm)

    @cached_property
    def _beta_error(self) -> BetaError:
        if not (formula := self._surface.formula):
            return BetaError(0.0, math.inf)
        return beta_error(self._surface, formula, self._failure_regions, self._dimension)

    @cached_property
    def _failure_regions(self) -> list[Vector]:
        """The surface's own design points that matter, nearest first.

        A quadratic may bend back and fail a second time far from its points, so the search starts again
        opposite the first point and on the axes along which the surface falls most.
        """
        from rely.methods.search.form import form

        g = LimitState(self._surface, self._dimension)
        ends = 4 * np.vstack([np.eye(g.dimension), -np.eye(g.dimension)])
        starts = [np.zeros(g.dimension), *ends[np.argsort(g(ends))[:3]]]
        found: list[Vector] = []
        for start in starts:
            with suppress(AnalysisError):
                found.append(form(g, start).u)
                if len(found) == 1:
                    starts.append(-found[0])
        found.sort(key=lambda u: float(u @ u))
        return [u for u in found if u @ u <= found[0] @ found[0] + 6]  # at least 5 % of the first's density
