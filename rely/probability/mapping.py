"""Applies the marginals to a batch of points, in the way that is quickest for its size.

The size alone decides between tables and exact quantiles, so no result depends on what ran before.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rely.arrays import Matrix
from rely.probability.derived import Scaled
from rely.probability.marginals import Marginal, stack
from rely.probability.tables import TableSet, Tabulated, quickened

Indices = slice | NDArray[np.intp]

LONG_BATCH = 512
"""From this many points on, each variable is mapped on its own, through a table if it has one."""
_WIDE_ROWS, _WIDE_VALUES = 16, 8192
"""A shorter batch of at least this many points and values takes the tables of all variables at once."""
_SMALL_PRODUCT = 200_000
"""Multiplications in a matrix product up to which BLAS starts no threads to compete with the samplers'."""


class _Block(NamedTuple):
    """Variables that are mapped in one call."""

    to_x: Callable[[Matrix], Matrix]
    axes: Indices
    columns: Indices


class MarginalMap:
    """Between some columns of z and some of x. The callers silence NumPy's warnings."""

    def __init__(
        self, marginals: Mapping[str, Marginal], axis_of: Mapping[str, int], column_of: Mapping[str, int]
    ) -> None:
        self._marginals, self._axis_of, self._column_of = marginals, axis_of, column_of

    def fill(self, z: Matrix, x: Matrix) -> None:
        """Write into x, which is in column-major order."""
        if len(z) >= LONG_BATCH:
            z = np.asfortranarray(z)
            for name, marginal in self._quick.items():
                column = x[:, self._column_of[name]]
                if (values := marginal.fill(z[:, self._axis_of[name]], column)) is not column:
                    column[:] = values
        elif len(z) >= _WIDE_ROWS and z.size >= _WIDE_VALUES:
            for to_x, axes, columns in self._wide:
                x[:, columns] = to_x(np.asfortranarray(z[:, axes]))
        else:
            for marginal, axes, columns in self._exact:
                x[:, columns] = marginal.to_x(z[:, axes])

    def invert(self, x: Matrix, z: Matrix) -> None:
        """Write into z."""
        for marginal, axes, columns in self._exact:
            z[:, axes] = marginal.to_u(x[:, columns])

    @cached_property
    def _exact(self) -> list[tuple[Marginal, Indices, Indices]]:
        return self._by_family(self._marginals)

    @cached_property
    def _quick(self) -> dict[str, Marginal]:
        return {name: quickened(marginal) for name, marginal in self._marginals.items()}

    @cached_property
    def _wide(self) -> list[_Block]:
        scaled = {n: m if isinstance(m, Scaled) else Scaled(m, 0.0, 1.0) for n, m in self._quick.items()}
        tabulated = {name: m.shape for name, m in scaled.items() if isinstance(m.shape, Tabulated)}
        others = self._by_family(name for name in scaled if name not in tabulated)
        blocks = [_Block(marginal.to_x, axes, columns) for marginal, axes, columns in others]
        if tabulated:
            tables = TableSet(list(tabulated.values()))
            location, scale = np.array([(scaled[n].location, scaled[n].scale) for n in tabulated]).T
            blocks.append(_Block(lambda z: location + scale * tables.to_x(z), *self._places(list(tabulated))))
        return blocks

    def _by_family(self, names: Iterable[str]) -> list[tuple[Marginal, Indices, Indices]]:
        families: dict[Hashable, list[str]] = {}
        for name in names:
            families.setdefault(self._marginals[name].structure(), []).append(name)
        return [
            (stack([self._marginals[name] for name in members]), *self._places(members))
            for members in families.values()
        ]

    def _places(self, names: Sequence[str]) -> tuple[Indices, Indices]:
        return indices([self._axis_of[n] for n in names]), indices([self._column_of[n] for n in names])


def indices(rising: Sequence[int]) -> Indices:
    """A slice where one will do, which gives views."""
    if rising and rising[-1] - rising[0] == len(rising) - 1:
        return slice(rising[0], rising[-1] + 1)
    return np.array(rising, dtype=np.intp)


def product(matrix: Matrix, points: Matrix) -> Matrix:
    """The matrix applied to each point, in column-major order."""
    result = np.empty((len(matrix), len(points)))
    rows = _SMALL_PRODUCT // matrix.size if matrix.size <= 400 else len(points) + 1
    for start in range(0, len(points), rows):
        np.matmul(matrix, points[start : start + rows].T, out=result[:, start : start + rows])
    return result.T
