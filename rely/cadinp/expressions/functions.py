"""The built-in functions: their arguments, and the unit of their angles."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import TYPE_CHECKING

from rely.cadinp import database, units
from rely.cadinp.expressions import operations as ops
from rely.cadinp.expressions.arithmetic import Value, apply
from rely.cadinp.expressions.tape import Slot
from rely.cadinp.expressions.tree import Call, Chain, Expression, Name, Number, Word
from rely.cadinp.units import Measure
from rely.diagnostics import did_you_mean

if TYPE_CHECKING:
    from rely.cadinp.expressions.evaluator import Evaluator

_ARGUMENTS = {
    **dict.fromkeys((*ops.PLAIN_FUNCTIONS, *ops.OF_ANGLES, *ops.GIVING_ANGLES, "RANDOM"), (1, 1)),
    **dict.fromkeys(("ATN", "ATAN", "DIV", "MOD"), (1, 2)),
    **{"IIF": (3, 3), "MIN": (1, 10**9), "MAX": (1, 10**9)},
}
"""The fewest and the most."""
NAMES = frozenset(_ARGUMENTS)
_INSTEAD = {
    "INT": "DIV(x,1) is the integer part",
    "AND": "write (a)&(b)",
    "OR": "write (a)|(b)",
    "NOT": "write (a)==0",
    "POW": "write x**y",
    "ATAN2": "write ATN(y,x)",
    "IF": "write IIF(condition,a,b)",
    **dict.fromkeys(("VAL", "KWL", "LIT"), "this function stands alone after LET or STO"),
}


def call(evaluator: Evaluator, node: Call) -> Value:
    name, arguments, angle = node.name, node.arguments, evaluator.scope.angle
    if name == "**":
        return apply(ops.POWER, evaluator.value(arguments[0]), evaluator.value(arguments[1]))
    if name in ("+", "-"):
        value = evaluator.value(arguments[0])
        return value if name == "+" else apply(ops.NEGATE, value)
    if name == "@":
        return _stored(evaluator, node)
    if name not in _ARGUMENTS:
        return _not_built_in(evaluator, node)
    if len(arguments) > 1:
        modes = [a for a in arguments[:-1] if isinstance(a, Word) and a.name in ops.RADIANS]
        if modes and (name in ops.OF_ANGLES or name in ops.GIVING_ANGLES):
            angle, arguments = ops.RADIANS[modes[-1].name], tuple(a for a in arguments if a not in modes)
    fewest, most = _ARGUMENTS[name]
    if not fewest <= len(arguments) <= most:
        count = {1: "one argument", 2: "one or two arguments", 3: "three arguments"}[most]
        hint = "the decimal sign is a point: write 1.5, not 1,5" if len(arguments) > most else None
        raise evaluator.error(node, "syntax", f"{name} takes {count}", hint)
    if name == "IIF":
        return _choose(evaluator, *arguments)
    if name == "RANDOM":
        return _random(evaluator, node)
    return _of_values(name, [evaluator.value(argument) for argument in arguments], angle)


def _of_values(name: str, values: Sequence[Value], angle: float) -> Value:
    first = values[0]
    if name in ops.PLAIN_FUNCTIONS:
        return apply(ops.PLAIN_FUNCTIONS[name], first)
    if name in ops.OF_ANGLES:
        if isinstance(first, Measure) and first.unit.dimension == units.ANGLE:
            first, angle = first.value, 1.0
        return apply(ops.OF_ANGLES[name], apply(ops.MULTIPLY, first, angle))
    if name in ops.GIVING_ANGLES:
        radians = apply(ops.ARCTANGENT if len(values) == 2 else ops.GIVING_ANGLES[name], *values)
        return apply(ops.DIVIDE, radians, angle)
    if name in ("MIN", "MAX"):
        operation = ops.MINIMUM if name == "MIN" else ops.MAXIMUM
        return reduce(lambda a, b: apply(operation, a, b), values)
    return apply(ops.OPERATORS[name], first, values[1] if len(values) == 2 else 1.0)


def _choose(evaluator: Evaluator, condition: Expression, then: Expression, otherwise: Expression) -> Value:
    """Only the chosen branch is evaluated, so that IIF can end a recursion."""
    test = evaluator.value(condition)
    if isinstance(test, Slot):
        return apply(ops.CHOOSE, test, evaluator.value(then), evaluator.value(otherwise))
    number = test.value if isinstance(test, Measure) else test
    return number if number != number else evaluator.value(then if number else otherwise)


def _random(evaluator: Evaluator, node: Call) -> float:
    """The same numbers in every run, so that a deck always means the same."""
    from random import Random

    scope = evaluator.scope
    scope.impure = True
    if evaluator.number(node.arguments[0]) == 0 or scope.draw is None:
        scope.spend(20)
        scope.draw = Random(1).random
    return scope.draw()


def _not_built_in(evaluator: Evaluator, node: Call) -> Value:
    is_variable = evaluator.scope.find(node.name) is not None
    if is_variable and evaluator.bare and len(node.arguments) == 1:
        return evaluator.name(Name(node.name, node.arguments[0], node.start))
    hint = f"write #{node.name}(...) for the variable" if is_variable else _INSTEAD.get(node.name)
    message = f"there is no function {node.name}"
    raise evaluator.error(node, "unknown-function", message, hint or did_you_mean(node.name, NAMES))


def _stored(evaluator: Evaluator, node: Call) -> float:
    """`@(item)`, `@(number,item)`, where the item may be a position or have an offset."""
    *selector, position = node.arguments
    scope, item = evaluator.scope, None
    scope.impure = True
    number = round(evaluator.number(selector[0])) if selector else None
    if isinstance(position, Word):
        item, offset = position.name, 0
    elif isinstance(position, Chain) and isinstance(word := position.operands[0], Word):
        item = word.name
        offset = round(evaluator.number(position._replace(operands=(Number(0.0, 0), *position.operands[1:]))))
    else:
        offset = round(evaluator.number(position))
    reading = scope.cursor.read(item, offset, number)
    scope.spend(5 if number is None else 20)
    scope.set_status("CDB_LEN", [float(scope.cursor.width)])
    if scope.wants_status("CDB_IER"):
        scope.local["CDB_IER"] = [float(reading.status)]
    elif reading.status != database.OK:
        raise evaluator.error(node, "database", reading.problem, "LET#CDB_IER 0 turns this into a status")
    return reading.value
