"""A formula as a straight list of array operations, recorded once and replayed for each batch."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector


class Slot(NamedTuple):
    """Stands for one value per point while a formula is traced."""

    tape: Tape
    number: int


Value = float | Slot


def apply(operation: np.ufunc, *arguments: Value) -> Value:
    """Compute at once where all arguments are numbers; else record the operation."""
    for argument in arguments:
        if isinstance(argument, Slot):
            return argument.tape.record(operation, arguments)
    with np.errstate(all="ignore"):
        return float(operation(*arguments))


class Tape:
    """Slots below `width` are the columns of the input. A repeated subexpression is computed once."""

    def __init__(self, width: int) -> None:
        self._width = width
        self._steps: dict[tuple[np.ufunc, tuple[Value, ...]], Slot] = {}

    def column(self, number: int) -> Slot:
        return Slot(self, number)

    def record(self, operation: np.ufunc, arguments: tuple[Value, ...]) -> Slot:
        return self._steps.setdefault((operation, arguments), Slot(self, self._width + len(self._steps)))

    def replay(self, result: Value, x: Matrix) -> Vector:
        values: list[Any] = list(x.T)
        with np.errstate(all="ignore"):
            for operation, arguments in self._steps:
                operands = [values[a.number] if isinstance(a, Slot) else a for a in arguments]
                values.append(operation(*operands, out=np.empty(len(x))))
        return np.asarray(values[result.number]) if isinstance(result, Slot) else np.full(len(x), result)
