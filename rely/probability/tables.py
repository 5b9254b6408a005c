"""Tables of x against u, for distributions whose exact quantile is slow."""

from collections.abc import Sequence
from dataclasses import field, replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.probability.derived import Scaled
from rely.probability.marginals import Marginal, Numbers

TOLERANCE = 1e-9
_REACH = 7.0
_CELLS_PER_UNIT = 64
_CELLS = int(2 * _REACH * _CELLS_PER_UNIT)
_NODES = (1 - np.cos(np.pi * np.arange(1, 5) / 4)) / 2
"""Where a cell's quartic meets the exact function, beside the cell's start: Chebyshev's extreme points."""
_CHECKS = np.array([0.31, 0.69])
"""Where the error of a smooth function peaks. That of a kink anywhere in the cell shows there too."""
_MARGIN = 10
"""Between the error found there and TOLERANCE."""
_STRETCH, _DEGREE = 32, 13
"""So many cells take their values from one Chebyshev series of this degree, where it converges."""


class Tabulated(Marginal):
    """A quartic for each cell of u in `fill`. The exact function serves outside the cells that passed."""

    exact: Marginal
    coefficients: Matrix = field(compare=False, repr=False)
    """Highest power first; NaN in the cells that failed, and in one more cell at each end."""

    def to_x(self, u: Numbers) -> Numbers:
        return self.exact.to_x(u)

    def to_u(self, x: Numbers) -> Numbers:
        return self.exact.to_u(x)

    def log_pdf(self, x: Numbers) -> Numbers:
        return self.exact.log_pdf(x)

    def fill(self, u: Vector, out: Vector) -> Vector:
        offset = u * _CELLS_PER_UNIT
        offset += _CELLS / 2 + 1
        term = np.floor(offset)
        offset -= term
        cells = term.astype(np.intp)
        self.coefficients[0].take(cells, out=out, mode="clip")
        for row in self.coefficients[1:]:
            out *= offset
            out += row.take(cells, out=term, mode="clip")
        if np.isnan(out.min()):
            missed = np.flatnonzero(np.isnan(out))
            out[missed] = self.exact.to_x(u[missed])
        return out


class TableSet:
    """The tables of many variables side by side, for batches too short to go column by column."""

    def __init__(self, tables: Sequence[Tabulated]) -> None:
        self._tables = tables
        distinct = {id(table): table for table in tables}
        starts = {key: i * (_CELLS + 2) for i, key in enumerate(distinct)}
        self._coefficients = np.hstack([table.coefficients for table in distinct.values()])
        self._starts = np.array([starts[id(table)] for table in tables])

    def to_x(self, u: Matrix) -> Matrix:
        offset = u * _CELLS_PER_UNIT + (_CELLS / 2 + 1)
        whole = np.floor(offset)
        offset -= whole
        cells = whole.astype(np.intp).clip(0, _CELLS + 1) + self._starts
        # Transposed, so that the look-ups of one variable follow each other and its table stays in the cache.
        x: Matrix = self._coefficients[0].take(cells.T).T
        for row in self._coefficients[1:]:
            x *= offset
            x += row.take(cells.T).T
        missed = np.isnan(x)
        for column in np.flatnonzero(missed.any(axis=0)).tolist():
            rows = missed[:, column]
            x[rows, column] = self._tables[column].to_x(u[rows, column])
        return x


def quickened(marginal: Marginal) -> Marginal:
    """The same distribution with a quicker `fill`. Variables of one shape share a table."""
    if isinstance(marginal, Scaled):
        return replace(marginal, shape=quickened(marginal.shape))
    return _tabulated(marginal) if marginal.slow else marginal


@lru_cache(maxsize=256)
def _tabulated(exact: Marginal) -> Tabulated:
    x = _cell_values(exact)
    starts, at_nodes, at_checks = x[0], x[1 : -len(_CHECKS)], x[-len(_CHECKS) :]
    polynomials = np.vstack([_fixed().to_quartic @ (at_nodes - starts), starts])
    errors = np.abs(np.polyval(polynomials, _CHECKS[:, np.newaxis]) - at_checks)
    passed = (errors <= _allowed(exact, starts, at_nodes[-1], 1 / _CELLS_PER_UNIT)).all(axis=0)
    coefficients = np.full((len(polynomials), _CELLS + 2), np.nan)
    coefficients[:, 1:-1] = np.where(passed, polynomials, np.nan)
    return Tabulated(exact, coefficients)


def _allowed(exact: Marginal, first: Vector, last: Vector, length: float) -> Vector:
    """The error counts against the value, or the slope where x changes sign, and the distance to a bound."""
    low, high = exact.support()
    size = np.minimum(np.abs(first), np.abs(last))
    if low < 0 < high:
        size = np.maximum(size, (last - first) / length)
    allowed: Vector = TOLERANCE / _MARGIN * np.minimum(size, np.minimum(first - low, high - last))
    return allowed


def _cell_values(exact: Marginal) -> Matrix:
    """x at each cell's start, nodes and checks; a column for each cell.

    The series need a fourteenth of the exact quantiles, which counts where many variables differ in shape.
    """
    fixed = _fixed()
    known = exact.to_x(fixed.series_u)
    x: Matrix = known[:, :1] + (rises := known - known[:, :1]) @ fixed.to_cells
    allowed = _allowed(exact, known[:, 0], known[:, -1], _STRETCH / _CELLS_PER_UNIT) / _MARGIN
    if (rough := ~(np.abs(rises @ fixed.to_last_terms).max(axis=1) <= allowed)).any():
        x[rough] = exact.to_x(fixed.cell_u[rough])
    return x.reshape(_CELLS, -1).T.copy()


class _Fixed(NamedTuple):
    """What all tables share. The values of u have a row for each stretch."""

    series_u: Matrix
    cell_u: Matrix
    to_cells: Matrix
    to_last_terms: Matrix
    to_quartic: Matrix


@cache
def _fixed() -> _Fixed:
    from numpy.polynomial.chebyshev import chebpts2, chebvander

    nodes = chebpts2(_DEGREE + 1)
    wanted = 2 * (np.arange(_STRETCH)[:, np.newaxis] + np.r_[0, _NODES, _CHECKS]).ravel() / _STRETCH - 1
    half = _STRETCH / _CELLS_PER_UNIT / 2
    middles = np.arange(half - _REACH, _REACH, 2 * half)[:, np.newaxis]
    to_series = np.linalg.inv(chebvander(nodes, _DEGREE))
    return _Fixed(
        middles + half * nodes,
        middles + half * wanted,
        (chebvander(wanted, _DEGREE) @ to_series).T,
        to_series[-3:].T.astype(float),
        np.linalg.inv(np.vander(_NODES, len(_NODES) + 1)[:, :-1]),
    )
