"""Every element in one form: its deformations are B u, its forces C B u, and its stiffness is Bᵀ C B."""

from typing import NamedTuple

import numpy as np

from rely.arrays import Array, Matrix, Vector
from rely.frame.solver.model import GROUND, Indices, Mesh, apply


class Kinematics(NamedTuple):
    """How the deformations of a family of elements follow from the displacements of their nodes."""

    freedoms: Indices
    """For each element, the places of its nodes' freedoms in the vector of all displacements."""
    b: Array

    def deformations(self, u: Vector) -> Matrix:
        return apply(self.b, u[self.freedoms])

    def nodal_forces(self, forces: Matrix, size: int) -> Array:
        """Bᵀ times the forces, summed at the nodes."""
        at_ends = np.einsum("mij,mi->mj", self.b, forces)
        return np.bincount(self.freedoms.ravel(), at_ends.ravel(), size).astype(float, copy=False)


class Elements(NamedTuple):
    kinematics: Kinematics
    c: Array

    def forces(self, u: Vector) -> Matrix:
        return apply(self.c, self.kinematics.deformations(u))

    def stiffness(self) -> Array:
        b = self.kinematics.b
        return b.mT @ (self.c @ b)


def freedoms_of(ends: Indices, mesh: Mesh) -> Indices:
    width = len(mesh.space.nodal)
    return (ends[:, :, None] * width + np.arange(width)).reshape(len(ends), 2 * width)


def truss_kinematics(mesh: Mesh) -> Kinematics:
    """The one deformation is the elongation."""
    b = np.zeros((len(mesh.trusses.numbers), 1, 2, 6))
    b[:, 0, 1, :3] = mesh.trusses.axes[:, 0]
    b[:, 0, 0] = -b[:, 0, 1]
    return _in_space(mesh.trusses.ends, b, mesh)


def spring_kinematics(mesh: Mesh) -> Kinematics:
    """Five deformations: the elongation, the transverse slip in global axes, the twist.

    The slip is taken half-way between the nodes, on rigid arms, so that a transverse force keeps the
    balance of moments. Springs that touch no beam have no arms, as nothing there could take a moment.
    """
    springs, points = mesh.springs, mesh.nodes.points
    coupling = springs.ends[:, 1] != GROUND
    ends = np.where(coupling[:, None], springs.ends, springs.ends[:, :1])
    along = springs.directions
    across = np.eye(3) - along[:, :, None] * along[:, None, :]
    arms = (points[ends[:, 1]] - points[ends[:, 0]]) / 2
    arms *= np.isin(ends, mesh.beams.ends).any(axis=1, keepdims=True)

    b = np.zeros((len(ends), 5, 2, 6))
    b[:, 0, 1, :3] = b[:, 4, 1, 3:] = along
    b[:, 1:4, 1, :3] = across
    b[:, :, 0] = -b[:, :, 1]
    b[:, 1:4, :, 3:] = np.cross(across, arms[:, None, :])[:, :, None, :]
    b[~coupling, :, 1] = 0
    return _in_space(ends, b, mesh)


def spring_stiffness(mesh: Mesh) -> Array:
    stiffness: Array = mesh.springs.stiffness[:, [0, 1, 1, 1, 2], None] * np.eye(5)
    return stiffness


def _in_space(ends: Indices, b: Array, mesh: Mesh) -> Kinematics:
    freedoms = freedoms_of(ends, mesh)
    return Kinematics(freedoms, b[..., mesh.space.nodal].reshape(*b.shape[:2], freedoms.shape[1]))
