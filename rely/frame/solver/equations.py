"""Assembles and factorises the stiffness matrix: banded after reordering, or sparse if no band is narrow."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs

from rely.arrays import Array, Vector
from rely.frame.solver.model import Indices, Mask

Solve = Callable[[Array], Array]

_NARROW = 3
"""Nodes are not reordered if no element joins two that lie further apart than this."""
_WIDEST_BAND = 1200
"""Beyond this, a sparse factorisation is faster."""


def node_order(ends: Indices, count: int) -> Indices:
    """The nodes in the order that keeps joined ones nearest: as they are, or by reverse Cuthill-McKee."""
    given = np.arange(count)
    if _spread(given, ends) <= _NARROW:
        return given
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    graph = coo_array((np.ones(len(ends)), ends.T), shape=(count, count)).tocsr()
    reordered = reverse_cuthill_mckee(graph).astype(np.intp)
    return min(given, reordered, key=lambda order: _spread(order, ends))


def _spread(order: Indices, ends: Indices) -> int:
    rank = np.argsort(order)
    return int(np.abs(rank[ends[:, 0]] - rank[ends[:, 1]]).max(initial=0))


class Pattern:
    """Where each entry of the element matrices goes. It serves every stiffness of one mesh."""

    def __init__(self, freedoms: Sequence[Indices], free: Mask, order: Indices) -> None:
        self.free = free
        by_node = np.arange(len(free)).reshape(len(order), -1)[order].ravel()
        self.unknowns = by_node[free[by_node]]
        """The freedom of each equation."""
        self.size = len(self.unknowns)
        equation = np.full(len(free), -1)
        equation[self.unknowns] = np.arange(self.size)

        rows = np.concatenate([np.repeat(equation[f], f.shape[1], axis=1).ravel() for f in freedoms])
        columns = np.concatenate([np.tile(equation[f], f.shape[1]).ravel() for f in freedoms])
        self._kept = np.flatnonzero((columns >= 0) & (rows >= columns))
        self._rows, self._columns = rows[self._kept], columns[self._kept]
        self.band = int((self._rows - self._columns).max(initial=0)) + 1
        self._in_band = self._columns * self.band + self._rows - self._columns

        self.probe = np.random.default_rng(0).uniform(-1, 1, self.size)
        """A load with a share in every mode, however symmetric the structure."""

    def factorise(self, entries: Vector, shift: Vector | None = None) -> Solve | None:
        """A solver for the matrix, with `shift` added to its diagonal; None if a pivot vanishes."""
        lower = entries[self._kept]
        return self._banded(lower, shift) if self.band <= _WIDEST_BAND else self._sparse(lower, shift)

    def _banded(self, lower: Vector, shift: Vector | None) -> Solve | None:
        band = np.bincount(self._in_band, lower, self.size * self.band).reshape(self.size, self.band).T
        if shift is not None:
            band[0] += shift
        factor, failed = dpbtrf(band, lower=1, overwrite_ab=1)
        return None if failed else lambda loads: dpbtrs(factor, loads, lower=1)[0]

    def _sparse(self, lower: Vector, shift: Vector | None) -> Solve | None:
        from scipy.sparse import coo_array, diags_array
        from scipy.sparse.linalg import splu

        half = coo_array((lower, (self._rows, self._columns)), shape=(self.size, self.size)).tocsc()
        matrix = half + half.T - diags_array(half.diagonal() - (0 if shift is None else shift))
        try:
            factor = splu(
                matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
            )
        except RuntimeError:
            return None
        solve: Solve = factor.solve
        return solve
