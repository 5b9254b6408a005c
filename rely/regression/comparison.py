"""The differences between stored and present results."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from rely.agreement import Odds, disagree
from rely.regression.expectation import Expectation, ExpectedAnalysis, ExpectedModel, Tolerance

_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)")
_ROUNDING = 1e-9
"""Stored inputs and values have ten digits."""


class Difference(NamedTuple):
    subject: str
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.subject}: old {self.old}, new {self.new}"


def differences(old: Expectation, new: Expectation) -> list[Difference]:
    """The results first, then what changed in the model."""
    tolerance = old.tolerance
    found = list(_lists("analyses", map(_label, old.analyses), map(_label, new.analyses)))
    if not found:
        for number, pair in enumerate(zip(old.analyses, new.analyses, strict=True), 1):
            found += _about(f"analysis {number}, {_label(pair[0])}", _analyses(*pair, tolerance))
    if len(old.models) != len(new.models):
        found.append(Difference("models", str(len(old.models)), str(len(new.models))))
    for number, (before, now) in enumerate(zip(old.models, new.models, strict=False), 1):
        found += _about(
            f"model {number}" if len(old.models) > 1 else "model", _models(before, now, tolerance)
        )
    return found + list(_printed(old.printed, new.printed, tolerance))


def _analyses(old: ExpectedAnalysis, new: ExpectedAnalysis, tolerance: Tolerance) -> Iterator[Difference]:
    by_chance = old.fitted or old.interval or any(figure.error for figure in old.figures.values())
    if "failed" in (old.status, new.status) and old.status != new.status:
        yield Difference("status", old.status, new.status)
        return
    if not by_chance and set(new.warnings) - set(old.warnings):
        yield Difference("warnings", ", ".join(old.warnings) or "none", ", ".join(new.warnings))
    allowed = tolerance.fitted if old.fitted else tolerance.deterministic
    if _probabilities_differ(old, new, allowed, tolerance.standard_errors):
        yield Difference("result", _result(old), _result(new))
    for name, before in old.figures.items():
        now = new.figures.get(name)
        chance = tolerance.standard_errors * math.hypot(before.error, now.error if now else 0)
        if now is None or abs(now.value - before.value) > chance + allowed * before.scale:
            yield Difference(name, _show(before.value), _show(now.value if now else None))


def _probabilities_differ(
    old: ExpectedAnalysis, new: ExpectedAnalysis, on_beta: float, errors: float
) -> bool:
    if not (old.interval or new.interval) and _apart(old.beta, new.beta, on_beta):
        return True
    before, now = Odds.of(old.pf, old.interval), Odds.of(new.pf, new.interval)
    if before is None or now is None:
        return before != now
    slope = min(abs(old.beta or 0.0), 40.0) + 1.6  # bounds the change of the log-odds with β
    return disagree(before, now, margins=errors / 1.96, factor=math.exp(min(slope * on_beta, 700.0)))


def _models(old: ExpectedModel, new: ExpectedModel, tolerance: Tolerance) -> Iterator[Difference]:
    yield from _lists("variables", sorted(old.variables), sorted(new.variables))
    yield from _lists("limit states", sorted(old.values), sorted(new.values))
    changed = [
        Difference(f"{key} of {name}", _show(before.get(key)), _show(now.get(key)))
        for name, before in old.variables.items()
        if (now := new.variables.get(name))
        for key in {**before, **now}
        if _apart(before.get(key), now.get(key), tolerance.model * _size(before.values()))
    ]
    yield from changed
    if old.inputs.keys() != new.inputs.keys():
        if old.variables.keys() == new.variables.keys():
            yield Difference("inputs", str(len(old.inputs)), str(len(new.inputs)))
        return
    subject = "{} at a fixed point of u (its distribution or correlation)"
    moved = [
        difference
        for name in (() if changed else old.own_axis)
        for difference in _rows(subject.format(name), old.inputs[name], new.inputs[name], tolerance)
    ]
    yield from moved
    for name, values in () if changed or moved else old.values.items():
        if name in new.values and (name != "SYSTEM" or len(old.values) > 2 or _has_own_system(old, new)):
            yield from _rows(f"{name} at fixed inputs", values, new.values[name], tolerance)


def _has_own_system(*models: ExpectedModel) -> bool:
    """The series system of one function is that function, and its change is told once."""
    return any(len({tuple(row) for row in model.values.values()}) > 1 for model in models)


def _rows(
    subject: str, old: Sequence[float | None], new: Sequence[float | None], tolerance: Tolerance
) -> Iterator[Difference]:
    allowed = (tolerance.model + _ROUNDING) * _size(old)
    for before, now in zip(old, new, strict=False):
        if _apart(before, now, allowed):
            yield Difference(subject, _show(before), _show(now))
            return


def _printed(old: Sequence[str], new: Sequence[str], tolerance: Tolerance) -> Iterator[Difference]:
    for number, (before, now) in enumerate(zip_longest(old, new, fillvalue=""), 1):
        first, second = _NUMBER.split(before), _NUMBER.split(now)
        same_words = [part.split() for part in first[::2]] == [part.split() for part in second[::2]]
        numbers = zip(map(float, first[1::2]), map(float, second[1::2]), strict=True)
        if not same_words or not all(
            math.isclose(a, b, rel_tol=tolerance.deterministic, abs_tol=1e-12) for a, b in numbers
        ):
            yield Difference(f"printed line {number}", repr(before), repr(now))


def _lists(subject: str, old: Iterable[str], new: Iterable[str]) -> Iterator[Difference]:
    before, now = ", ".join(old), ", ".join(new)
    if before != now:
        yield Difference(subject, f"({before})", f"({now})")


def _about(owner: str, found: Iterable[Difference]) -> list[Difference]:
    return [difference._replace(subject=f"{owner}, {difference.subject}") for difference in found]


def _apart(old: float | None, new: float | None, allowed: float) -> bool:
    return old != new if old is None or new is None else abs(new - old) > allowed


def _size(values: Iterable[float | None]) -> float:
    return max((abs(value) for value in values if value is not None), default=0.0)


def _label(analysis: ExpectedAnalysis) -> str:
    return f"{analysis.record} of {analysis.lsf}" if analysis.lsf else analysis.record


def _result(analysis: ExpectedAnalysis) -> str:
    if analysis.pf is None:
        return f"Pf < {analysis.interval[1]:.3e}" if analysis.interval else "no Pf"
    extras = [f"β = {analysis.beta:.5f}"] if analysis.beta is not None else []
    extras += ["95 % from {:.3e} to {:.3e}".format(*analysis.interval)] if analysis.interval else []
    return f"Pf = {analysis.pf:.4e}" + (f" ({', '.join(extras)})" if extras else "")


def _show(value: float | None) -> str:
    return "none" if value is None else f"{value:.8g}"
