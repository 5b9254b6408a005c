"""A response surface as later records see it, with the doubts that their results inherit."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rely.arrays import Matrix, Vector
from rely.deck.surfaces.doubts import Critic
from rely.diagnostics import AnalysisError, Diagnostic, error, note, warning
from rely.methods.surrogates.evidence import POOR_FIT, Evidence
from rely.probability.joint import JointDistribution
from rely.results import DesignPoint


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
    formula: Callable[[Matrix], Vector] | None = None
    """The function itself, if it costs next to nothing."""

    def __call__(self, u: Matrix) -> Vector:
        return self.model(u)

    @property
    def probes(self) -> Vector:
        """Its values at a few fixed points."""
        return self.model(3 * np.sin(np.outer(np.arange(8), np.arange(1, self.joint.dimension + 1))))

    @cached_property
    def identity(self) -> str:
        """Changes with the surface or the variables."""
        values = " ".join(f"{value:.9g}" for value in self.probes)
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
        """What is doubtful about the fit."""
        if self.evidence is None:
            message = f"the file of {self.name} does not say for which variables it was fitted, or how well"
            yield warning("unchecked-fit", message, hint="its coefficients are read as those of u")
        elif self.evidence.loo_error is None:
            message = f"the surface {self.name} has as many coefficients as points, so its error is unknown"
            yield warning("unchecked-fit", message, hint="a design with more points gives an error estimate")
        elif self.evidence.loo_error > POOR_FIT:
            message = (
                f"the surface {self.name} fits {self.function} poorly: "
                f"the leave-one-out error is {100 * self.evidence.loo_error:.3g} % of the variance"
            )
            yield warning("poor-fit", message, hint="try a richer ANSA, more points or a smaller SPRD")

    def doubts(self, beta: float | None, design_points: Iterable[DesignPoint] = ()) -> list[Diagnostic]:
        """What must be said of a result that was computed on the surface."""
        origin = f"this result comes from the surface {self.name} ({self.ansatz}), not from {self.function}"
        points = [np.array([point.u[axis] for axis in self.joint.axes]) for point in design_points]
        with np.errstate(all="ignore"):
            critic = self._critic
            own = (
                critic.of_scatter()
                if beta is None and not points
                else critic.of_probability(beta or 0.0, points)
            )
            return [note("on-surface", origin), *self.history, *own]

    @cached_property
    def _critic(self) -> Critic:
        return Critic(self)
