"""Load cases, as SOFILOAD and ASE define them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rely.arrays import Vector
from rely.frame.entries import Entry
from rely.frame.solver.loads import Loads
from rely.frame.solver.model import Mesh

WEIGHT_ITEMS = ("FACD", "DLX", "DLY", "DLZ")


class Case(NamedTuple):
    loads: Loads
    factor: float = 1.0
    """FACT, which counts only when the case itself is solved."""

    def factored(self, mesh: Mesh) -> Loads:
        if self.factor == 1:
            return self.loads
        loads = Loads(mesh)
        loads.add(self.loads, self.factor, imposed=1)
        loads.dead_weight = self.loads.dead_weight
        return loads


def case_number(entry: Entry) -> int:
    if (number := entry.integer("NO")) < 1:
        raise entry.error("NO", "bad-value", f"a load case needs a positive number, not {number}")
    return number


def source_of(entry: Entry, cases: Mapping[int, Case], current: int) -> Loads:
    """The loads that COPY or LCC names."""
    number = entry.integer("NO")
    if number == current:
        raise entry.error("NO", "bad-value", f"load case {number} cannot copy itself")
    if number not in cases:
        raise entry.error("NO", "unknown-case", f"there is no load case {number} to copy")
    if cases[number].factor != 1:
        entry.warn("NO", "factor-not-copied", f"the FACT of load case {number} is not copied with its loads")
    return cases[number].loads


def dead_weight(entry: Entry, mesh: Mesh, *, along_gravity: bool) -> Vector | None:
    """The factors of the self-weight along X, Y and Z, or None if all are 0.

    In ASE a positive DLX, DLY or DLZ acts `along_gravity`, also where that is a negative direction.
    """
    if entry.values.keys().isdisjoint(WEIGHT_ITEMS):
        return None
    factors = entry.plain("FACD") * mesh.gravity
    for axis, item in enumerate(WEIGHT_ITEMS[1:]):
        if not (value := entry.plain(item)):
            continue
        if axis not in mesh.space.nodal:
            hint = "FACD acts along gravity, whichever axis that is"
            raise entry.error(item, "out-of-plane", f"{item} does not act in this system", hint)
        if factors[axis]:
            raise entry.error(
                item, "bad-value", f"FACD and {item} both set the self-weight", "give one of them"
            )
        if along_gravity and mesh.gravity[axis] < 0:
            if value == -1:
                hint = f"write FACD 1; in ASE a positive {item} acts along gravity"
                raise entry.error(item, "bad-value", f"{item} -1 would lift the structure", hint)
            value = -value
        factors[axis] = value
        if value * mesh.gravity[axis] < 0:
            entry.warn(item, "upward-weight", f"{item} acts against gravity", "FACD acts along it")
    return factors if np.any(factors) else None
