"""The numbers that a field stands for: one expression, a list, a slice or a generator, with its unit."""

import re
from typing import NamedTuple

from rely.cadinp import limits
from rely.cadinp.expressions import operations, tree
from rely.cadinp.expressions.arithmetic import Value, apply, in_unit
from rely.cadinp.expressions.doubts import doubts, may_be_doubtful
from rely.cadinp.expressions.evaluator import Evaluator
from rely.cadinp.expressions.parser import parse_expression, parse_list
from rely.cadinp.patterns import pattern
from rely.cadinp.syntax import Field
from rely.cadinp.units import Measure, Unit, parse_unit
from rely.cadinp.variables import Array, Scope
from rely.diagnostics import InputError, error

_TOKEN = pattern(r"[#@][A-Z](?:[A-Z0-9]|_(?![#(-]))*|\[[^\]]*\]|.", re.IGNORECASE)
_DANGLING = pattern(r"^[*/^<>=&|,]|[-+*/^<>=&|,]$")
_MISS = 1e-4
"""By how much of a step a generator may miss its last value."""
DECIMAL_COMMA = pattern(r"[+-]?[0-9]+,[0-9]+(E[+-]?[0-9]+)?(\[.*\])?", re.IGNORECASE)


class Ramp(NamedTuple):
    """A secondary generator, which takes its length from a list or a primary one."""

    first: Value
    step: Value

    def at(self, index: int) -> Value:
        return apply(operations.ADD, self.first, apply(operations.MULTIPLY, self.step, float(index)))


def number(field: Field, scope: Scope) -> float:
    """One plain number; blanks may stand in it, as in a condition."""
    bare = field.text.startswith("=")
    field = field.part(1) if bare else field
    root = parse_expression(field)
    if may_be_doubtful(field.text):
        scope.findings.add(*doubts(root, field, scope))
    return magnitude(Evaluator(scope, field, bare).result(root))


def magnitude(value: Value) -> float:
    """In storage units."""
    if isinstance(value, Measure):
        return value.value
    assert isinstance(value, float)
    return value


def numbers(field: Field, scope: Scope) -> Array | Ramp:
    """A unit at the end holds for all the values, unless they have their own."""
    whole, unit = field, None
    if field.text.endswith("]") and (bracket := field.text.rfind("[")) > 0:
        field, unit = field.part(0, bracket), unit_of(field.part(bracket))
    if field.text.startswith("(") and (parts := generator_parts(field)):
        return _generated(field, parts, unit, scope)
    values = _listed(field, scope)
    if unit is None:
        return values
    if unit.name != "-" and any(isinstance(value, Measure) for value in values):
        return _listed(whole, scope)
    return [None if value is None else in_unit(value, unit) for value in values]


def unit_of(field: Field) -> Unit:
    """Of a field such as `[mm]`."""
    try:
        return parse_unit(field.text[1:-1])
    except InputError as failure:
        raise InputError(failure.diagnostics[0].at(field.place)) from None


def generator_parts(field: Field) -> list[Field] | None:
    """The two or three parts of `(first last step)`, or None if the bracket holds an expression."""
    text = field.text
    if not text.endswith(")") or ("_" not in text and len(text.split(maxsplit=1)) == 1):
        return None
    parts, depth, start = [], 0, 1
    for token in _TOKEN.finditer(text, 1, len(text) - 1):
        depth += (token[0] == "(") - (token[0] == ")")
        if depth < 0:
            return None
        if not depth and (token[0] == "_" or token[0].isspace()):
            parts.append(field.part(start, token.start()))
            start = token.end()
    parts = [part for part in (*parts, field.part(start, -1)) if part.text]
    if len(parts) < 2 or any(_DANGLING.search(part.text) for part in parts):
        return None
    if len(parts) > 3:
        hint = "write (first last step) or (first step); an expression has no blanks"
        raise InputError(error("bad-generator", f"this generator has {len(parts)} parts", field.place, hint))
    return parts


def count_of(first: float, last: float, step: float, field: Field) -> int:
    steps = 0.0 if first == last else (last - first) / step if step else -1.0
    if not steps < limits.GENERATED_VALUES - 0.5:
        message = f"this generator makes more than {limits.GENERATED_VALUES} values"
        raise InputError(error("bad-generator", message, field.place))
    if steps < 0 or abs(steps - round(steps)) > _MISS:
        message = f"steps of {step:g} from {first:g} do not reach {last:g}"
        raise InputError(error("bad-generator", message, field.place, "the order is (first last step)"))
    return round(steps) + 1


def _generated(field: Field, parts: list[Field], unit: Unit | None, scope: Scope) -> Array | Ramp:
    ends = [Evaluator(scope, part).result(parse_expression(part)) for part in parts]
    if unit := unit or next((end.unit for end in ends if isinstance(end, Measure)), None):
        ends = [in_unit(end, unit) for end in ends]
    ramp = Ramp(ends[0], ends[-1])
    if len(ends) == 2:
        return ramp
    first, last, step = map(magnitude, ends)
    count = count_of(first, last, step, field)
    scope.spend(count if unit is None else 10 * count)
    # The last value is the one that was written, free of rounding.
    if unit is None:
        return [*(first + i * step for i in range(count - 1)), last]
    return [*map(ramp.at, range(count - 1)), ends[1]]


def _listed(field: Field, scope: Scope) -> Array:
    bare = field.text.startswith("=")
    field = field.part(1) if bare else field
    evaluator = Evaluator(scope, field, bare)
    values: Array = []
    for node in parse_list(field):
        if type(node) is tree.Gap:
            values.append(None)
        elif type(node) is tree.Name and type(node.subscript) is tree.Span:
            array = evaluator.variable(node)
            if isinstance(array, str):
                raise evaluator.error(node, "not-a-number", f"#{node.name} is a text")
            values += array[evaluator.span(node, node.subscript, len(array))]
            scope.spend(len(values))
        else:
            values.append(evaluator.result(node))
            if type(node) is not tree.Number and may_be_doubtful(field.text):
                scope.findings.add(*doubts(node, field, scope))
    return values
