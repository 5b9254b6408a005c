"""SOFIMSHA: gathers nodes and elements. `meshing` turns them into arrays."""

from dataclasses import dataclass, field, replace
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix
from rely.cadinp.limits import GENERATED_VALUES
from rely.frame.entries import Entry
from rely.frame.modules.nodes import Node, System, define_node, node_of, system_of
from rely.frame.modules.numbering import Numbering
from rely.frame.records.items import words
from rely.frame.units import Quantity

_HARMLESS = frozenset(words("WARN CONT EXTR OCTR SNAP SUB PART OPTI FIT LOOP"))
_ROWS = ("MESH", "FIT", "FITL")


class Element(NamedTuple):
    entry: Entry
    group: int
    ends: tuple[int, int] | None = None
    """Of a generated element, in place of NA and NE."""
    first: bool = True
    """Whether it is the first of its record's row, and so takes AHIN."""
    last: bool = True


@dataclass(eq=False)
class Draft:
    """What the SOFIMSHA records so far have defined."""

    system: System | None = None
    numbering: Numbering = field(default_factory=lambda: Numbering(0))
    nodes: dict[int, Node] = field(default_factory=dict)
    elements: dict[str, dict[int, Element]] = field(
        default_factory=lambda: {"BEAM": {}, "TRUS": {}, "SPRI": {}}
    )
    axis_rule: int = 0
    """CTRL LOCA."""


class Mesher:
    """One SOFIMSHA module."""

    def __init__(self, earlier: Draft) -> None:
        self.earlier = earlier
        self.draft = Draft()
        self._defaults: dict[str, Entry] = {}
        self._generated_above = 1000
        self._tolerance = 1e-6

    def add(self, entry: Entry) -> None:
        draft = self.draft
        if entry.name == "CTRL":
            self._control(entry)
        elif entry.name == "SYST":
            self._open(entry)
        elif entry.record.spec.free:
            return
        elif draft.system is None:
            hint = "begin with SYST FRAM for a plane frame, or SYST 3D"
            raise entry.error(None, "missing-record", f"SYST must come before {entry.name}", hint)
        elif entry.name == "NODE":
            define_node(entry, draft.nodes, draft.system)
        elif entry.name == "GRP":
            draft.numbering.open_group(entry)
        else:
            self._element(entry)

    def _control(self, entry: Entry) -> None:
        option = entry.word("OPT")
        if option == "LOCA":
            if entry.integer("VAL") not in range(4):
                raise entry.error("VAL", "bad-value", "CTRL LOCA takes 0, 1, 2 or 3")
            if self.draft.elements["BEAM"]:
                raise entry.lacks("OPT", "LOCA after the first beam", "give it before the beams")
            self.draft.axis_rule = entry.integer("VAL")
        elif option in ("NODE", "KNOT"):
            self._generated_above = max(entry.integer("VAL"), 0)
        elif option == "GTOL":
            self._tolerance = entry.positive("VAL", Quantity.GEO_LENGTH, self._tolerance)
        else:
            entry.pass_option({"REST"} if option == "REST" and not entry.plain("VAL") else _HARMLESS)

    def _open(self, entry: Entry) -> None:
        if self.draft.system:
            raise entry.error(None, "duplicate-record", "a SOFIMSHA module takes one SYST record")
        if entry.word("TYPE") != "REST":
            self.draft.system = system_of(entry)
            self.draft.numbering = Numbering(self.draft.system.divisor)
            return
        earlier = self.earlier
        if earlier.system is None:
            raise entry.error("TYPE", "missing-record", "SYST REST needs an earlier SOFIMSHA module")
        for item in ("GDIV", "GDIR", "FIX"):
            if item in entry:
                raise entry.lacks(item, f"REST with {item}", "the earlier system's setting stays")
        if self.draft.axis_rule != earlier.axis_rule:
            raise entry.lacks("TYPE", "REST with another CTRL LOCA", "give the earlier one before SYST")
        numbering = Numbering(earlier.system.divisor)
        numbering.bases, numbering.latest = dict(earlier.numbering.bases), dict(earlier.numbering.latest)
        elements = {kind: dict(family) for kind, family in earlier.elements.items()}
        self.draft = replace(earlier, numbering=numbering, nodes=dict(earlier.nodes), elements=elements)

    def _element(self, entry: Entry) -> None:
        option = entry.word("NO")
        if option == "PROP":
            if "NA" in entry:
                raise entry.lacks("NA", "PROP from another element")
            self._defaults[entry.name] = entry
            return
        entry = self._with_defaults(entry)
        family = self.draft.elements[entry.name]
        if option is None:
            number, group = self.draft.numbering.assign(entry, entry.integer("NO"), family)
            family[number] = Element(entry, group)
            return
        if entry.name != "BEAM":
            raise entry.lacks(
                "NO", option, "give each element a record, or generate them with (first last step)"
            )
        row = self._row(entry, entry.choice("NO", _ROWS))
        for i, ends in enumerate(pairwise(row)):
            number, group = self.draft.numbering.assign(entry, 0, family)
            family[number] = Element(entry, group, ends, i == 0, i == len(row) - 2)

    def _with_defaults(self, entry: Entry) -> Entry:
        if (defaults := self._defaults.get(entry.name)) is None:
            return entry
        record, preset = entry.record, defaults.record
        items = [item for item in preset.places if item != "NO" and not record.given(item)]
        merged = {
            name: {item: getattr(preset, name)[item] for item in items if item in getattr(preset, name)}
            | dict(getattr(record, name))
            for name in ("values", "places", "written", "units")
        }
        return Entry(replace(record, **merged), entry.units, entry.findings)  # type: ignore[arg-type]

    def _row(self, entry: Entry, option: str) -> list[int]:
        """The nodes from NA to NE: those on the line between them, or new ones at equal distances."""
        nodes = self.draft.nodes
        start, end = (np.array(node_of(entry, item, nodes).point) for item in ("NA", "NE"))
        length = float(np.linalg.norm(end - start))
        if length <= self._tolerance:
            raise entry.bad_value("NE", "the two ends of this row of beams lie at one point")
        offsets: Matrix = np.array([node.point for node in nodes.values()]) - start
        along = offsets @ (end - start) / length
        aside = np.linalg.norm(offsets - np.outer(along / length, end - start), axis=1)
        inner = (aside <= self._tolerance) & (np.abs(along - length / 2) < length / 2 - self._tolerance)
        between = sorted(zip(along[inner].tolist(), np.array(list(nodes))[inner].tolist(), strict=True))

        if option == "FIT" and not all(nodes[number].generated for _, number in between):
            hint = "FITL joins all nodes on the line, and MESH makes equal parts"
            raise entry.lacks("NO", "FIT past nodes that no row generated", hint)
        if option == "MESH" or not between:
            between = [self._node_at(entry, share, length, between) for share in _shares(entry)]
        elif "DIV" in entry and parts_of(entry) != len(between) + 1:
            message = f"the nodes on this line make {len(between) + 1} beams, not {parts_of(entry)}"
            raise entry.error("DIV", "bad-value", message)
        return [entry.integer("NA"), *(number for _, number in between), entry.integer("NE")]

    def _node_at(
        self, entry: Entry, share: float, length: float, existing: list[tuple[float, int]]
    ) -> tuple[float, int]:
        for distance, number in existing:
            if abs(distance - share * length) <= self._tolerance:
                return distance, number
        nodes, system = self.draft.nodes, self.draft.system
        assert system
        start, end = (node_of(entry, item, nodes).point for item in ("NA", "NE"))
        number = self._generated_above = next(n for n in count(self._generated_above + 1) if n not in nodes)
        point = tuple(a + share * (b - a) for a, b in zip(start, end, strict=True))
        nodes[number] = Node(point, system.held, generated=True)
        return share * length, number


def _shares(entry: Entry) -> list[float]:
    parts = parts_of(entry)
    return [i / parts for i in range(1, parts)]


def parts_of(entry: Entry) -> int:
    """DIV, which is a count or the share of one part."""
    value = entry.plain("DIV", 1) or 1
    parts = 1 / value if 0 < value < 1 else value
    if not 1 <= parts <= GENERATED_VALUES or abs(parts - round(parts)) > 0.01:
        message = f"DIV must be a whole number from 1 to {GENERATED_VALUES}, but is {value:g}"
        raise entry.error("DIV", "bad-value", message)
    return round(parts)
