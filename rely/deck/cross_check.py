"""Warns when two results for one limit state contradict each other."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from rely.agreement import Odds, disagree
from rely.diagnostics import Place, warning
from rely.results import Analysis

_APPROXIMATION_FACTOR = 1.5
"""FORM is not expected to be exact, and within this factor it is not called wrong."""
_SAMPLING_FACTOR = 1.05
_MARGINS = 2.0
"""About four standard errors."""
_TRUST = {"MVFO": 0, "FORM": 1, "RBDO": 1, "SORM": 2, "MDP": 2, "AUTO": 4, "MC": 5}
_SAMPLER_TRUST = 3
_COMPARED = 50


class _Entry(NamedTuple):
    number: int
    odds: Odds
    place: Place


class CrossCheck:
    """The results so far. Of two that disagree, the one that assumes more gets the warning."""

    def __init__(self) -> None:
        self.analyses: list[Analysis] = []
        self._entries: dict[str, list[_Entry]] = defaultdict(list)

    def add(self, analysis: Analysis, identity: str | None, place: Place) -> None:
        """`identity` is that of its limit state; `place` that of its record."""
        self.analyses.append(analysis)
        odds = Odds.of(analysis.pf, analysis.interval)
        if odds is None or identity is None:
            return
        new = _Entry(len(self.analyses) - 1, odds, place)
        for old in self._entries[identity][-_COMPARED:]:
            sampled = analysis.interval and self.analyses[old.number].interval
            factor = _SAMPLING_FACTOR if sampled else _APPROXIMATION_FACTOR
            if disagree(old.odds, new.odds, margins=_MARGINS, factor=factor):
                self._doubt(old, new)
                self._doubt(new, old)
        self._entries[identity].append(new)

    def _doubt(self, entry: _Entry, witness: _Entry) -> None:
        analysis, other = self.analyses[entry.number], self.analyses[witness.number]
        if _trust(analysis) > _trust(other) or any(d.code == "contradiction" for d in analysis.diagnostics):
            return
        message = (
            f"{analysis.record} gives {_figure(analysis)} for {analysis.lsf}, "
            f"but {other.record} in line {witness.place.line} gives {_figure(other)}"
        )
        hint = "a curved limit state or a second failure region can mislead a method; AUTO looks for both"
        doubts = (*analysis.diagnostics, warning("contradiction", message, entry.place, hint))
        self.analyses[entry.number] = replace(analysis, status="warning", diagnostics=doubts)


def _trust(analysis: Analysis) -> int:
    return _TRUST.get(analysis.record, _SAMPLER_TRUST)


def _figure(analysis: Analysis) -> str:
    if analysis.pf is None and analysis.interval:
        return f"Pf < {analysis.interval[1]:.3g}"
    return f"Pf = {analysis.pf:.3g}"
