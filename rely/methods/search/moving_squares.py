"""A local quadratic model of scattered, noisy values."""

from dataclasses import dataclass

import numpy as np

from rely.arrays import Matrix, Vector

_WIDTH = 0.75
"""γ of the weights exp(−|d|²/(2nγ²)), for distances in half-widths of the trust region."""
_POINTS_PER_TERM = 1.5
_CROSS_TERMS_UP_TO = 20


@dataclass(frozen=True)
class LocalFit:
    """A quadratic about `centre`, with the standard errors that its residuals imply."""

    centre: Vector
    value: float
    gradient: Vector
    hessian: Matrix
    scatter: float
    value_error: float
    gradient_error: float
    """The length of the vector of standard errors."""

    def __call__(self, u: Matrix) -> Vector:
        offsets = u - self.centre
        return np.asarray(self.value + np.sum(offsets * (self.gradient + offsets @ self.hessian / 2), axis=1))


def least_points(dimension: int) -> int:
    """For a quadratic without cross terms, and some residuals to judge it by."""
    return 2 * dimension + 4


def local_fit(u: Matrix, values: Vector, centre: Vector, half_width: float) -> LocalFit:
    """Moving least squares: the points near `centre` count most. Cross terms join when the points allow."""
    offsets = (u - centre) / half_width
    count, dimension = offsets.shape
    full = (
        dimension <= _CROSS_TERMS_UP_TO and count >= _POINTS_PER_TERM * (dimension + 1) * (dimension + 2) / 2
    )
    first, second = np.triu_indices(dimension) if full else np.diag_indices(dimension)
    terms = np.hstack([np.ones((count, 1)), offsets, offsets[:, first] * offsets[:, second]])
    squares = np.mean(offsets**2, axis=1)
    roots = np.exp(-(squares - squares.min()) / (4 * _WIDTH**2))
    smoother = np.linalg.pinv(terms * roots[:, np.newaxis]) * roots
    coefficients = smoother @ values
    # For independent noise of variance σ², the weighted squared residuals sum to σ² times this.
    freedom = float(roots**2 @ (1 - np.einsum("ij,ji->i", terms, smoother)))
    scatter = float(np.linalg.norm(roots * (values - terms @ coefficients))) / np.sqrt(max(freedom, 0.1))
    hessian = np.zeros((dimension, dimension))
    hessian[first, second] = coefficients[dimension + 1 :] / half_width**2
    return LocalFit(
        centre,
        float(coefficients[0]),
        coefficients[1 : dimension + 1] / half_width,
        hessian + hessian.T,
        scatter,
        scatter * float(np.linalg.norm(smoother[0])),
        scatter * float(np.linalg.norm(smoother[1 : dimension + 1])) / half_width,
    )
