"""One load case solved. The displacements are found at once, all else when it is asked for."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.frame.solver.beams import LoadedBeams, Stations, stations_of
from rely.frame.solver.loads import FORCES, HEAT, STRAINS, UNIFORM, WIDTH, BeamLoads, Loads, joined, terms
from rely.frame.solver.model import GROUND, Indices
from rely.frame.solver.structure import Structure


class BeamResults(NamedTuple):
    stations: Stations
    forces: Matrix
    displacements: Matrix


class Solution:
    def __init__(self, structure: Structure, loads: Loads) -> None:
        self.structure, self.loads, self.mesh = structure, loads, structure.mesh
        nodal, size = self.mesh.space.nodal, structure.size
        self._f = loads.nodal[:, nodal].ravel()
        self._beams = structure.beams and LoadedBeams(structure.beams, self._beam_loads())
        if self._beams:
            self._f += self._beams.nodal_loads(size)
        if trusses := structure.trusses:
            self._f += trusses.kinematics.nodal_forces(trusses.c[:, 0] * self._free_elongation[:, None], size)
            if loads.dead_weight.any():
                self._f += self._truss_weight()[:, nodal].ravel()
        self._u = structure.displacements(self._f, loads.settlements[:, nodal].ravel())

    def _beam_loads(self) -> BeamLoads:
        """With the self-weight, with temperatures as strains, and cut down to the components in use."""
        bars, properties, local = self.mesh.beams, self.structure.properties, self.mesh.space.local
        parts = self.loads.on_beams
        if self.loads.dead_weight.any():
            count = len(bars.numbers)
            weight = np.zeros((count, WIDTH))
            weight[:, :3] = properties.weight[bars.sections, None] * (bars.axes @ self.loads.dead_weight)
            parts = [*parts, terms(UNIFORM, np.arange(count), np.zeros(count), weight)]
        loads = joined(parts)
        forces, strains, heat = (loads.values[:, columns] for columns in (FORCES, STRAINS, HEAT))
        if heat.any():
            strains = strains + heat * properties.expansion[bars.sections[loads.beams]]
        return loads._replace(values=np.concatenate([forces[:, local], strains[:, local]], axis=1))

    def _truss_weight(self) -> Matrix:
        bars = self.mesh.trusses
        half = self.structure.properties.weight[bars.sections] * bars.lengths / 2
        at_nodes = np.bincount(bars.ends.ravel(), np.repeat(half, 2), len(self.mesh.nodes.numbers))
        return np.outer(at_nodes, [*self.loads.dead_weight, 0, 0, 0])

    @cached_property
    def _free_elongation(self) -> Vector:
        bars = self.mesh.trusses
        loads, properties = self.loads, self.structure.properties
        strains = loads.truss_strains + loads.truss_heat * properties.expansion[bars.sections, 0]
        strains -= loads.truss_prestress * properties.flexibility[bars.sections, 0]
        elongation: Vector = strains * bars.lengths
        return elongation

    def imbalance(self) -> float:
        """The largest unbalanced nodal force, as a share of the largest load or reaction."""
        structure = self.structure
        if not structure.delicate:
            return 0.0
        size = np.ptp(self.mesh.nodes.points, axis=0).max() or 1.0
        arms = np.where(structure.layout.components < 3, 1, size)  # They make forces of moments.
        unbalanced = np.abs(structure.resistance(self._u) - self._f) / arms
        reactions = self.reactions()[:, self.mesh.space.nodal].ravel()
        # A settlement may move the structure rigidly and leave no force; then 1 kN is the measure.
        scale = np.max(np.abs([self._f, reactions]) / arms, initial=float(self.loads.settlements.any()))
        return float(unbalanced[~structure.layout.held].max() / scale) if scale else 0.0

    def displacements(self) -> Matrix:
        return _six(self._u, self.mesh.space.nodal)

    def reactions(self) -> Matrix:
        """What supports and support springs exert on the structure."""
        structure = self.structure
        reactions = (structure.resistance(self._u) - self._f) * structure.layout.held
        if springs := structure.layout.springs:
            grounded = springs.forces(self._u) * (self.mesh.springs.ends[:, 1:] == GROUND)
            reactions -= springs.kinematics.nodal_forces(grounded, structure.size)
        return _six(reactions, self.mesh.space.nodal)

    def beams(self, divisions: Indices) -> BeamResults:
        assert self._beams
        stations = stations_of(self.mesh.beams.lengths, divisions, self._beams.loads)
        forces, displacements = self._beams.along(stations, self._u)
        local = self.mesh.space.local
        return BeamResults(stations, _six(forces, local), _six(displacements, local))

    def trusses(self) -> tuple[Vector, Vector]:
        """The normal forces and the elongations."""
        trusses = self.structure.trusses
        assert trusses
        elongation = trusses.kinematics.deformations(self._u)[:, 0]
        return trusses.c[:, 0, 0] * (elongation - self._free_elongation), elongation

    def springs(self) -> tuple[Matrix, Matrix]:
        """The forces and the deformations: along the spring, across it in X, Y and Z, about it."""
        springs = self.structure.layout.springs
        assert springs
        return springs.forces(self._u), springs.kinematics.deformations(self._u)


def _six(values: Vector, components: tuple[int, ...]) -> Matrix:
    rows = values.reshape(-1, len(components))
    full = np.zeros((len(rows), 6))
    full[:, components] = rows
    return full
