"""The loads of one case, as arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.frame.solver.model import Indices, Mesh

FORCES, STRAINS, HEAT = slice(0, 6), slice(6, 12), slice(12, 18)
"""The columns of a load on a beam: forces and moments, imposed strains, changes of temperature."""
WIDTH = 18

POINT, UNIFORM, RAMP = 0, 1, 2


class BeamLoads(NamedTuple):
    """Loads in local axes as Macaulay terms, each of which runs from its start to the end of its beam.

    The resultant of a term up to x is value · <x − start>^order / order!.
    """

    beams: Indices
    starts: Vector
    orders: Indices
    values: Matrix

    def scaled(self, factor: float | Vector) -> "BeamLoads":
        return self._replace(values=self.values * factor)


def terms(order: int, beams: Indices, starts: Vector, values: Matrix) -> BeamLoads:
    return BeamLoads(beams, starts, np.full(len(beams), order), values)


NO_BEAM_LOADS = terms(POINT, np.zeros(0, np.intp), np.zeros(0), np.zeros((0, WIDTH)))


def joined(parts: Sequence[BeamLoads]) -> BeamLoads:
    if len(parts) < 2:
        return parts[0] if parts else NO_BEAM_LOADS
    return BeamLoads(*(np.concatenate(field) for field in zip(*parts, strict=True)))


class Loads:
    """Empty at first; whoever defines the case adds to the fields."""

    def __init__(self, mesh: Mesh) -> None:
        self.nodal = np.zeros((len(mesh.nodes.numbers), 6))
        self.settlements = np.zeros_like(self.nodal)
        self.on_beams: list[BeamLoads] = []
        self.truss_strains = np.zeros(len(mesh.trusses.numbers))
        self.truss_heat = np.zeros_like(self.truss_strains)
        self.truss_prestress = np.zeros_like(self.truss_strains)
        """The normal forces while the nodes stand still."""
        self.dead_weight = np.zeros(3)
        """The factors of the self-weight along the global axes."""

    @property
    def empty(self) -> bool:
        on_trusses = self.truss_strains, self.truss_heat, self.truss_prestress
        return not self.on_beams and not any(
            map(np.any, (self.nodal, self.settlements, self.dead_weight, *on_trusses))
        )

    def add(self, other: "Loads", factor: float, *, imposed: float) -> None:
        """Take on another case without its self-weight; `imposed` scales its strains and settlements."""
        self.nodal += factor * other.nodal
        self.settlements += imposed * other.settlements
        self.truss_strains += imposed * other.truss_strains
        self.truss_heat += imposed * other.truss_heat
        self.truss_prestress += imposed * other.truss_prestress
        factors = np.full(WIDTH, imposed, dtype=float)
        factors[FORCES] = factor
        self.on_beams += [part.scaled(factors) for part in other.on_beams]
