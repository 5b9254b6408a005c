"""The requirement that the β of system FORM reaches a target."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector
from rely.methods.optimisation.requirement import Assessment, Requirement
from rely.methods.search.systems.bounds import ditlevsen_bounds
from rely.methods.search.systems.structure import CutSet, Structure, cut_sets
from rely.methods.search.systems.union import union

_CERTAIN = 30.0
"""The β of a component that has no design point."""
_INTEGRATED = (-3.0, 20.0)
_TIGHT = 1.002
_STEP = 0.05


@dataclass(frozen=True)
class SystemReliability:
    """One index for the system, from the tangent planes of the `components`."""

    components: Requirement
    structure: Structure

    @property
    def target(self) -> float:
        return self.components.target

    def assess(self, design: Vector, near: Assessment | None = None) -> Assessment:
        return self._combined(self.components.assess(design, near.parts if near else None))

    def confirm(self, found: Assessment) -> Assessment:
        assert found.parts
        return self._combined(self.components.confirm(found.parts))

    def gradient(self, at: Assessment) -> Matrix:
        """The chain rule through the components' β. That their planes also turn is left out."""
        assert at.parts
        parts, steps = at.parts, _STEP * np.eye(len(at.parts.indices))
        weights = [(self._index(parts, step) - self._index(parts, -step)) / (2 * _STEP) for step in steps]
        return np.asarray(np.array([weights]) @ self.components.gradient(parts))

    @cached_property
    def _cuts(self) -> list[CutSet]:
        return cut_sets(self.structure)

    def _combined(self, parts: Assessment) -> Assessment:
        index = self._index(parts, np.zeros(len(parts.indices)))
        return Assessment(parts.design, np.array([index]), parts=parts)

    def _index(self, parts: Assessment, shifts: Vector) -> float:
        """Far from any target, or without a plane, the index of the deciding component shows the way."""
        indices, forms = parts.indices, [tangent.form for tangent in parts.tangents]
        strongest = (max(cut, key=indices.__getitem__) for cut in self._cuts)
        deciding = min(strongest, key=indices.__getitem__)
        crude = float(indices[deciding] + shifts[deciding])
        planes = [form for form in forms if form]
        if not planes or not _INTEGRATED[0] < indices[deciding] < _INTEGRATED[1]:
            return crude
        certain = np.where(indices >= self.target, _CERTAIN, -_CERTAIN)
        betas = np.where([form is not None for form in forms], indices + shifts, certain)
        pf = self._probability(np.array([(form or planes[0]).alpha for form in forms]), betas)
        index = -float(special.ndtri(np.clip(pf, 1e-300, 1 - 1e-16)))
        if forms[deciding]:
            return index
        return crude if crude < self.target else min(crude, index)

    def _probability(self, alphas: Matrix, betas: Vector) -> float:
        if all(len(cut) == 1 for cut in self._cuts):
            rows = [min(cut) for cut in self._cuts]
            lower, upper = ditlevsen_bounds(alphas[rows], betas[rows])
            if upper <= _TIGHT * lower:
                return upper
        return union(alphas, betas, self._cuts).pf
