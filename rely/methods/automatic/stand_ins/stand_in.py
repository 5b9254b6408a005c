"""What active learning needs of a surrogate, and the union of several."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from rely.arrays import Matrix, Vector

Physical = Callable[[Matrix], Matrix]
"""The map from u to the model's inputs x."""


class Predictor(Protocol):
    """A function that is at most 0 where the model is expected to fail, roughly as a distance in u."""

    def __call__(self, u: Matrix) -> Vector: ...

    def predict(self, u: Matrix) -> tuple[Vector, Vector]:
        """Mean and standard deviation."""

    def correlation(self, u: Matrix) -> Matrix:
        """Between the errors at the points."""


class StandIn(Predictor, Protocol):
    name: str
    """For the report."""
    signs_only: bool

    def update(self, reach: float) -> bool:
        """Catch up with the runs. Nothing matters beyond that distance. False if they give no surrogate."""


class Union:
    """Fails where any part does. Each point is judged by the part that is nearest to failing it."""

    def __init__(self) -> None:
        self.parts: list[Predictor] = []

    def __call__(self, u: Matrix) -> Vector:
        return np.asarray(np.min([part(u) for part in self.parts], axis=0))

    def predict(self, u: Matrix) -> tuple[Vector, Vector]:
        return self._judge(u)[:2]

    def correlation(self, u: Matrix) -> Matrix:
        judges, matrix = self._judge(u)[2], np.zeros((len(u), len(u)))
        for number in np.unique(judges):
            rows = np.flatnonzero(judges == number)
            matrix[np.ix_(rows, rows)] = self.parts[number].correlation(u[rows])
        return matrix

    def _judge(self, u: Matrix) -> tuple[Vector, Vector, np.ndarray]:
        means, stds = np.moveaxis(np.array([part.predict(u) for part in self.parts]), 1, 0)
        margins = means / stds
        # Among parts that are all sure, the nearest surface counts.
        judges = np.where(margins.min(axis=0) > 4, means.argmin(axis=0), margins.argmin(axis=0))
        columns = np.arange(len(u))
        return means[judges, columns], stds[judges, columns], judges
