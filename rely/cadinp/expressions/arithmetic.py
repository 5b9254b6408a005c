"""Applies an operation to whatever an expression can hold: numbers, numbers with a unit, traced values."""

from rely.cadinp import units
from rely.cadinp.expressions import operations
from rely.cadinp.expressions.operations import Operation
from rely.cadinp.expressions.tape import Slot
from rely.cadinp.units import Measure, Unit
from rely.diagnostics import InputError, error

Value = float | Measure | Slot

_COMPARING = frozenset(operations.COMPARISONS)
IN_ONE_UNIT = _COMPARING | {"+", "-", "MIN", "MAX", "MOD", "DIV", "ATN2", "ABS", "negate"}
"""The operations whose arguments must be of one kind."""


def apply(operation: Operation, *arguments: Value) -> Value:
    """Compute at once where all arguments are numbers; else record the operation."""
    plain = [argument.value if isinstance(argument, Measure) else argument for argument in arguments]
    numbers = []
    for argument in plain:
        if isinstance(argument, Slot):
            return argument.tape.record(operation, *plain)
        numbers.append(argument)
    given = [argument.unit if isinstance(argument, Measure) else None for argument in arguments]
    return _with_units(operation, numbers, given) if any(given) else operation.of_numbers(*numbers)


def _with_units(operation: Operation, numbers: list[float], given: list[Unit | None]) -> Value:
    unit = next(unit for unit in given if unit)
    if operation.name in IN_ONE_UNIT:
        for other in given:
            if other and other.dimension != unit.dimension:
                raise units.mismatch(other, unit)
        value = operation.of_numbers(
            *(n if u else n * unit.scale for n, u in zip(numbers, given, strict=True))
        )
        return value if operation.name in _COMPARING | {"DIV", "ATN2"} else Measure(value, unit)
    value = operation.of_numbers(*numbers)
    first, last = (unit.dimension if unit else units.PLAIN for unit in (given[0], given[-1]))
    if operation in (operations.MULTIPLY, operations.DIVIDE):
        dimension = units.combined(first, last, 1 if operation is operations.MULTIPLY else -1)
    elif operation is operations.ROOT:
        dimension = units.combined(units.PLAIN, first, 0.5)
    elif last != units.PLAIN:
        hint = "append [-] to drop the unit"
        raise InputError(error("wrong-unit", f"{operation.name} cannot take [{unit.name}]", hint=hint))
    else:
        dimension = units.combined(units.PLAIN, first, numbers[-1] if operation is operations.POWER else 0)
    if dimension == units.PLAIN:
        return value
    return Measure(value, unit if dimension == unit.dimension else units.storage_unit(dimension))


def in_unit(value: Value, unit: Unit) -> Value:
    """A plain number gets the unit; one that has a unit must be of its kind, unless [-] drops it."""
    if not isinstance(value, Measure):
        if isinstance(value, Slot):
            return apply(operations.MULTIPLY, value, unit.scale)
        return value if unit.name == "-" else Measure(value * unit.scale, unit)
    if unit.name == "-":
        return value.value
    if value.unit.dimension != unit.dimension:
        raise units.mismatch(value.unit, unit)
    return Measure(value.value, unit)
