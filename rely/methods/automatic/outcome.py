"""What KRIG and AUTO hand back."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from rely.arrays import Matrix, Vector
from rely.diagnostics import Diagnostic, warning
from rely.methods.automatic.budget import Budget
from rely.methods.estimate import Estimate, reliability_index
from rely.methods.search.form import FormResult


@dataclass(frozen=True)
class Stage:
    """One thing that was done, and why."""

    method: str
    calls: int
    pf: float | None
    cov: float | None
    reason: str


@dataclass
class Journal:
    """The stages so far. Each is charged with the calls since the last."""

    budget: Budget
    stages: list[Stage] = field(default_factory=list)

    @property
    def unaccounted(self) -> int:
        return self.budget.spent - sum(stage.calls for stage in self.stages)

    def add(self, method: str, reason: str, pf: float | None = None, cov: float | None = None) -> None:
        calls = self.unaccounted
        self.stages.append(Stage(method, calls, pf, cov, reason))
        self.budget.g.log(f"{method}, {calls} calls{f', Pf {pf:.4g}' if pf else ''}: {reason}")

    def mirror(self, first: int) -> None:
        """The stages from this one on estimated 1 − Pf."""
        for number, stage in enumerate(self.stages[first:], first):
            if stage.pf is not None and stage.cov is not None:
                pf, cov = complement(stage.pf, stage.cov)
                self.stages[number] = replace(stage, pf=pf, cov=cov)


@dataclass(frozen=True)
class Outcome:
    estimate: Estimate
    beta: float | None
    """It keeps its digits where Pf rounds to 1."""
    points: tuple[FormResult, ...] = ()
    exact: bool = False
    """Whether the design points are the model's own rather than a surrogate's."""
    bounds: tuple[float | None, float | None] | None = None
    """Of β at 95 %, with a surrogate's error. None stands for an open end."""
    stages: tuple[Stage, ...] = ()

    @classmethod
    def of(cls, estimate: Estimate) -> "Outcome":
        return cls(estimate, None if estimate.pf is None else reliability_index(estimate.pf))


def complement(pf: float, cov: float) -> tuple[float, float]:
    pf = min(pf, 1 - 1e-9)
    return 1 - pf, cov * pf / (1 - pf)


def mirrored_values(values: Vector) -> Vector:
    """The values of a limit state that fails exactly where the given one is safe."""
    return np.where(values > 0, -values, np.where(np.isnan(values), np.inf, np.maximum(-values, 1e-300)))


def mirrored(outcome: Outcome) -> Outcome:
    """From the outcome for the safe domain to that for the failure domain."""
    estimate = outcome.estimate
    lower, upper = estimate.interval
    if estimate.pf is None or estimate.cov is None:
        message = f"no safe point was found: Pf is 1, or less by at most {upper:.3g}"
        doubts = (warning("no-safe-point", message, hint="failure is g ≤ 0: check the sign of g"),)
        return Outcome(Estimate(1.0, 0.0, (1 - upper, 1.0), estimate.samples, diagnostics=doubts), None)
    pf, cov = complement(estimate.pf, estimate.cov)
    history = tuple((n, *complement(p, c)) for n, p, c in estimate.history)
    return Outcome(
        replace(estimate, pf=pf, cov=cov, interval=(1 - upper, 1 - lower), history=history),
        _negated(outcome.beta),
        tuple(replace(p, beta=-p.beta, alpha=-p.alpha, gradient=-p.gradient) for p in outcome.points),
        outcome.exact,
        outcome.bounds and (_negated(outcome.bounds[1]), _negated(outcome.bounds[0])),
    )


def _negated(beta: float | None) -> float | None:
    return None if beta is None else -beta


def thinned(u: Matrix, values: Vector, most: int = 1000) -> tuple[Matrix, Vector]:
    """Some points for a plot."""
    stride = math.ceil(len(u) / most)
    return u[::stride], values[::stride]


def unsure_of_regions() -> Diagnostic:
    message = "the search for further failure regions did not come to an end, so Pf may be too low"
    return warning("regions-unsure", message, hint="raise CMAX")
