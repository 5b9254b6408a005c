"""What a method sees of a problem."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rely.arrays import Matrix, Vector


def _silent(text: str) -> None:
    pass


@dataclass(frozen=True)
class LimitState:
    """A function from a batch of points in standard normal space to values of g; g ≤ 0 is failure.

    NaN marks a point where the model failed. A sampler counts it as a failure and also gives the
    probability with it counted as safe; a search steps back from it.
    """

    function: Callable[[Matrix], Vector]
    dimension: int
    log: Callable[[str], None] = _silent
    """Takes a line about an iteration or a level."""
    axes: tuple[str, ...] = ()
    """Names for messages."""
    cheap: bool = True
    """A formula, whose calls cost next to nothing, rather than a solver."""
    workers: int = 1
    """How many threads may call a cheap function, or how many points a solver takes at once."""

    def __call__(self, u: Matrix) -> Vector:
        return self.function(u)

    def at(self, u: Vector) -> float:
        return float(self.function(u[np.newaxis])[0])

    def axis(self, number: int) -> str:
        return self.axes[number] if self.axes else f"u{number + 1}"
