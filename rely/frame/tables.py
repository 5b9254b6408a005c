"""The results of a load case as the tables of SOFiSTiK's database, in m, rad, kN and kNm.

The first row of each has the number 0 and holds the largest magnitude of every item.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple, overload

import numpy as np

from rely.arrays import Matrix
from rely.diagnostics import Findings, warning
from rely.frame.records.items import words
from rely.frame.solver.model import Indices
from rely.frame.solver.solution import Solution

_FINE_PARTS = 12
_MISSED_PEAK = 1.02
"""A maximum over the stations gets a warning if one between them is larger by this factor."""


class Result(NamedTuple):
    names: tuple[str, str]
    """The key of all rows, and the key of the maxima."""
    number: int
    items: tuple[str, ...]
    rows: Callable[[Solution], Matrix | None]
    """None if the system has no such elements."""


def _nodes(solution: Solution) -> Matrix:
    numbers = solution.mesh.nodes.numbers
    table = np.zeros((len(numbers), 15))
    table[:, 0], table[:, 1:7], table[:, 8:14] = numbers, solution.displacements(), solution.reactions()
    return table


def _beams(solution: Solution, divisions: Indices | None = None) -> Matrix | None:
    bars = solution.mesh.beams
    if not len(bars.numbers):
        return None
    stations, forces, displacements = solution.beams(bars.divisions if divisions is None else divisions)
    table = np.zeros((len(forces), 22))
    table[:, 0], table[:, 1] = bars.numbers[stations.beams], stations.x
    table[:, 2:8], table[:, 10:16] = forces, displacements
    return table


def _trusses(solution: Solution) -> Matrix | None:
    numbers = solution.mesh.trusses.numbers
    return np.column_stack([numbers, *solution.trusses()]) if len(numbers) else None


def _springs(solution: Solution) -> Matrix | None:
    numbers = solution.mesh.springs.numbers
    if not len(numbers):
        return None
    parts = [(p[:, 0], np.linalg.norm(p[:, 1:4], axis=1), p[:, 1:]) for p in solution.springs()]
    return np.column_stack([numbers, *parts[0], *parts[1]])


NODES = Result(("N_DISP", "N_DISPC"), 24, words("UX UY UZ URX URY URZ URB PX PY PZ MX MY MZ MB"), _nodes)
BEAMS = Result(
    ("BEAM_FOR", "BEAM_FOC"),
    102,
    words("X N VY VZ MT MY MZ MB MT2 UX UY UZ PHIX PHIY PHIZ PHIW MT3 PA PT PTY PTZ"),
    _beams,
)
TRUSSES = Result(("TRUS_RES", "TRUS_RE0"), 152, ("N", "V"), _trusses)
SPRINGS = Result(("SPRI_RES", "SPRI_RE0"), 170, words("P PT PTX PTY PTZ M V VT VTX VTY VTZ PHI"), _springs)
RESULTS = {
    key: result for result in (NODES, BEAMS, TRUSSES, SPRINGS) for key in (*result.names, str(result.number))
}


class LazyRow(Sequence[float]):
    """A row whose values are made, or refused, when they are read."""

    def __init__(self, length: int, value: Callable[[int], float]) -> None:
        self._columns, self._value = range(length), value

    def __len__(self) -> int:
        return len(self._columns)

    @overload
    def __getitem__(self, index: int) -> float: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[float]: ...
    def __getitem__(self, index: int | slice) -> float | Sequence[float]:
        if isinstance(index, slice):
            return [self._value(column) for column in self._columns[index]]
        return self._value(self._columns[index])


class Rows:
    """One result of one solution."""

    def __init__(self, result: Result, solution: Solution, table: Matrix, findings: Findings) -> None:
        self.result, self.solution, self.table, self.findings = result, solution, table, findings
        self.maxima = LazyRow(table.shape[1], self._maximum)

    def with_maxima(self) -> list[Sequence[float]]:
        """All rows. A deck that takes the first for a node or an element gets a warning."""
        number_seen = False

        def value(column: int) -> float:
            nonlocal number_seen
            number_seen |= column == 0
            if not number_seen:
                message = (
                    f"the first record of {self.result.names[0]} holds the maxima, and was read unchecked"
                )
                hint = "read @NR first and pass over the record where it is 0, or name a number: @(11,UY)"
                self.findings.add(warning("maxima-read", message, hint=hint))
            return self._maximum(column)

        return [LazyRow(len(self.maxima), value), *self._listed]

    @cached_property
    def _listed(self) -> list[Sequence[float]]:
        rows: list[Sequence[float]] = (self.table + 0.0).tolist()  # Adding 0 turns -0 into 0.
        return rows

    def _maximum(self, column: int) -> float:
        if column == 0:
            return 0.0
        largest = float(np.abs(self.table[:, column]).max())
        if self.result is BEAMS and (peak := self._peaks[column]) > _MISSED_PEAK * largest:
            item = self.result.items[column - 1]
            message = (
                f"the largest {item} at the stations of the beams is {largest:.4g}, "
                f"but between them it reaches {peak:.4g}"
            )
            self.findings.add(
                warning("missed-maximum", message, hint="give the beams more stations with DIV")
            )
        return largest

    @cached_property
    def _peaks(self) -> list[float]:
        """The maxima at closer stations, without those that are round-off beside their like."""
        divisions = self.solution.mesh.beams.divisions
        if divisions.min() >= _FINE_PARTS:
            return [0.0] * self.table.shape[1]
        table = _beams(self.solution, np.maximum(divisions, _FINE_PARTS))
        assert table is not None
        peaks = np.abs(table).max(axis=0)
        for like in (peaks[2:8], peaks[10:16]):
            like[like < 1e-9 * like.max()] = 0
        return list(map(float, peaks))
