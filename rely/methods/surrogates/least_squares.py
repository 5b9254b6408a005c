"""Linear regression with leave-one-out residuals, in memory that does not grow with the points."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.diagnostics import AnalysisError, error

_VALUES_PER_BLOCK = 2**20
_SINGULAR = 1e-9


class Regression(NamedTuple):
    coefficients: Vector
    left_out: Vector
    """Each value less what the others predict for it; NaN where the others determine no fit."""


def least_squares(
    terms: Callable[[Matrix], Matrix], points: Matrix, values: Vector, weights: Vector | None = None
) -> Regression:
    """`terms` gives one column of moderate size for each coefficient. Too little data is an AnalysisError."""
    count = terms(points[:1]).shape[1]
    size = max(_VALUES_PER_BLOCK // count, 2 * count)
    blocks = [slice(start, start + size) for start in range(0, len(points), size)]
    roots = np.sqrt(np.ones(len(points)) if weights is None else weights)[:, np.newaxis]
    triangle = np.zeros((0, count + 1))
    for rows in blocks:
        block = roots[rows] * np.column_stack([terms(points[rows]), values[rows]])
        triangle = np.asarray(np.linalg.qr(np.vstack([triangle, block]), mode="r"))
    left, singular, right = np.linalg.svd(triangle[:count, :count], full_matrices=False)
    rank = np.count_nonzero(singular > _SINGULAR * singular[0])
    if rank < count:
        message = f"the {len(points)} points determine only {rank} of the surface's {count} coefficients"
        hint = "the points must vary every variable; mixed terms need points off the axes, as in SDES CC"
        raise AnalysisError(error("underdetermined", message, hint=hint))
    whitener = right.T / singular
    coefficients = whitener @ (left.T @ triangle[:count, count])
    left_out = np.full(len(points), np.nan)
    for rows in blocks:
        block = terms(points[rows])
        free = 1 - ((roots[rows] * block @ whitener) ** 2).sum(axis=1)  # 1 − leverage (Allen 1974)
        np.divide(values[rows] - block @ coefficients, free, out=left_out[rows], where=free > 1e-7)
    return Regression(coefficients, left_out)
