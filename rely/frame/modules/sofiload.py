"""SOFILOAD: the loads of each case."""

from collections.abc import Mapping

import numpy as np

from rely.frame.entries import Entry
from rely.frame.modules import chains, load_types
from rely.frame.modules.cases import Case, case_number, dead_weight, source_of
from rely.frame.modules.meshing import Meshed
from rely.frame.solver.loads import Loads
from rely.frame.units import Quantity

_SINGLE = {
    f"{kind}{axis * repeat}": (first + i,)
    for kind, first in (("P", 0), ("M", 3))
    for repeat in (2, 1)
    for i, axis in enumerate("XYZ")
}
_VECTORS = {
    kind * n: span for kind, span in (("P", (0, 1, 2)), ("M", (3, 4, 5)), ("V", range(6))) for n in (2, 1)
}
_SETTLEMENTS = {
    f"{kind}{a}{a}": (first + i,) for kind, first in (("W", 0), ("D", 3)) for i, a in enumerate("XYZ")
}
_NODAL = {"PG": (0,), **_SINGLE, **_VECTORS, **_SETTLEMENTS}
_NAMES = ("PX", "PY", "PZ", "MX", "MY", "MZ")
_TRUSS_FORCES = ("PG", "PXX", "PYY", "PZZ", "PXP", "PYP", "PZP")
_TRUSS_STRAINS = {
    "EX": Quantity.STRAIN,
    "WX": Quantity.GEO_DEFORMATION,
    "DT": Quantity.TEMP_DIFF,
    "VX": Quantity.LOAD_POINT,
}


class Loader:
    """One SOFILOAD module. `cases` gets new entries; the loads of earlier modules are never changed."""

    def __init__(self, meshed: Meshed, cases: Mapping[int, Case]) -> None:
        self.mesh, self.rows = meshed.mesh, meshed.rows
        self.cases = dict(cases)
        self._opened: Entry | None = None
        self._loads: Loads | None = None
        """Of the open case, once it has any."""
        self._stretch: chains.Stretch | None = None

    def add(self, entry: Entry) -> None:
        if entry.name == "LC":
            self._open(entry)
        elif entry.name == "NODE":
            self._nodal(entry, self._target(entry))
        elif entry.name == "BEAM":
            loads = self._target(entry)
            parts, self._stretch = chains.line_load(entry, self.mesh, self._stretch)
            loads.on_beams += parts
        elif entry.name == "BEPL":
            self._target(entry).on_beams.append(chains.point_load(entry, self.mesh))
        elif entry.name == "TRUS":
            self._on_trusses(entry, self._target(entry))
        elif entry.name == "COPY":
            self._copy(entry)

    def _open(self, entry: Entry) -> None:
        self._opened = self._loads = self._stretch = None
        kind = entry.word("TYPE")
        if entry.integer("NO") == 0:
            return  # Sets the factors of an action, for combinations.
        number = case_number(entry)
        if kind == "DEL":
            self.cases.pop(number, None)
            return
        self._opened = entry
        if kind in ("IMP", "EINF", "REST"):
            raise entry.lacks("TYPE", f"TYPE {kind}")
        earlier = self.cases.get(number)
        self.cases[number] = Case(
            earlier.loads if earlier else Loads(self.mesh),
            entry.plain("FACT", earlier.factor if earlier else 1),
        )
        if earlier is None:
            self._loads = self.cases[number].loads
        if (weight := dead_weight(entry, self.mesh, along_gravity=False)) is not None:
            self._target(entry).dead_weight = weight

    def _target(self, entry: Entry) -> Loads:
        """The loads of the open case. The first new one replaces all that the case had."""
        if self._opened is None:
            raise entry.error(
                None, "missing-record", "this load belongs to no load case", "write LC 1 before it"
            )
        if self._loads is None:
            number = self._opened.integer("NO")
            if not self.cases[number].loads.empty:
                message = f"load case {number} is defined anew, and loses its earlier loads"
                self._opened.warn("NO", "case-replaced", message, "put all its loads after one LC record")
            self._loads = Loads(self.mesh)
            self.cases[number] = Case(self._loads, self._opened.plain("FACT", 1))
        return self._loads

    def _copy(self, entry: Entry) -> None:
        loads = self._target(entry)
        assert self._opened
        entry.choice("TYPE", ("ALL", "ALLE"))
        source, factor = source_of(entry, self.cases, self._opened.integer("NO")), entry.plain("FACT", 1)
        loads.add(source, factor, imposed=factor)
        if source.dead_weight.any() and loads.dead_weight.any():
            entry.warn(
                "NO", "weight-not-copied", "this case has a self-weight already, so no other is copied"
            )
        elif source.dead_weight.any():
            loads.dead_weight = factor * source.dead_weight

    def _nodal(self, entry: Entry, loads: Loads) -> None:
        number, kind = entry.integer("NO"), entry.choice("TYPE", _NODAL)
        if number not in self.rows:
            raise entry.error("NO", "unknown-node", f"there is no node {number}")
        row, components = self.rows[number], _NODAL[kind]
        for i in range(len(components), 6):
            if entry.values.get(item := f"P{i + 1}"):
                hint = "PP takes three forces, MM three moments, and VV all six"
                raise entry.error(item, "surplus-value", f"a load of type {kind} has no {item}", hint)
        if kind == "PG":
            loads.nodal[row, :3] += entry.measure("P1", Quantity.LOAD_POINT) * self.mesh.gravity
            return
        settles = kind in _SETTLEMENTS
        quantities = (
            (Quantity.GEO_DEFORMATION, Quantity.GEO_ROTATION)
            if settles
            else (Quantity.LOAD_POINT, Quantity.LOAD_MOMENT)
        )
        for i, component in enumerate(components, 1):
            value = entry.measure(f"P{i}", quantities[component // 3])
            if value and component not in self.mesh.space.nodal:
                hint = f"its nodes take {', '.join(_NAMES[c] for c in self.mesh.space.nodal)}"
                message = f"{_NAMES[component]} does not act in this system"
                raise entry.error(f"P{i}", "out-of-plane", message, hint)
            if settles and not self.mesh.nodes.held[row, component]:
                message = f"node {number} has no support in {_NAMES[component]} that could settle"
                raise entry.error("TYPE", "no-support", message, "hold it with FIX")
            (loads.settlements if settles else loads.nodal)[row, component] += value

    def _on_trusses(self, entry: Entry, loads: Loads) -> None:
        bars = self.mesh.trusses
        rows = chains.selection(entry, bars, "truss member")
        name = entry.choice("TYPE", (*_TRUSS_FORCES, *_TRUSS_STRAINS))
        quantity = _TRUSS_STRAINS.get(name, Quantity.LOAD_LINE)
        first = entry.measure("PA", quantity)
        last = entry.measure("PE", quantity, first)
        if name in _TRUSS_STRAINS:
            target = {"DT": loads.truss_heat, "VX": loads.truss_prestress}.get(name, loads.truss_strains)
            target[rows] += (first + last) / 2 / (bars.lengths[rows] if name == "WX" else 1)
            return
        kind = load_types.LINE_TYPES[name]
        if kind.axis != load_types.GRAVITY and kind.axis not in self.mesh.space.nodal:
            raise entry.error("TYPE", "out-of-plane", f"a load of type {name} does not act in this system")
        direction, lengths = load_types.direction_of(kind, self.mesh), bars.lengths[rows]
        if kind.projected:
            lengths = lengths * load_types.projection(bars.axes[rows, 0] @ direction)
        for end, share in enumerate(((2 * first + last) / 6, (first + 2 * last) / 6)):
            np.add.at(loads.nodal[:, :3], bars.ends[rows, end], np.outer(share * lengths, direction))
