"""The covariance of the kriging model: random polynomial trends, Matérn terms and noise, summed.

The likelihood weighs the terms, so the data choose the trend and the smoothness.
"""

import numpy as np

from rely.arrays import Matrix, Vector

TRENDS = ("constant", "linear", "squares", "radius", "regressors")
TERMS = (*TRENDS, "products", "matern 1/2", "matern 3/2", "matern 5/2", "matern 7/2", "noise")
PRODUCTS, MATERN, NOISE = len(TRENDS), slice(len(TRENDS) + 1, -1), -1

# A Matérn covariance of half-integer order is p(r)·exp(−r). These are the coefficients of 1, r, r², r³.
MATERN_POLYNOMIALS = np.array([[1, 0, 0, 0], [1, 1, 0, 0], [1, 1, 1 / 3, 0], [1, 1, 2 / 5, 1 / 15]])

JITTER = 1e-11
"""Added to the diagonal, relative to it, so that coinciding points leave the matrix positive definite."""


class Basis:
    """The polynomial terms, each scaled to a mean square of 1 over the points of the fit."""

    def __init__(self, points: Matrix, regressors: int) -> None:
        self.dimension = points.shape[1] - regressors
        self._sizes = [_positive((block**2).sum(axis=1).mean()) for block in self._blocks(points)]
        self._product_size = _positive(((self.coordinates(points) ** 2).sum(axis=1) ** 2).mean())

    def coordinates(self, points: Matrix) -> Matrix:
        return points[:, : self.dimension]

    def trends(self, points: Matrix) -> list[Matrix]:
        """The features of each of TRENDS."""
        return [block / np.sqrt(size) for block, size in zip(self._blocks(points), self._sizes, strict=True)]

    def roots(self, points: Matrix) -> Matrix:
        """Features whose inner product, squared, is the covariance of a random quadratic form."""
        return np.asarray(self.coordinates(points) / self._product_size**0.25)

    def _blocks(self, points: Matrix) -> list[Matrix]:
        z = self.coordinates(points)
        squares = z * z
        radius = squares.sum(axis=1, keepdims=True)
        return [np.ones((len(z), 1)), z, squares, radius, points[:, self.dimension :]]


class Covariance:
    """The prior covariance of the noise-free function."""

    def __init__(self, basis: Basis, weights: Vector, lengths: Vector) -> None:
        self._basis = basis
        self._weights = weights
        self._lengths = lengths
        self._polynomial = weights[MATERN] @ MATERN_POLYNOMIALS

    def features(self, points: Matrix) -> tuple[Matrix, Matrix, Matrix]:
        """What `between` and `variance` need of a batch of points."""
        amplitudes = np.sqrt(self._weights[:PRODUCTS])
        trends = np.hstack(
            [a * block for a, block in zip(amplitudes, self._basis.trends(points), strict=True)]
        )
        roots = self._weights[PRODUCTS] ** 0.25 * self._basis.roots(points)
        return trends, roots, self._basis.coordinates(points) / self._lengths

    def between(self, left: tuple[Matrix, ...], right: tuple[Matrix, ...]) -> Matrix:
        r = distances(left[2], right[2])
        total = horner(self._polynomial, r)
        total *= np.exp(np.negative(r, out=r), out=r)
        total += left[0] @ right[0].T
        total += np.square(left[1] @ right[1].T, out=r)
        return total

    def variance(self, features: tuple[Matrix, ...]) -> Vector:
        trends, roots, _ = features
        return np.asarray(_squared_norms(trends) + _squared_norms(roots) ** 2 + self._polynomial[0])


def distances(left: Matrix, right: Matrix) -> Matrix:
    """Euclidean, between all rows of one matrix and all of another."""
    squares = left @ (-2 * right.T)
    squares += _squared_norms(left)[:, np.newaxis]
    squares += _squared_norms(right)
    return np.asarray(np.sqrt(np.maximum(squares, 0.0, out=squares), out=squares))


def horner(coefficients: Vector, r: Matrix) -> Matrix:
    """The polynomial with these coefficients of 1, r, r², ..., without temporary arrays."""
    total: Matrix = coefficients[-1] * r
    for coefficient in coefficients[-2:0:-1]:
        total += coefficient
        total *= r
    total += coefficients[0]
    return total


def _squared_norms(rows: Matrix) -> Vector:
    return np.asarray(np.einsum("ij,ij->i", rows, rows))


def _positive(size: float) -> float:
    return float(size) or 1.0
