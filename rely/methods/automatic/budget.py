"""A limit on model calls that no method can overrun."""

from dataclasses import replace

import numpy as np

from rely.arrays import Matrix, Vector
from rely.methods.limit_state import LimitState


class OutOfCallsError(Exception):
    """A batch would have exceeded the budget, and none of it was evaluated."""


class Budget:
    """`g` is the limit state, counted."""

    def __init__(self, g: LimitState, calls: int) -> None:
        self.calls = calls
        self.spent = 0
        self.latest: tuple[Matrix, Vector] = (np.empty((0, g.dimension)), np.empty(0))
        """The last batch and its values."""
        self._function = g.function
        self.g = replace(g, function=self._evaluate, workers=1 if g.cheap else g.workers)

    @property
    def left(self) -> int:
        return self.calls - self.spent

    def part(self, calls: float) -> "Budget":
        """A smaller budget whose calls count here too."""
        return Budget(self.g, min(int(calls), self.left))

    def _evaluate(self, u: Matrix) -> Vector:
        if len(u) > self.left:
            raise OutOfCallsError
        self.spent += len(u)
        self.latest = u, self._function(u)
        return self.latest[1]
