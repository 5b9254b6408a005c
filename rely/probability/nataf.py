"""The Nataf model: the correlations of normal variables that give the marginals their own.

Quadrature expands each standardised marginal in orthonormal Hermite polynomials, with coefficients a. By
Mehler's formula two variables then have the correlation Σ aₖ·bₖ·rᵏ if their normal ones have r. The sum
rises with r, and its root is bracketed by −1 and 1.
"""

import math
from collections.abc import Mapping
from functools import cache, cached_property, lru_cache

import numpy as np

from rely.arrays import Matrix, Vector
from rely.probability.derived import Scaled
from rely.probability.marginals import FARTHEST, Marginal, Numbers, normal_grid
from rely.probability.roots import solve_increasing
from rely.probability.variable import ModelError

Pair = tuple[str, str]
_TERMS = 128
_STEPS = (1 / 8, 1 / 16, 1 / 64, 1 / 256)
_LEAST_EIGENVALUE = 1e-12


class UnattainableCorrelation(ModelError):
    """`ranges` holds the least and the greatest correlation of each pair that asks for more."""

    def __init__(self, ranges: Mapping[Pair, tuple[float, float]]) -> None:
        first, second = next(iter(ranges))
        super().__init__(f"the distributions of {first} and {second} cannot have their correlation")
        self.ranges = ranges


class IndefiniteCorrelation(ModelError):
    """`names` are variables whose correlations contradict each other; without any one of them they do not."""

    def __init__(self, names: tuple[str, ...], *, as_given: bool) -> None:
        stage = "as given" if as_given else "after the Nataf transformation, although it is as given"
        shown = ", ".join(names[:12]) + (f" and {len(names) - 12} more" if len(names) > 12 else "")
        super().__init__(f"the correlation matrix of {shown} is not positive definite {stage}")
        self.names, self.as_given = names, as_given


class Nataf:
    """z = factor·u are the correlated standard normal values of the variables `names`."""

    def __init__(self, marginals: Mapping[str, Marginal], correlations: Mapping[Pair, float]) -> None:
        involved = {name for pair in correlations for name in pair}
        self.names = tuple(name for name in marginals if name in involved)
        self.pairs = tuple(correlations)
        position = {name: i for i, name in enumerate(self.names)}
        self.first, self.second = np.array([[position[name] for name in pair] for pair in self.pairs]).T
        self.given = np.array(list(correlations.values()))
        self.series = np.array([hermite_series(marginals[name]) for name in self.names])
        self._factorise(self.given, as_given=True)
        self.normal = self._solve()
        """The correlation in z of each pair."""
        self.factor = self._factorise(self.normal, as_given=False)

    @cached_property
    def inverse_factor(self) -> Matrix:
        return np.tril(np.linalg.inv(self.factor)).astype(float)

    def correlation_at(self, normal: Numbers) -> tuple[Vector, Vector]:
        """The correlation of each pair if that in z is `normal`, and its derivative."""
        value, slope = np.zeros((2, len(self.pairs)))
        for column in self.series.T[::-1]:
            if column.any() or value.any():
                value = value + column[self.first] * column[self.second]
                slope = slope * normal + value
                value = value * normal
        return value, slope

    def series_gradient(self, weights: Vector) -> Matrix:
        """The derivative of Σ weight·(correlation in z) by `series`, the given correlations being kept."""
        term = -weights / self.correlation_at(self.normal)[1]
        gradient = np.zeros_like(self.series)
        for column, derivative in zip(self.series.T, gradient.T, strict=True):
            term = term * self.normal
            for own, other in ((self.first, self.second), (self.second, self.first)):
                derivative += np.bincount(own, term * column[other], len(self.names))
        return gradient

    def _solve(self) -> Vector:
        least, most = self.correlation_at(-1.0)[0], self.correlation_at(1.0)[0]
        beyond = np.flatnonzero((self.given <= least) | (self.given >= most))
        if len(beyond):
            raise UnattainableCorrelation({self.pairs[i]: (least[i], most[i]) for i in beyond})

        def residual(normal: Vector) -> tuple[Vector, Vector]:
            value, slope = self.correlation_at(normal)
            return value - self.given, slope

        normal: Vector = solve_increasing(residual, -1.0, 1.0, self.given)
        return normal

    def _factorise(self, correlations: Vector, *, as_given: bool) -> Matrix:
        matrix = np.eye(len(self.names))
        matrix[self.first, self.second] = matrix[self.second, self.first] = correlations
        if not _definite(matrix):
            raise IndefiniteCorrelation(tuple(self.names[i] for i in _culprits(matrix)), as_given=as_given)
        return np.linalg.cholesky(matrix).astype(float)


def _definite(matrix: Matrix) -> bool:
    try:
        np.linalg.cholesky(matrix - _LEAST_EIGENVALUE * np.eye(len(matrix)))
    except np.linalg.LinAlgError:
        return False
    return True


def _culprits(matrix: Matrix) -> list[int]:
    """Drop variables, the least involved first and many at a time, while the rest stays indefinite."""
    kept = np.argsort(np.abs(np.linalg.eigh(matrix)[1][:, 0])).tolist()
    count = len(kept)
    while count := count // 2:
        start = 0
        while start < len(kept):
            rest = kept[:start] + kept[start + count :]
            if _definite(matrix[np.ix_(rest, rest)]):
                start += count
            else:
                kept = rest
    return sorted(kept)


def hermite_series(marginal: Marginal) -> Vector:
    """The coefficients of degree 1 and up of (x − mean)/std, which must exist."""
    return _series(marginal.shape if isinstance(marginal, Scaled) else marginal)


@lru_cache(maxsize=8192)
def _series(shape: Marginal) -> Vector:
    with np.errstate(all="ignore"):
        median, quartile = shape.to_x(np.array([0.0, 1.0]))
        ends = np.abs(shape.to_x(np.array([-10.0, 10.0])) - median) / (quartile - median)
        reach = 10.0 if ends.max() < 1e3 else FARTHEST
        for step in _STEPS:
            u, root_weights, polynomials = _quadrature(reach, step)
            x = root_weights * (shape.to_x(u) - median)
            x -= root_weights * (root_weights @ x)
            x /= np.linalg.norm(x)
            series: Vector = polynomials @ x
            # Every other point gives the rule of twice the step, whose error bounds this one's.
            coarse = 2 * polynomials[:16, ::2] @ x[::2]
            if np.abs(coarse - series[:16]).max() < 1e-8:
                break
    return np.where(np.abs(series) < 1e-14, 0.0, series)


@cache
def _quadrature(reach: float, step: float) -> tuple[Vector, Vector, Matrix]:
    """The points, the roots of the weights, and the orthonormal polynomials times those roots."""
    u, weights = normal_grid(reach, step)
    rows = [np.sqrt(weights), u * np.sqrt(weights)]
    for k in range(1, _TERMS):
        rows.append((u * rows[k] - math.sqrt(k) * rows[k - 1]) / math.sqrt(k + 1))
    return u, rows[0], np.array(rows[1:])
