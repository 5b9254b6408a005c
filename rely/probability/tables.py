"""Tables of x against u, for distributions whose exact quantile is slow."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from rely.arrays import Matrix, Vector
from rely.probability.marginals import Marginal, Numbers, Scaled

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


@dataclass(frozen=True)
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
    starts = np.linspace(-_REACH, _REACH, _CELLS + 1)

    def inside(offsets: Vector) -> Matrix:
        x: Matrix = exact.to_x(starts[:-1] + offsets[:, np.newaxis] / _CELLS_PER_UNIT)
        return x

    ends = exact.to_x(starts)
    rises = np.vstack([inside(_NODES[:-1]), ends[1:]]) - ends[:-1]
    polynomials = np.vstack([np.linalg.inv(np.vander(_NODES, len(_NODES) + 1)[:, :-1]) @ rises, ends[:-1]])

    # The error counts against the value, or the slope where x changes sign, and the distance to a bound.
    low, high = exact.support()
    size, gap = np.abs(ends), np.minimum(ends - low, high - ends)
    size = np.minimum(size[:-1], size[1:])
    if low < 0 < high:
        size = np.maximum(size, rises[-1] * _CELLS_PER_UNIT)
    allowed = TOLERANCE / _MARGIN * np.minimum(size, np.minimum(gap[:-1], gap[1:]))
    errors = np.abs(np.polyval(polynomials, _CHECKS[:, np.newaxis]) - inside(_CHECKS))
    polynomials[:, ~(errors <= allowed).all(axis=0)] = np.nan
    return Tabulated(exact, np.pad(polynomials, ((0, 0), (1, 1)), constant_values=np.nan))
