"""The design variables with their cost and constraints, which cost next to nothing to evaluate."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rely.arrays import Matrix, Vector


@dataclass(frozen=True)
class DesignSpace:
    names: tuple[str, ...]
    start: Vector
    lower: Vector
    upper: Vector
    """A missing bound is infinite."""
    formulas: Callable[[Matrix], Matrix]
    """For each design the cost, then the constraints, which must not be negative."""

    @property
    def bounded(self) -> bool:
        return bool(np.isfinite(self.upper - self.lower).all())

    def at(self, design: Vector) -> Vector:
        return np.asarray(self.formulas(design[np.newaxis])[0])

    def cost(self, design: Vector) -> float:
        return float(self.at(design)[0])

    def clip(self, designs: Matrix) -> Matrix:
        return np.clip(designs, self.lower, self.upper)

    def scale(self, design: Vector) -> Vector:
        """What counts as a large change of each variable: its own size, but no more than its range."""
        width = self.upper - self.lower
        typical = np.where(self.start != 0, np.abs(self.start), np.where(np.isfinite(width), width, 1.0))
        crosses_zero = (self.lower <= 0) & (self.upper >= 0)
        floor = np.where(
            crosses_zero, 0.1 * np.where(np.isfinite(width), np.sqrt(width * typical), typical), 0.0
        )
        return np.asarray(np.minimum(np.maximum(np.abs(design), floor), width))

    def neighbours(self, design: Vector, step: float | Vector) -> Matrix:
        """A step up in each variable, then a step down, as shares of the scale and within the bounds."""
        moves = np.diag(step * self.scale(design))
        return self.clip(design + np.vstack([moves, -moves]))

    def units(self, design: Vector) -> Vector:
        """By how much the cost and each constraint change over a large change of the design."""
        with np.errstate(invalid="ignore"):
            changes = np.abs(self.formulas(self.neighbours(design, 0.01)) - self.at(design))
        largest = 100 * np.nan_to_num(changes, posinf=0.0).max(axis=0)
        return np.where(largest > 0, largest, 1.0)

    def admits(self, design: Vector) -> bool:
        """Whether the design has a cost and meets the constraints, but for rounding."""
        values = self.at(design)
        if not np.isfinite(values).all():
            return False
        return bool((values[1:] >= 0).all() or (values[1:] >= -1e-10 * self.units(design)[1:]).all())

    def describe(self, design: Vector) -> str:
        return ", ".join(f"{name} = {value:.6g}" for name, value in zip(self.names, design, strict=True))
