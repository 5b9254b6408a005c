"""From SOFIMSHA's draft to the solver's arrays. Elements may stand before their nodes, so this comes last."""

import math
import re
from typing import NamedTuple

import numpy as np

from rely.diagnostics import Findings
from rely.frame.entries import Entry
from rely.frame.modules.axes import default_axes, orient
from rely.frame.modules.nodes import System, hinges, node_of
from rely.frame.modules.sofimsha import Draft, Element, parts_of
from rely.frame.solver.model import GRILLAGE, GROUND, Bars, Mesh, Nodes, Springs
from rely.frame.units import Quantity

_SHORTEST = 1e-9
_TWO_SECTIONS = re.compile(r"(\d+)\.(\d+)")


class Meshed(NamedTuple):
    mesh: Mesh
    rows: dict[int, int]
    """Where each node stands in the arrays."""
    users: dict[int, Entry]
    """For each section, the first record that uses it."""
    bent: frozenset[int]
    """The sections of beams."""


def build_mesh(draft: Draft, system: System, findings: Findings) -> Meshed | None:
    """None after an error."""
    errors = findings.errors
    builder = _Builder(draft, system, findings)
    beams = builder.bars("BEAM")
    bent = frozenset(builder.users)
    trusses, springs = builder.bars("TRUS"), builder.springs()
    if findings.errors > errors:
        return None
    mesh = Mesh(system.space, system.gravity, builder.nodes, beams, trusses, springs, tuple(builder.users))
    return Meshed(mesh, builder.rows, builder.users, bent)


class _Builder:
    def __init__(self, draft: Draft, system: System, findings: Findings) -> None:
        self.draft, self.system, self.findings = draft, system, findings
        numbers = sorted(draft.nodes)
        self.rows = {number: row for row, number in enumerate(numbers)}
        held = np.zeros((len(numbers), 6), bool)
        for row, number in enumerate(numbers):
            if components := draft.nodes[number].held:
                held[row, list(components)] = True
        points = np.array([draft.nodes[number].point for number in numbers]).reshape(-1, 3)
        self.nodes = Nodes(np.array(numbers, np.intp), points, held)
        self.users: dict[int, Entry] = {}
        self._places: dict[int, int] = {}

    def bars(self, kind: str) -> Bars:
        table, released, entries = [], [], []
        for number, element in sorted(self.draft.elements[kind].items()):
            with self.findings.catching():
                row, free = self._bar(number, element)
                table.append(row)
                released.append(free)
                entries.append(element.entry)
        columns = np.array(table, np.intp).reshape(-1, 6)
        ends = columns[:, 2:4]
        spans = self.nodes.points[ends[:, 1]] - self.nodes.points[ends[:, 0]]
        lengths = np.linalg.norm(spans, axis=1)
        axes = np.zeros((0, 3, 3))
        if entries:
            axes = default_axes(spans / lengths[:, None], self.system, self.draft.axis_rule)
        if entries and kind == "BEAM":
            with self.findings.catching():
                orient(axes, entries, self.draft.nodes, self.system, self.draft.axis_rule)
        numbers, groups, _, _, sections, divisions = columns.T
        hinged = np.array(released, bool).reshape(-1, 12)
        return Bars(numbers, groups, ends, sections, lengths, axes, hinged, divisions)

    def _bar(self, number: int, element: Element) -> tuple[tuple[int, ...], list[bool]]:
        entry, nodes, space = element.entry, self.draft.nodes, self.system.space
        if entry.name == "TRUS" and space is GRILLAGE:
            raise entry.error(
                None, "out-of-plane", "a grillage has no normal forces, and so no truss members"
            )
        start, end = element.ends or (self._node(entry, "NA"), self._node(entry, "NE"))
        if math.dist(nodes[start].point, nodes[end].point) < _SHORTEST:
            message = f"{entry.name} {number} has no length: its nodes {start} and {end} lie at one point"
            raise entry.bad_value("NE", message)
        section = _section_number(entry)
        self.users.setdefault(section, entry)
        place = self._places.setdefault(section, len(self._places))
        released = hinges(entry, "AHIN" if element.first else "", space)
        released += hinges(entry, "EHIN" if element.last else "", space)
        parts = 1 if element.ends else parts_of(entry)
        return (number, element.group, self.rows[start], self.rows[end], place, parts), released

    def _node(self, entry: Entry, item: str) -> int:
        node_of(entry, item, self.draft.nodes)
        return entry.integer(item)

    def springs(self) -> Springs:
        table, values = [], []
        for number, (entry, *_) in sorted(self.draft.elements["SPRI"].items()):
            with self.findings.catching():
                start = self.rows[self._node(entry, "NA")]
                end = self.rows[self._node(entry, "NE")] if entry.values.get("NE") else GROUND
                values.append([*self._direction(entry, start, end), *_stiffness(entry)])
                table.append((number, start, end))
        columns, numbers = np.array(table, np.intp).reshape(-1, 3), np.array(values).reshape(-1, 6)
        return Springs(columns[:, 0], columns[:, 1:], numbers[:, :3], numbers[:, 3:])

    def _direction(self, entry: Entry, start: int, end: int) -> list[float]:
        if start == end:
            raise entry.error(
                "NE", "bad-value", "a spring joins a node to itself", "leave NE out for a support"
            )
        direction = [entry.record.measure(item, "m") if item in entry else 0.0 for item in ("DX", "DY", "DZ")]
        if not any(direction) and end != GROUND:
            direction = (self.nodes.points[end] - self.nodes.points[start]).tolist()
        if (length := math.hypot(*direction)) < _SHORTEST:
            raise entry.error(None, "missing-item", "this spring has no direction", "give DX, DY or DZ")
        return [component / length for component in direction]


def _stiffness(entry: Entry) -> list[float]:
    area = entry.plain("AR", 1)
    if area <= 0:
        raise entry.bad_value("AR", f"SPRI AR must be positive, but is {area:g}")
    items = (("CP", Quantity.MAT_ELSUP_P1), ("CT", Quantity.MAT_ELSUP_P1), ("CM", Quantity.MAT_ELSUP_M1))
    return [area * entry.positive(item, quantity, or_zero=True) for item, quantity in items]


def _section_number(entry: Entry) -> int:
    """NCS 1.2 names the sections at the start and at the end."""
    written = entry.word("NCS") or entry.record.written.get("NCS", "")
    if pair := _TWO_SECTIONS.fullmatch(written):
        if int(pair[2]) in (0, int(pair[1])):
            return int(pair[1])
    elif written.isdecimal():
        return int(written)
    elif abs(entry.plain("NCS", 1) - entry.integer("NCS", 1)) < 1e-9:
        return entry.integer("NCS", 1)
    raise entry.lacks("NCS", "with two sections, a haunch,", "divide it into beams of one section each")
