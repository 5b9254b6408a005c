"""What the solver is given: the mesh and the properties of the sections."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rely.arrays import Array, Matrix, Vector

Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

GROUND = -1
"""In place of the second node of a support spring."""


class Space(NamedTuple):
    """Which of the six components take part: at a node in global axes, and along a beam in its own."""

    nodal: tuple[int, ...]
    local: tuple[int, ...]


SPATIAL = Space((0, 1, 2, 3, 4, 5), (0, 1, 2, 3, 4, 5))
PLANE_FRAME = Space((0, 1, 5), (0, 2, 4))
GRILLAGE = Space((2, 3, 4), (2, 3, 4))


@dataclass(frozen=True, eq=False)
class Nodes:
    numbers: Indices
    points: Matrix
    held: Mask
    """A row of six for each node."""


@dataclass(frozen=True, eq=False)
class Bars:
    """Beams or truss members, in the order of their numbers."""

    numbers: Indices
    groups: Indices
    ends: Indices
    """The rows of the start node and the end node in Nodes."""
    sections: Indices
    """Places in Mesh.sections."""
    lengths: Vector
    axes: Array
    """The local x, y and z as rows of a 3 × 3 matrix for each bar."""
    released: Mask
    """Six components at the start, then six at the end."""
    divisions: Indices
    """Results are given at the ends of so many equal parts."""


@dataclass(frozen=True, eq=False)
class Springs:
    numbers: Indices
    ends: Indices
    directions: Matrix
    stiffness: Matrix
    """Along the direction, across it and about it."""


@dataclass(frozen=True, eq=False)
class Mesh:
    space: Space
    gravity: Vector
    nodes: Nodes
    beams: Bars
    trusses: Bars
    springs: Springs
    sections: tuple[int, ...]
    """The numbers of the sections in use."""


class Properties(NamedTuple):
    """A row for each of Mesh.sections."""

    flexibility: Matrix
    """1/EA, 1/GAy, 1/GAz, 1/GIt, 1/EIy, 1/EIz. No shear deformation is 0, no torsional stiffness is inf."""
    weight: Vector
    """Per length."""
    expansion: Matrix
    """The six strains that one kelvin causes, uniform or as a difference across the section."""


class Mechanism(Exception):
    """A part of the structure can move with no force."""


def sum_rows(index: Indices, values: Array, count: int) -> Array:
    """Add each of the values to the row that its index names, in an array of `count` rows."""
    shape = values.shape[1:]
    width = math.prod(shape)
    flat = (index[:, None] * width + np.arange(width)).ravel()
    return np.bincount(flat, values.ravel(), count * width).astype(float, copy=False).reshape(count, *shape)


def apply(matrices: Array, vectors: Array) -> Array:
    """Each matrix times its vector."""
    product: Array = np.einsum("mij,mj->mi", matrices, vectors)
    return product
