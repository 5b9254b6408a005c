"""A response surface as later records see it, with the doubts that their results inherit."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rely.arrays import Matrix, Vector
from rely.diagnostics import AnalysisError, Diagnostic, error, note, warning
from rely.methods.limit_state import LimitState
from rely.methods.surrogates.evidence import POOR_FIT, Evidence
from rely.probability.joint import JointDistribution
from rely.results import DesignPoint

_FAR = 0.5
_BULK = 2.0
_DOUBTFUL_BETA = 0.05


@dataclass(frozen=True)
class Surface:
    """A function of u that stands in for a limit state."""

    name: str
    function: str
    """The limit state that it approximates."""
    ansatz: str
    model: Callable[[Matrix], Vector]
    joint: JointDistribution
    evidence: Evidence | None
    """None for a bare parameter vector."""
    history: tuple[Diagnostic, ...] = ()
    """Warnings about how it came to be, such as failed runs."""

    def __call__(self, u: Matrix) -> Vector:
        return self.model(u)

    @cached_property
    def identity(self) -> str:
        """Changes with the surface or the variables."""
        probes = 3 * np.sin(np.outer(np.arange(8), np.arange(1, self.joint.dimension + 1)))
        values = " ".join(f"{value:.9g}" for value in self.model(probes))
        return hashlib.sha256((self.joint.identity + values).encode()).hexdigest()

    @property
    def summary(self) -> dict[str, Any]:
        summary: dict[str, Any] = {"name": self.name, "function": self.function, "ansatz": self.ansatz}
        if evidence := self.evidence:
            summary |= {"points": evidence.points, "r2": evidence.r2, "loo_error": evidence.loo_error}
        return summary

    def require(self, joint: JointDistribution) -> None:
        """Refuse to stand in for the model at another design."""
        if joint is not self.joint and joint.identity != self.joint.identity:
            message = f"the surface {self.name} was made for other values of the design variables"
            raise AnalysisError(error("stale-surface", message, hint="repeat EXDS and RSF after RBDO"))

    def flaws(self) -> Iterator[Diagnostic]:
        """What is doubtful about the surface wherever it is used."""
        yield from self.history
        if self.evidence is None:
            message = f"the file of {self.name} does not say for which variables it was fitted, or how well"
            yield warning("unchecked-fit", message, hint="its coefficients are read as those of u")
        elif self.evidence.loo_error is None:
            message = f"the surface {self.name} has as many coefficients as points, so its error is unknown"
            yield warning("unchecked-fit", message, hint="a design with more points gives an error estimate")
        elif self.evidence.loo_error > POOR_FIT:
            message = (
                f"the surface {self.name} fits {self.function} poorly: R² is {self.evidence.r2:.4g}, and "
                f"the leave-one-out error is {100 * self.evidence.loo_error:.3g} % of the variance"
            )
            yield warning("poor-fit", message, hint="try a richer ANSA, more points or a smaller SPRD")
        elif self.ansatz != "P1" and self.evidence.levels <= 3:
            message = (
                f"the points of {self.name} give a variable only three values, so the leave-one-out error "
                "cannot show a departure from a parabola along that axis"
            )
            yield note("three-levels", message, hint="MC with SPLS LHS gives points that can")

    def doubts(self, beta: float | None, design_points: Iterable[DesignPoint] = ()) -> list[Diagnostic]:
        """What must be said of a result that was computed on the surface."""
        origin = f"this result comes from the surface {self.name} ({self.ansatz}), not from {self.function}"
        found = [note("on-surface", origin), *self.flaws()]
        if self.evidence is None:
            return found
        points = [np.array([point.u[axis] for axis in self.joint.axes]) for point in design_points]
        if beta is None and not points:
            return found + self._outside(self.evidence.short_of(_BULK), "the bulk of the distribution")
        points = points or self._failure_regions
        if points:
            beyond = max(map(self.evidence.beyond, points))
        else:
            beyond = abs(beta or 0.0) - float(np.linalg.norm(self.evidence.outline, axis=1).max())
        return found + self._outside(beyond, "the failure region") + self._blurred(points)

    def _outside(self, distance: float, what: str) -> list[Diagnostic]:
        if distance <= _FAR:
            return []
        message = (
            f"the surface {self.name} is extrapolated: {what} lies {distance:.2g} standard deviations "
            "beyond the fitted points"
        )
        hint = "fit it where the result lies, with EXDS CNTR CDB after FORM or with a larger SPRD"
        return [warning("extrapolated", message, hint=hint)]

    def _blurred(self, points: list[Vector]) -> list[Diagnostic]:
        """An error in g moves the limit state by that error over the slope."""
        assert self.evidence
        if not points or self.evidence.error_near_limit is None:
            return []
        steps = 0.01 * np.eye(self.joint.dimension)
        slope = float(np.linalg.norm(self(points[0] + steps) - self(points[0] - steps))) / 0.02
        shift = self.evidence.error_near_limit / slope if slope else math.inf
        if shift <= _DOUBTFUL_BETA:
            return []
        message = f"the error of the surface {self.name} near g = 0 may move β by about {shift:.2g}"
        return [warning("uncertain-surface", message, hint=f"confirm the result on {self.function} itself")]

    @cached_property
    def _failure_regions(self) -> list[Vector]:
        """The surface's own design points that matter, nearest first.

        A quadratic may bend back and fail a second time far from its points, so the search starts again
        opposite the first point and on the axes along which the surface falls most.
        """
        from rely.methods.search.form import form

        g = LimitState(self, self.joint.dimension)
        ends = 4 * np.vstack([np.eye(g.dimension), -np.eye(g.dimension)])
        starts = [np.zeros(g.dimension), *ends[np.argsort(self(ends))[:3]]]
        found: list[Vector] = []
        for start in starts:
            with suppress(AnalysisError):
                found.append(form(g, start).u)
                if len(found) == 1:
                    starts.append(-found[0])
        found.sort(key=lambda u: float(u @ u))
        return [u for u in found if u @ u <= found[0] @ found[0] + 6]  # at least 5 % of the first's density
