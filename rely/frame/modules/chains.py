"""BEAM and BEPL of SOFILOAD: loads on a chain of beams, cut up into the terms of each beam."""

from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.frame.entries import Entry
from rely.frame.modules.load_types import LINE_TYPES, POINT_TYPES, line_quantity, unit_loads
from rely.frame.solver.loads import POINT, RAMP, UNIFORM, BeamLoads, terms
from rely.frame.solver.model import Bars, Indices, Mesh
from rely.frame.units import Quantity

_ROUND_OFF = 1e-9
_MEASURES = {"XX": [0], "YY": [1], "ZZ": [2], "XY": [0, 1], "XZ": [0, 2], "YZ": [1, 2]}
_REFERENCES = [sign + name for sign in ("", "-") for name in ("S", "SS", *_MEASURES)]


class Stretch(NamedTuple):
    """Where a distributed load ended, for TYPE CONT to go on from."""

    kind: str
    value: float
    end: float


def selection(entry: Entry, bars: Bars, noun: str) -> Indices:
    """The rows that FROM, TO and INC select. Numbers may be missing among them."""
    if "FROM" not in entry:
        raise entry.lacks(None, "without FROM", "name the elements, or their group with GRP")
    if entry.word("FROM") in ("GRP", "GRUP"):
        if entry.integer("INC") not in (0, 1):
            raise entry.lacks("INC", "GRP with INC", "give each group its own record")
        if "TO" not in entry:
            raise entry.error("FROM", "missing-item", "GRP needs the number of the group after it")
        chosen, wanted = bars.groups == entry.integer("TO"), f"in group {entry.integer('TO')}"
    else:
        first, step = entry.integer("FROM"), entry.integer("INC") or 1
        last = entry.integer("TO") or first
        if step < 0:
            raise entry.lacks("INC", "with a negative INC", "measure from the end with REF -S")
        chosen = (bars.numbers >= first) & (bars.numbers <= last) & ((bars.numbers - first) % step == 0)
        wanted = str(first) if last == first else f"from {first} to {last}"
    rows = np.flatnonzero(chosen)
    if not len(rows):
        span = (
            f"their numbers run from {bars.numbers[0]} to {bars.numbers[-1]}" if len(bars.numbers) else None
        )
        raise entry.error("FROM", "unknown-element", f"there is no {noun} {wanted}", span)
    return rows


class Chain:
    """The selected beams end to end, in the measure that REF chooses."""

    def __init__(self, entry: Entry, mesh: Mesh) -> None:
        self.entry, self.mesh = entry, mesh
        reference = entry.choice("REF", _REFERENCES)
        self.backwards, self.measure = reference.startswith("-"), reference.lstrip("-")
        self.rows = selection(entry, mesh.beams, "beam")[:: -1 if self.backwards else 1]
        self.lengths = self.spans = mesh.beams.lengths[self.rows]
        if self.measure in _MEASURES:
            shares = mesh.beams.axes[self.rows, 0][:, _MEASURES[self.measure]]
            self.spans = self.lengths * np.linalg.norm(shares, axis=1)
            if (self.spans < _ROUND_OFF * self.lengths).any():
                number = mesh.beams.numbers[self.rows[np.argmin(self.spans / self.lengths)]]
                raise entry.bad_value("REF", f"beam {number} has no length in the measure {self.measure}")
        self.ends = np.cumsum(self.spans)
        self.total = float(self.ends[-1])
        self.slack = _ROUND_OFF * self.total

    def distance(self, item: str, default: float) -> float:
        entry = self.entry
        if item not in entry:
            return default
        if self.measure != "SS" and entry.is_share(item):
            hint = "REF SS takes shares of the length; else write a length, with or without [m]"
            raise entry.lacks(item, f"{item} with [-] or [%]", hint)
        value = (
            entry.plain(item) * self.total
            if self.measure == "SS"
            else entry.measure(item, Quantity.GEO_LENGTH)
        )
        if value < -self.slack:
            raise entry.bad_value(
                item, f"{entry.name} {item} must not be negative", "REF -S measures from the end"
            )
        return value

    def check_place(self, place: float) -> None:
        if place > self.total + self.slack:
            message = f"the load lies at {place:g} m, beyond the {self.total:g} m of its beams"
            raise self.entry.bad_value("A", message, "A counts along all the beams from FROM to TO")

    def check_joints(self) -> None:
        """For loads whose places matter."""
        beams, rows = self.mesh.beams, np.sort(self.rows)
        points = self.mesh.nodes.points[beams.ends[rows]]
        apart = np.abs(points[1:, 0] - points[:-1, 1]).max(axis=1) > 1e-6 * self.total
        if apart.any():
            first, second = beams.numbers[rows[apart.argmax() :][:2]]
            message = (
                f"beam {second} does not start where beam {first} ends, yet the load is placed as if it did"
            )
            self.entry.warn(
                "FROM", "broken-chain", message, "A, L, PA and PE refer to all the beams end to end"
            )

    def local(self, place: float | Vector) -> Vector:
        """For each beam, the x that lies nearest to a place on the chain."""
        share = np.clip((place - self.ends) / self.spans + 1, 0, 1)
        x: Vector = self.lengths * (1 - share if self.backwards else share)
        return x


def point_load(entry: Entry, mesh: Mesh) -> BeamLoads:
    name = entry.choice("TYPE", POINT_TYPES)
    for item in ("P", "A"):
        if item not in entry:
            raise entry.error(None, "missing-item", f"BEPL needs {item}", "P is the load, and A its place")
    size = entry.measure("P", Quantity.LOAD_POINT if POINT_TYPES[name].column < 3 else Quantity.LOAD_MOMENT)
    chain = Chain(entry, mesh)
    place = chain.distance("A", 0)
    chain.check_place(place)
    chain.check_joints()
    hit = [min(int(np.searchsorted(chain.ends, place - chain.slack)), len(chain.rows) - 1)]
    rows = chain.rows[hit]
    return terms(POINT, rows, chain.local(place)[hit], size * unit_loads(entry, name, mesh, rows))


def line_load(entry: Entry, mesh: Mesh, before: Stretch | None) -> tuple[list[BeamLoads], Stretch]:
    if entry.word("TYPE") != "CONT":
        before = Stretch(entry.choice("TYPE", LINE_TYPES), 0, 0)
    elif before is None:
        raise entry.error("TYPE", "missing-record", "CONT needs an earlier BEAM load in this case")
    if "PA" not in entry and "PE" not in entry:
        raise entry.error(None, "missing-item", "BEAM needs PA, the value of the load")
    quantity = line_quantity(LINE_TYPES[before.kind])
    first = entry.measure("PA", quantity, before.value)
    last = entry.measure("PE", quantity, first)
    chain = Chain(entry, mesh)
    start = chain.distance("A", before.end)
    chain.check_place(start)
    length = chain.distance("L", chain.total - start)
    if length <= chain.slack:
        raise entry.bad_value("L", "the load has no length", "leave L out to load the beams to their end")
    stretch = Stretch(before.kind, last, start + length)
    if stretch.end > chain.total * (1 + 1e-4):
        message = (
            f"the load runs to {stretch.end:g} m, and its part beyond the beams' {chain.total:g} m is lost"
        )
        entry.warn("L", "load-beyond-beams", message)

    values = unit_loads(entry, before.kind, mesh, chain.rows)
    if first == last and start == 0 and stretch.end >= chain.total:
        return [terms(UNIFORM, chain.rows, np.zeros(len(values)), first * values)], stretch
    chain.check_joints()
    return _trapezoid(chain, values, start, stretch.end, first, last), stretch


def _trapezoid(
    chain: Chain, values: Matrix, start: float, end: float, first: float, last: float
) -> list[BeamLoads]:
    """On each beam, a step and a ramp begin where the load does, and their opposites where it ends."""
    places = [np.clip(chain.ends - chain.spans, start, end), np.clip(chain.ends, start, end)]
    loaded = places[1] > places[0]
    slope = (last - first) / (end - start)
    slopes = slope * chain.spans / chain.lengths * (-1 if chain.backwards else 1)
    rows, values = chain.rows[loaded], values[loaded]
    parts = []
    for sign, place in zip((1, -1), places[:: -1 if chain.backwards else 1], strict=True):
        x, size = chain.local(place)[loaded], first + slope * (place[loaded] - start)
        parts.append(terms(UNIFORM, rows, x, sign * size[:, None] * values))
        if slope:
            parts.append(terms(RAMP, rows, x, sign * slopes[loaded, None] * values))
    return parts
