"""Sparse polynomial chaos expansions."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.methods.surrogates.least_squares import least_squares
from rely.methods.surrogates.orthogonal import HIGHEST_DEGREE, Basis, Physical, Term
from rely.methods.surrogates.selection import EXACT, Selection, forward_selection

_MOST_ROWS_FOR_SELECTION = 2000
_MOST_CANDIDATES = 2500
_VALUES_PER_BLOCK = 2**20


@dataclass(frozen=True)
class Chaos:
    """A sum of orthonormal terms, the constant first."""

    basis: Basis
    terms: Sequence[Term]
    coefficients: Vector

    def __call__(self, u: Matrix) -> Vector:
        values = np.empty(len(u))
        size = max(_VALUES_PER_BLOCK // len(self.terms), 1)
        for rows in (slice(start, start + size) for start in range(0, len(u), size)):
            values[rows] = self.basis.evaluate(self.terms, u[rows]) @ self.coefficients
        return values

    @property
    def degree(self) -> int:
        return max(sum(degree for _, degree in term) for term in self.terms)

    @property
    def mean(self) -> float:
        return float(self.coefficients[0])

    @property
    def std(self) -> float:
        return float(np.linalg.norm(self.coefficients[1:]))

    def variance_shares(self) -> tuple[Vector, Vector, Matrix]:
        """Sobol's first-order, total and second-order indices (Sudret 2008)."""
        dimension = len(self.basis.families)
        first, total, second = np.zeros(dimension), np.zeros(dimension), np.zeros((dimension, dimension))
        for term, share in zip(self.terms, (self.coefficients / (self.std or 1.0)) ** 2, strict=True):
            axes = [axis for axis, _ in term]
            total[axes] += share
            if len(axes) == 1:
                first[axes] += share
            elif len(axes) == 2:
                second[axes, axes[::-1]] += share
        return first, total, second


class ChaosFit(NamedTuple):
    chaos: Chaos
    left_out: Vector
    """The residuals of cross-validation."""
    error: float
    """Their mean square, as a share of the variance, with an allowance for the tails."""
    by_fold: Sequence[Chaos]
    """The expansions selected and fitted without each fold."""


class _Data(NamedTuple):
    points: Matrix
    values: Vector
    weights: Vector

    def rows(self, chosen: np.ndarray) -> _Data:
        return _Data(self.points[chosen], self.values[chosen], self.weights[chosen])

    def weighted(self, basis: Basis, terms: Sequence[Term]) -> Matrix:
        return np.sqrt(self.weights)[:, np.newaxis] * basis.evaluate(terms, self.points)

    @property
    def deviations(self) -> Vector:
        """The weighted distances of the values from their mean."""
        return np.sqrt(self.weights) * (self.values - float(np.average(self.values, weights=self.weights)))

    def fitted(self, basis: Basis, terms: Sequence[Term]) -> Chaos:
        coefficients = np.linalg.lstsq(self.weighted(basis, terms), np.sqrt(self.weights) * self.values)[0]
        return Chaos(basis, terms, coefficients.astype(float))


def fit_chaos(
    points: Matrix,
    values: Vector,
    physical: Physical | None = None,
    highest: int = HIGHEST_DEGREE,
    weights: Vector | None = None,
) -> ChaosFit:
    """Cross-validation chooses the terms, the degree, and between polynomials of u and of the inputs.

    The values must be finite and not all the same. `weights` are the ratios of the standard normal density
    to the one that the points were drawn from.
    """
    dimension = points.shape[1]
    data = _Data(points, values, np.ones(len(points)) if weights is None else weights)
    rows = np.random.default_rng(0).permutation(len(points))[:_MOST_ROWS_FOR_SELECTION]
    if not np.ptp(values[rows]):
        rows[0] = np.abs(values - values[rows[0]]).argmax()
    folds = np.arange(len(rows)) % (len(rows) if len(rows) <= 30 else 10 if len(rows) <= 600 else 5)
    bases = [Basis.hermite(dimension)]
    if physical and not _is_affine(physical, dimension):
        bases.insert(0, Basis.of_inputs(physical, dimension))
    trials = []
    for basis in bases:
        trials.append((*_best_degree(basis, data.rows(rows), folds, highest), basis))
        if trials[-1][0].error < EXACT:
            break
    selection, candidates, basis = min(trials, key=lambda trial: trial[0].risk)
    terms = [candidates[column] for column in selection.columns]
    coefficients, left_out = least_squares(partial(basis.evaluate, terms), *data)
    left_out[rows] = selection.left_out / np.sqrt(data.weights[rows])
    by_fold = [
        data.rows(rows[folds != k]).fitted(basis, [candidates[column] for column in columns])
        for k, columns in enumerate(selection.columns_by_fold)
    ]
    error = float(np.nanmean(data.weights * left_out**2) / np.mean(data.deviations**2))
    error *= selection.risk / selection.error if selection.error else 1.0
    return ChaosFit(Chaos(basis, terms, coefficients), left_out, error, by_fold)


def _best_degree(basis: Basis, data: _Data, folds: np.ndarray, highest: int) -> tuple[Selection, list[Term]]:
    """Raise the degree until three in a row bring no clear gain; a symmetric function skips every second."""
    candidates: list[Term] = [()]
    ranking = list(range(len(basis.families)))
    best, best_degree = None, 0
    for degree in range(1, highest + 1):
        candidates += _terms_of_degree(degree, ranking, basis)
        selection = forward_selection(data.weighted(basis, candidates), data.deviations, folds)
        if best is None or selection.risk < 0.9 * best.risk:
            best, best_degree = selection, degree
            fitted = data.fitted(basis, [candidates[column] for column in best.columns])
            ranking = np.argsort(-fitted.variance_shares()[1], kind="stable").tolist()
        if best.error < EXACT or degree >= best_degree + 3 or len(candidates) > _MOST_CANDIDATES:
            break
    assert best is not None
    return best, candidates


def _terms_of_degree(degree: int, ranking: Sequence[int], basis: Basis) -> Iterator[Term]:
    """Each axis alone, and the products of as many of the leading axes as a budget allows."""
    budget = 1300 if degree == 2 else 400
    leading = max(m for m in range(1, len(ranking) + 1) if math.comb(m + degree - 1, degree) <= budget)
    products = combinations_with_replacement(sorted(ranking[:leading]), degree)
    terms = [tuple(Counter(product).items()) for product in products]
    for term in sorted([*terms, *(((axis, degree),) for axis in ranking[leading:])], key=len):
        if all(power <= basis.families[axis].highest for axis, power in term):
            yield term


def _is_affine(physical: Physical, dimension: int) -> bool:
    """Normal inputs, whose own polynomials are Hermite's."""
    steps = np.diff(physical(np.outer(np.arange(-6.0, 7.0), np.ones(dimension))), axis=0)
    return bool(np.allclose(steps, steps[0], rtol=1e-9, atol=0))
