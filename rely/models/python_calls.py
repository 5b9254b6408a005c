"""How a user's Python function gets its variables, and how its result is read.

Every job imports this in a process of its own, so NumPy is loaded only where an array turns up.
"""

from __future__ import annotations

import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rely.models.columns import NAME_LENGTH
from rely.models.solver import Answer, RunFailure, Variables

if TYPE_CHECKING:
    from rely.arrays import Vector


def key(name: object) -> str:
    """A name as a deck reads it."""
    return str(name).upper()[:NAME_LENGTH]


class Values(Mapping[str, Any]):
    """The variables by name in any letter case, as `x["rv_E"]` or `x.rv_E`."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = values
        self._by_key = {key(name): value for name, value in values.items()}

    def __getitem__(self, name: str) -> Any:
        if name in self._values:
            return self._values[name]
        if key(name) in self._by_key:
            return self._by_key[key(name)]
        raise KeyError(f"there is no variable {name}; the variables are {', '.join(list(self._values)[:20])}")

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self:
            raise AttributeError(f"there is no variable {name}")
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)


def call_at(
    function: Callable[[Values], object], label: str, outputs: Sequence[str], variables: Variables
) -> Answer:
    """One point. A random field is an array."""
    values = Values({name: _array(v) if isinstance(v, list) else v for name, v in variables.items()})
    answer = tuple(float(column[0]) for column in call(function, label, outputs, values, 1))
    for name, value in zip(outputs, answer, strict=True):
        if value != value:
            raise RunFailure(f"{label} returned NaN for {name}")
    return Answer(answer)


def call(
    function: Callable[[Values], object], label: str, outputs: Sequence[str], values: Values, points: int
) -> list[Vector | list[float]]:
    """The function returns the one output, or a mapping with all of them."""
    try:
        result = function(values)
    except (Exception, SystemExit) as failure:
        raise failure_from(failure, label) from None
    if not isinstance(result, Mapping):
        if len(outputs) > 1:
            raise RunFailure(f"{label} must return a dictionary with the keys {', '.join(outputs)}")
        return [_numbers(result, label, points)]
    named = Values(result)
    if missing := [name for name in outputs if name not in named]:
        raise RunFailure(f"{label} returned no {missing[0]}, only {', '.join(map(str, result)) or 'nothing'}")
    for name in outputs:
        if len(alike := [str(other) for other in result if key(other) == key(name)]) > 1:
            raise RunFailure(f"{label} returned {' and '.join(alike)}, which both count as {name}")
    return [_numbers(named[name], label, points) for name in outputs]


def failure_from(exception: BaseException, label: str) -> RunFailure:
    """With the user's part of the traceback as its output."""
    trace = traceback.TracebackException.from_exception(exception)
    ours = Path(__file__).parent
    trace.stack[:] = [
        f for f in trace.stack if not (Path(f.filename).is_relative_to(ours) or "<frozen" in f.filename)
    ]
    what = ": ".join(filter(None, [type(exception).__name__, str(exception).partition("\n")[0][:300]]))
    return RunFailure(f"{label} raised {what}", "\n".join("".join(trace.format()).splitlines()[-15:]))


def _array(values: object) -> Vector:
    import numpy as np

    return np.asarray(values)


def _numbers(result: Any, label: str, points: int) -> Vector | list[float]:
    """True and False are refused: True would be 1, and so safe, though it may well mean failed."""
    if points == 1 and isinstance(result, float):
        return [result]
    try:
        array = _array(result)
        if array.dtype.kind in "fiuO" and array.size == points and not any(v is None for v in array.flat[:1]):
            return array.astype(float).reshape(points)
    except (TypeError, ValueError, OverflowError):
        pass
    wanted = "a number" if points == 1 else f"{points} numbers"
    raise RunFailure(f"{label} returned {' '.join(repr(result).split())[:60]}, which is not {wanted}")
