"""A formula as a straight list of array operations, recorded once and replayed for each batch."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.cadinp import limits
from rely.cadinp.expressions import operations
from rely.cadinp.expressions.operations import Operation
from rely.cadinp.limits import LimitError
from rely.diagnostics import InputError, error

_CHUNK = 2**16
"""Points at a time: few enough for the cache, and enough for threads to run without the interpreter."""
_SCRATCH_VALUES = 2**22
_LARGEST_PRODUCT = 8


@dataclass(frozen=True, slots=True, eq=False)
class Slot:
    """Stands for one value per point while a formula is traced: an input column, or an operation's result."""

    tape: Tape
    number: int
    operation: Operation | None = None
    arguments: tuple[float | Slot, ...] = ()
    column: int = -1
    label: str = ""


class Tape:
    """Records each distinct operation once, so that a repeated subexpression is computed once."""

    def __init__(self) -> None:
        self._slots: dict[tuple[object, ...], Slot] = {}

    def column(self, number: int, label: str) -> Slot:
        return self._slots.setdefault((number,), Slot(self, len(self._slots), column=number, label=label))

    def record(self, operation: Operation, *arguments: float | Slot) -> Slot:
        if operation is not operations.CHOOSE and any(
            type(a) is float and not math.isfinite(a) for a in arguments
        ):
            hint = "look for a division by zero, or a root or logarithm of a negative number"
            raise InputError(
                error("bad-number", "a constant part of the formula has no finite value", hint=hint)
            )
        if shortcut := self._shortcut(operation, arguments):
            return shortcut
        if len(self._slots) > limits.FORMULA_OPERATIONS:
            raise LimitError(f"the formula has more than {limits.FORMULA_OPERATIONS:,} operations", None)
        keys = [a.number if isinstance(a, Slot) else a.hex() for a in arguments]
        if operation in (operations.ADD, operations.MULTIPLY):
            keys.sort(key=str)
        return self._slots.setdefault(
            (operation.name, *keys), Slot(self, len(self._slots), operation, arguments)
        )

    def _shortcut(self, operation: Operation, arguments: Sequence[float | Slot]) -> Slot | None:
        first, last = arguments[0], arguments[-1]
        if operation is operations.MULTIPLY and first == 1 and isinstance(last, Slot):
            return last
        if not isinstance(first, Slot) or isinstance(last, Slot):
            return None
        if last == 1 and operation in (operations.MULTIPLY, operations.DIVIDE, operations.POWER):
            return first
        if operation is operations.POWER and last.is_integer() and 0 < abs(last) <= _LARGEST_PRODUCT:
            product = self._product(first, int(abs(last)))
            return product if last > 0 else self.record(operations.DIVIDE, 1.0, product)
        return None

    def _product(self, base: Slot, power: int) -> Slot:
        """By squaring, many times faster than the general power."""
        if power == 1:
            return base
        square = self.record(operations.SQUARE, self._product(base, power // 2))
        return self.record(operations.MULTIPLY, square, base) if power % 2 else square

    def needed_for(self, result: float | Slot) -> list[Slot]:
        """The slots that lead to the result, in order."""
        needed = {result}
        for slot in reversed(self._slots.values()):
            if slot in needed:
                needed.update(slot.arguments)
        return [slot for slot in self._slots.values() if slot in needed]


def fingerprint(slots: Sequence[Slot], result: float | Slot) -> str:
    """The computation as text, in terms of the inputs' names."""
    order = {slot: f"%{i}" for i, slot in enumerate(slots)}

    def show(value: float | Slot) -> str:
        return order[value] if isinstance(value, Slot) else repr(value)

    steps = (
        f"{s.operation.name}({','.join(map(show, s.arguments))})" if s.operation else s.label for s in slots
    )
    return ";".join((*steps, show(result)))


class _Step(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[int, ...]
    out: int


class Replay:
    """Runs the slots on batches. A call borrows its few buffers, and hands them back for the next.

    Steps address one list of registers: the result, then columns, constants and buffers as they come up.
    """

    def __init__(self, slots: Sequence[Slot], result: float | Slot) -> None:
        self._registers: list[float | None] = [None]
        self._columns: list[tuple[int, int]] = []
        self._buffers: list[int] = []
        self._steps: list[_Step] = []
        self._spare: list[Matrix] = []
        last_use = {argument: slot for slot in slots for argument in slot.arguments}
        where: dict[float | Slot, int] = {}
        free: list[int] = []
        for slot in slots:
            if slot.operation is None:
                where[slot] = self._register(None)
                self._columns.append((where[slot], slot.column))
                continue
            arguments = tuple(where[a] if isinstance(a, Slot) else self._register(a) for a in slot.arguments)
            inner = (a for a in dict.fromkeys(slot.arguments) if isinstance(a, Slot) and a.operation)
            done = [where[a] for a in inner if last_use[a] is slot]
            # Only a ufunc may write into one of its arguments.
            in_place = isinstance(slot.operation.vector, np.ufunc)
            free += done if in_place else []
            where[slot] = 0 if slot is result else free.pop() if free else self._buffer()
            free += [] if in_place else done
            self._steps.append(_Step(slot.operation.vector, arguments, where[slot]))
        if not self._steps:
            source = where[result] if isinstance(result, Slot) else self._register(result)
            self._steps.append(_Step(np.positive, (source,), 0))
        self._chunk = max(min(_CHUNK, _SCRATCH_VALUES // max(len(self._buffers), 1)), 64)

    def _register(self, constant: float | None) -> int:
        self._registers.append(constant)
        return len(self._registers) - 1

    def _buffer(self) -> int:
        self._buffers.append(self._register(None))
        return self._buffers[-1]

    def __call__(self, x: Matrix) -> Vector:
        result = np.empty(len(x))
        registers: list[Any] = self._registers.copy()
        scratch = self._borrow(min(len(x), self._chunk))
        with np.errstate(all="ignore"):
            for start in range(0, len(x), self._chunk):
                part = x[start : start + self._chunk].T
                registers[0] = result[start : start + self._chunk]
                for register, column in self._columns:
                    registers[register] = part[column]
                for register, buffer in zip(self._buffers, scratch[:, : part.shape[1]], strict=True):
                    registers[register] = buffer
                for function, arguments, out in self._steps:
                    function(*[registers[i] for i in arguments], out=registers[out])
        self._spare.append(scratch)
        return result

    def _borrow(self, points: int) -> Matrix:
        with suppress(IndexError):
            if (scratch := self._spare.pop()).shape[1] >= points:  # one step, so that no two threads get it
                return scratch
        return np.empty((len(self._buffers), points))
