"""What the optimiser asks of a design: safety indices, one for each function, and their gradients."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from rely.arrays import Matrix, Vector
from rely.diagnostics import Diagnostic, RelyError
from rely.methods.optimisation.space import DesignSpace
from rely.methods.search.form import FormResult
from rely.methods.variability.moments import Moments


@dataclass(frozen=True)
class Tangent:
    """The point whose motion with the design gives the gradient of an index, and |∇g| there."""

    u: Vector
    slope: float
    form: FormResult | None
    """None where the function has no design point."""


@dataclass(frozen=True)
class Assessment:
    design: Vector
    indices: Vector
    """β, or the mean over the standard deviation."""
    tangents: Sequence[Tangent] = ()
    moments: Sequence[Moments] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    parts: "Assessment | None" = None
    """Of a system's components."""

    def shortfall(self, target: float) -> float:
        return max(target - float(self.indices.min()), 0.0)


class Requirement(Protocol):
    @property
    def target(self) -> float: ...

    def assess(self, design: Vector, near: Assessment | None = None) -> Assessment:
        """Raises RelyError where the design has no indices. `near` may speed the work up."""

    def gradient(self, at: Assessment) -> Matrix:
        """One row for each function."""

    def confirm(self, found: Assessment) -> Assessment:
        """The same design with every check that the method has, and without help from other designs."""


def attempt(requirement: Requirement, design: Vector, near: Assessment | None = None) -> Assessment | None:
    """None for a design that cannot be judged, unless failed model runs are to end the analysis."""
    try:
        return requirement.assess(design, near)
    except RelyError as failure:
        if any(message.code == "failed-run" for message in failure.diagnostics):
            raise
        return None


def differences(design: Vector, neighbours: Matrix, centre: Vector, around: Matrix) -> Matrix:
    """Central differences of several values, one-sided where a neighbour has none, 0 where neither has."""
    known = np.isfinite(around)
    moves = np.where(known, (neighbours - design).sum(axis=1, keepdims=True), 0.0)
    rise, run = (np.subtract(*np.split(part, 2)) for part in (np.where(known, around, centre), moves))
    return np.asarray(np.divide(rise, run, out=np.zeros(rise.shape), where=run != 0).T)


def gradient_by_reassessing(
    requirement: Requirement, space: DesignSpace, at: Assessment, step: float
) -> Matrix:
    neighbours = space.neighbours(at.design, step)
    found = [at if (design == at.design).all() else attempt(requirement, design, at) for design in neighbours]
    around = np.array([other.indices if other else np.nan * at.indices for other in found])
    return differences(at.design, neighbours, at.indices, around)


def of_function(name: str, messages: Sequence[Diagnostic]) -> list[Diagnostic]:
    return [replace(message, message=f"{name}: {message.message}") for message in messages]


@dataclass(frozen=True)
class Robustness:
    """Design for six sigma: mean − k·std ≥ 0, which is mean/std ≥ k."""

    target: float
    space: DesignSpace
    names: Sequence[str]
    moments: Callable[[Vector], Sequence[Moments]]
    """Of each function at a design, always from the same random numbers."""
    step: float

    def assess(self, design: Vector, near: Assessment | None = None) -> Assessment:
        found = self.moments(design)
        indices = [one.mean / max(one.std, 1e-6 * abs(one.mean), 1e-300) for one in found]
        messages = (
            m for name, one in zip(self.names, found, strict=True) for m in of_function(name, one.diagnostics)
        )
        return Assessment(design, np.array(indices), moments=found, diagnostics=tuple(messages))

    def gradient(self, at: Assessment) -> Matrix:
        return gradient_by_reassessing(self, self.space, at, self.step)

    def confirm(self, found: Assessment) -> Assessment:
        return found
