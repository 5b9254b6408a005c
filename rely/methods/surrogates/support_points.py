"""The classical experimental designs, as offsets from their centre for a spread of 1. The centre is first."""

import numpy as np

from rely.arrays import Matrix, Vector


def one_sided(centre: Vector) -> Matrix:
    """M + 1 points: one on each axis, on the side of the origin; at a coordinate of 0, the positive side."""
    return np.vstack([np.zeros(len(centre)), np.diag(np.where(centre > 0, -1.0, 1.0))])


def star(dimension: int) -> Matrix:
    """2M + 1 points: one on either side on each axis."""
    return np.vstack([np.zeros(dimension), np.kron(np.eye(dimension), [[1.0], [-1.0]])])


def central_composite(dimension: int) -> Matrix:
    """2M + 1 + 2^M points: the star and the corners of the cube, whose faces the star touches."""
    return np.vstack([star(dimension), _grid((-1.0, 1.0), dimension)])


def full_factorial(dimension: int) -> Matrix:
    """3^M points."""
    return _grid((0.0, -1.0, 1.0), dimension)


def spherical_factorial(dimension: int) -> Matrix:
    """The full factorial design with all points but the centre drawn in to the unit sphere."""
    cube = full_factorial(dimension)
    return np.asarray(cube / np.maximum(np.linalg.norm(cube, axis=1, keepdims=True), 1))


def _grid(levels: tuple[float, ...], dimension: int) -> Matrix:
    digits = np.indices((len(levels),) * dimension, dtype=np.int8).reshape(dimension, -1)
    return np.array(levels)[digits].T
