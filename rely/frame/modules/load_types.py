"""The kinds and directions of loads on bars."""

from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.frame.entries import Entry
from rely.frame.solver.loads import HEAT, STRAINS, WIDTH
from rely.frame.solver.model import Indices, Mesh
from rely.frame.units import Quantity


class LoadType(NamedTuple):
    column: int
    """The first of three for a global direction, else the very one."""
    axis: int | None = None
    """Global; 3 is gravity."""
    projected: bool = False


GRAVITY = 3
POINT_TYPES = {
    "PG": LoadType(0, GRAVITY),
    **{
        f"{kind}{a}{a}": LoadType(first, i)
        for kind, first in (("P", 0), ("M", 3))
        for i, a in enumerate("XYZ")
    },
    **{
        f"{kind}{a}": LoadType(first + i) for kind, first in (("P", 0), ("M", 3)) for i, a in enumerate("XYZ")
    },
}
LINE_TYPES = {
    **POINT_TYPES,
    **{f"P{a}P": LoadType(0, i, projected=True) for i, a in enumerate("XYZ")},
    "EX": LoadType(STRAINS.start),
    **{f"K{a}": LoadType(STRAINS.start + 3 + i) for i, a in enumerate("XYZ")},
    **{name: LoadType(HEAT.start + i) for name, i in (("DT", 0), ("DTZ", 4), ("DTY", 5))},
}
_LINE_QUANTITIES = (
    *(Quantity.LOAD_LINE, Quantity.LOAD_LMOMENT),
    *(Quantity.STRAIN, Quantity.STRAIN_R),
    *(Quantity.TEMP_DIFF, Quantity.TEMP_DIFF),
)
"""For each three columns of a load."""


def line_quantity(kind: LoadType) -> Quantity:
    return _LINE_QUANTITIES[kind.column // 3]


def direction_of(kind: LoadType, mesh: Mesh) -> Vector:
    return mesh.gravity if kind.axis == GRAVITY else np.eye(3)[kind.axis]


def projection(along: Vector) -> Vector:
    """The share of a bar's length that a load sees, from the cosine between the two."""
    return np.sqrt(np.maximum(1 - along**2, 0))


def unit_loads(entry: Entry, name: str, mesh: Mesh, rows: Indices) -> Matrix:
    """A load of this type and of size 1 in the local axes of each beam."""
    kind = LINE_TYPES[name]
    values = np.zeros((len(rows), WIDTH))
    if kind.axis is None:
        values[:, kind.column] = 1
        in_plane = kind.column % 6 in mesh.space.local
    else:
        local = mesh.beams.axes[rows] @ direction_of(kind, mesh)
        values[:, kind.column : kind.column + 3] = (
            local * projection(local[:, :1]) if kind.projected else local
        )
        in_plane = kind.axis == GRAVITY or kind.column + kind.axis in mesh.space.nodal
    if not in_plane:
        hint = (
            "PXX, PYY, PZZ and MXX, MYY, MZZ are global; with one letter they are local, and PZ is transverse"
        )
        raise entry.error("TYPE", "out-of-plane", f"a load of type {name} does not act in this system", hint)
    return values
