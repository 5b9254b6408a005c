"""The points of a rare event that an adaptive sampler has met, and the regions that they stand for."""

import numpy as np

from rely.arrays import Matrix, Vector

_MOST_POINTS = 2000
_MOST_CENTRES = 12


class Pool:
    """Points of the event, nearest to the origin first."""

    def __init__(self, dimension: int) -> None:
        self.points: Matrix = np.empty((0, dimension))

    def add(self, points: Matrix) -> None:
        points = np.concatenate([self.points, points])
        order = np.argsort(np.einsum("nd,nd->n", points, points), kind="stable")
        if len(order) > _MOST_POINTS:
            # Far regions keep their representatives, however crowded the nearest one is.
            spared = _representatives(points[order], 0.5)
            order = order[np.union1d(np.arange(_MOST_POINTS // 2), spared)]
        self.points = points[order]

    def representatives(self, margin: float, least_density: float) -> Matrix:
        """The nearest point, then the nearest of those that no earlier one stands for, and so on.

        A point stands for all that lie beyond its tangent plane, moved towards the origin by `margin`.
        Those whose density is below `least_density` times the first one's are left out.
        """
        chosen = self.points[_representatives(self.points, margin)]
        return np.asarray(chosen[relative_density(chosen) >= least_density])


def relative_density(points: Matrix) -> Vector:
    """φ at each point over φ at the first."""
    squares = (points**2).sum(axis=1)
    return np.asarray(np.exp((squares[0] - squares) / 2))


def _representatives(points: Matrix, margin: float) -> list[int]:
    chosen: list[int] = []
    left = np.arange(len(points))
    while len(left) and len(chosen) < _MOST_CENTRES:
        chosen.append(int(left[0]))
        point = points[left[0]]
        distance = float(np.linalg.norm(point))
        left = left[1:][points[left[1:]] @ point < (distance - margin) * distance]
    return chosen
