"""Picks the few columns of a matrix that explain some values."""

from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector

_MOST_COLUMNS = 400
EXACT = 1e-22
"""A relative mean square error that is rounding alone."""


class Selection(NamedTuple):
    columns: list[int]
    """As chosen from all rows."""
    columns_by_fold: list[list[int]]
    """As chosen without each fold."""
    left_out: Vector
    """Each value less its prediction by the selection and the fit that never saw its fold."""
    error: float
    """Their mean square, as a share of the variance."""
    risk: float
    """The error to expect over the whole distribution, which includes the tails beyond the rows."""


def forward_selection(matrix: Matrix, values: Vector, folds: np.ndarray) -> Selection:
    """Orthogonal least squares (Chen, Billings and Luo 1989), stopped where cross-validation is best.

    Column 0 is the constant and comes first, and the values have a mean of 0. `folds` numbers the rows
    from 0. Each fold makes its own selection, for a leave-one-out error after one common selection is far
    too hopeful. The folds and the fit to all rows advance together, as the rows of each array.

    The columns must be orthonormal over the distribution. Terms that nearly cancel on the rows then do not
    cancel elsewhere, and the error grows by 1 + tr (AᵀA)⁻¹ (Chapelle, Vapnik and Bengio 2002).
    """
    count = len(values)
    seen = (folds != np.arange(folds.max() + 2)[:, np.newaxis]).astype(float)
    most = min(_MOST_COLUMNS, matrix.shape[1], int(seen.sum(axis=1).min()))
    orthonormal = np.empty((len(seen), most, count))
    residuals = np.tile(values, (len(seen), 1))
    lengths = seen @ matrix**2
    floor = 1e-9 * np.maximum(lengths, 1e-9 * count)
    overlaps = (seen * residuals) @ matrix
    chosen = np.zeros((len(seen), most), dtype=int)
    inverse, growth = np.zeros((most, most)), 1.0  # R⁻¹ of A = QR, and 1 + its sum of squares
    best = (np.inf, 0, values, np.inf)
    for step in range(most):
        if step:
            gains = np.where(lengths > floor, overlaps**2 / np.maximum(lengths, floor), -1.0)
            chosen[:, step] = (gains >= gains.max(axis=1, keepdims=True) * (1 - 1e-9)).argmax(axis=1)
            if gains.max(axis=1).min() < 0:
                break
        fresh = orthonormal[:, step] = _orthonormalised(
            matrix.T[chosen[:, step]], orthonormal[:, :step], seen
        )
        *above, diagonal = orthonormal[-1, : step + 1] @ matrix[:, chosen[-1, step]]
        inverse[: step + 1, step] = np.append(-inverse[:step, :step] @ above, 1.0) / diagonal
        growth += float(inverse[:, step] @ inverse[:, step])
        weights = (seen * fresh * residuals).sum(axis=1, keepdims=True)
        residuals -= weights * fresh
        shares = (seen * fresh) @ matrix
        lengths -= shares**2
        overlaps -= weights * shares
        left_out = residuals[folds, np.arange(count)]
        error = float(left_out @ left_out / (values @ values))
        if error * growth < best[0]:
            best = (error * growth, step + 1, left_out, error)
        if error < EXACT or step > 1.2 * best[1] + 12:
            break
    risk, size, left_out, error = best
    return Selection(chosen[-1, :size].tolist(), chosen[:-1, :size].tolist(), left_out, error, risk)


def _orthonormalised(vectors: Matrix, earlier: Matrix, seen: Matrix) -> Matrix:
    """Gram and Schmidt's step, twice. The rows that a fold does not see are carried along as predictions."""
    for _ in range(2):
        shares = earlier @ (seen * vectors)[:, :, np.newaxis]
        vectors = vectors - (shares.transpose(0, 2, 1) @ earlier)[:, 0]
    return np.asarray(vectors / np.sqrt((seen * vectors**2).sum(axis=1, keepdims=True)))
