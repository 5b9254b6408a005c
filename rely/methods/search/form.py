"""The first-order reliability method."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from rely.arrays import Vector
from rely.diagnostics import AnalysisError, Diagnostic, error
from rely.methods.limit_state import LimitState

_ITERATIONS = 100


@dataclass(frozen=True)
class FormResult:
    """A point that passed the test for a design point: on g = 0, and parallel to the gradient."""

    u: Vector
    beta: float
    """Negative when the origin fails."""
    alpha: Vector
    """The unit vector towards failure; u = β·α."""
    gradient: Vector
    history: tuple[float, ...] = ()
    """β after each iteration."""
    diagnostics: tuple[Diagnostic, ...] = ()

    @property
    def pf(self) -> float:
        return float(special.ndtr(-self.beta))


def form(
    g: LimitState,
    start: Vector | None = None,
    *,
    step: float = 0.01,
    central: bool = False,
    tolerance: float = 1e-3,
) -> FormResult:
    """Hasofer, Lind, Rackwitz and Fiessler's iteration with Zhang and Der Kiureghian's line search.

    Finds one local design point, or raises AnalysisError. Distances are measured in u, so the scale
    of g does not matter.
    """
    u = np.zeros(g.dimension) if start is None else start
    value = g.at(u)
    history: list[float] = []
    for iteration in range(_ITERATIONS):
        offsets = step * np.eye(g.dimension)
        gradient = (
            (g(u + offsets) - g(u - offsets)) / 2 / step if central else (g(u + offsets) - value) / step
        )
        slope = float(np.linalg.norm(gradient))
        if not 0 < slope < np.inf:
            raise AnalysisError(error("no-design-point", "the limit state has no slope to follow"))
        alpha = -gradient / slope
        beta = float(alpha @ u + value / slope)
        history.append(beta)
        g.log(f"iteration {iteration}: beta {beta:.6f}, g {value:.6g}")
        direction = beta * alpha - u
        if np.abs(direction).max() <= tolerance:
            return FormResult(beta * alpha, beta, alpha, gradient, tuple(history))
        penalty = 2 * max(float(np.linalg.norm(u)), abs(beta)) / slope
        merit = u @ u / 2 + penalty * abs(value)
        for length in 0.5 ** np.arange(10):
            trial = u + length * direction
            value = g.at(trial)
            if trial @ trial / 2 + penalty * abs(value) < merit:
                break
        u = trial
    raise AnalysisError(error("no-design-point", f"no design point after {_ITERATIONS} iterations"))
