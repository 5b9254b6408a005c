"""Normal and lognormal random fields on given points, by the Karhunen-Loève expansion."""

import hashlib
from collections.abc import Mapping
from typing import Literal

import numpy as np

from rely.arrays import Matrix, Vector
from rely.probability.mapping import product
from rely.probability.variable import ModelError

_ROUNDING = 1e-12
"""Eigenvalues below this share of the largest are rounding."""
_NEGATIVE = 1e-6
"""The share of the variance that may lie in negative eigenvalues, as in a matrix printed with few digits."""
_ALIKE = 1e-8
_OFF_THE_MODES = 1e-3


def correlation_matrix(points: Matrix, lengths: Vector, kind: Literal["exponential", "gaussian"]) -> Matrix:
    """exp(−r) or exp(−r²), where r is the distance with each coordinate in its own correlation length."""
    square = np.zeros((len(points), len(points)))
    for coordinate in (points / lengths).T:
        square += np.subtract.outer(coordinate, coordinate) ** 2
    return np.exp(-(np.sqrt(square) if kind == "exponential" else square))


class RandomField:
    """x, or log x, is offset + Σ √λₖ·φₖ·uₖ over the largest eigenvalues λ of the covariance matrix."""

    def __init__(
        self, name: str, means: Vector, covariance: Matrix, share: float, *, lognormal: bool
    ) -> None:
        """`covariance` is that of the logarithms if `lognormal`. The terms kept have `share` of its trace.

        The means hold exactly, however few terms are kept. Raises ModelError.
        """
        self.name, self.lognormal, self._means = name, lognormal, means
        values, vectors = np.linalg.eigh(covariance)
        values, vectors = values[::-1], vectors[:, ::-1]
        if not values[0] > 0:
            raise ModelError("the field does not scatter")
        if -values[values < 0].sum() > _NEGATIVE * values.sum():
            raise ModelError(f"the covariance matrix has the negative eigenvalue {values[-1]:.3g}")
        values = values[values > _ROUNDING * values[0]]
        last = min(
            int(np.searchsorted(np.cumsum(values), (share - _ROUNDING) * values.sum())), len(values) - 1
        )
        # Equal eigenvalues stand or fall together, or the field would depend on how the solver turns them.
        self.eigenvalues: Vector = values[values >= values[last] * (1 - _ALIKE)]
        vectors = vectors[:, : len(self.eigenvalues)]
        leading = (np.abs(vectors) > 1e-3 * np.abs(vectors).max(axis=0)).argmax(axis=0)
        self._modes = vectors * np.sign(vectors[leading, np.arange(len(leading))]) * np.sqrt(self.eigenvalues)
        self._variances = (self._modes**2).sum(axis=1)
        self._offset = np.log(means) - self._variances / 2 if lognormal else means
        full = np.diag(covariance)
        self.share = min(1.0, float(self._variances.sum() / full.sum()))
        self.point_shares: Vector = np.divide(self._variances, full, out=np.ones(len(full)), where=full > 0)
        """How much of its variance each point keeps."""
        self.names = tuple(f"{name}({i})" for i in range(len(means)))
        self.axes = tuple(f"{name}.{k}" for k in range(1, len(self.eigenvalues) + 1))
        self._digest = hashlib.sha256(means.tobytes() + covariance.tobytes()).hexdigest()

    def __repr__(self) -> str:
        return f"RandomField({self.name}, {len(self.axes)}, {self.lognormal}, {self._digest})"

    def columns(self, start: int) -> Mapping[str, int | slice]:
        return {self.name: slice(start, start + len(self.names))}

    def to_x(self, u: Matrix) -> Matrix:
        x = product(self._modes, u)
        x += self._offset
        return np.exp(x, out=x) if self.lognormal else x

    def to_u(self, x: Matrix) -> Matrix:
        """NaN for values that the terms kept cannot make."""
        offsets = (np.log(x) if self.lognormal else x) - self._offset
        u = offsets @ self._modes / self.eigenvalues
        missed = np.abs(offsets - u @ self._modes.T).max(axis=1, keepdims=True)
        return np.where(missed <= _OFF_THE_MODES * np.sqrt(self._variances.max()), u, np.nan)

    def means(self) -> Vector:
        return self._means

    def stds(self) -> Vector:
        """Of the terms kept."""
        stds: Vector = (
            self._means * np.sqrt(np.expm1(self._variances)) if self.lognormal else np.sqrt(self._variances)
        )
        return stds

    def directions(self, u: Vector, alpha: Vector) -> Mapping[str, float]:
        """Positive if the field is on average higher towards failure."""
        return {self.name: float(np.copysign(np.linalg.norm(alpha), (self._modes @ alpha).sum()))}
