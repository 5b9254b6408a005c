"""The one meaning of an expression, whether its variables hold numbers or stand for columns of a batch."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from typing import Any

from rely.cadinp import limits
from rely.cadinp.expressions import functions, interpolation, operations, tree
from rely.cadinp.expressions.arithmetic import Value, apply, in_unit
from rely.cadinp.expressions.definitions import Function, Lookup, definition
from rely.cadinp.expressions.tape import Slot
from rely.cadinp.expressions.tree import Expression, Name
from rely.cadinp.limits import LimitError
from rely.cadinp.syntax import Field
from rely.cadinp.units import Measure, parse_unit
from rely.cadinp.unknown import Unknown, UnknownError
from rely.cadinp.variables import Array, Scope, Variable
from rely.diagnostics import InputError, Place, did_you_mean, error

_NEAR_WHOLE = 1e-9
_FROM_OTHER_LANGUAGES = {"THEN": "IF takes no THEN", "AND": "write (a)&(b)", "OR": "write (a)|(b)"}
_FRAMES = 20_000
"""Enough of Python's stack for the deepest calls that the limits admit."""


class Evaluator:
    """Evaluates the nodes of one field. With `bare`, as after a leading `=`, a name needs no `#`."""

    __slots__ = ("bare", "field", "scope")

    def __init__(self, scope: Scope, field: Field, bare: bool = False) -> None:
        self.scope = scope
        self.field = field
        self.bare = bare

    def value(self, node: Expression) -> Value:
        self.scope.steps -= 1
        return _RULES[type(node)](self, node)

    def result(self, node: Expression) -> Value:
        """The value of a whole expression; an error inside gets this field's place if it has none."""
        try:
            value = self.value(node)
        except InputError as failure:
            failure.diagnostics = tuple(diagnostic.at(self.field.place) for diagnostic in failure.diagnostics)
            raise
        if not isinstance(value, Slot) and not math.isfinite(
            value.value if isinstance(value, Measure) else value
        ):
            hint = "look for a division by zero, or a root or logarithm of a negative number"
            raise InputError(
                error("bad-number", f"{self.field.text} has no finite value", self.field.place, hint)
            )
        return value

    def number(self, node: Expression) -> float:
        """A plain number, such as an index."""
        value = self.value(node)
        if isinstance(value, Slot):
            raise self.error(node, "not-constant", "this value cannot depend on a random variable")
        number = value.value if isinstance(value, Measure) else value
        if not math.isfinite(number):
            raise self.error(node, "bad-number", "this has no finite value")
        return number

    def place(self, node: Expression) -> Place:
        width = (
            len(node.name) + isinstance(node, Name) if isinstance(node, Name | tree.Word | tree.Call) else 1
        )
        return self.field.place_of(node.start, width)

    def error(self, node: Expression, code: str, message: str, hint: str | None = None) -> InputError:
        return InputError(error(code, message, self.place(node), hint))

    def variable(self, node: Name) -> Array | str:
        variable = self.scope.local.get(node.name) or self.scope.find(node.name, lambda: self.place(node))
        if variable is None:
            nearest = did_you_mean(node.name, self.scope.names())
            hint = nearest.replace("mean ", "mean #") if nearest else self._ways_to_define(node.name)
            raise self.error(node, "undefined-variable", f"#{node.name} is not defined", hint)
        if isinstance(variable, Unknown):
            raise UnknownError(f"#{node.name}", variable)
        return variable

    def span(self, node: Name, span: tree.Span, length: int, base: int = 0) -> slice:
        """The elements `first:last` of an array, or with `base` 1 the characters of a text."""
        first = base if span.first is None else round(self.number(span.first))
        last = length - 1 + base if span.last is None else round(self.number(span.last))
        if not base <= first <= last or (last >= length and not base):
            raise self._outside(node, f"{first}:{last}", length, base)
        return slice(first - base, last + 1 - base)

    def _ways_to_define(self, name: str) -> str:
        if name.isdecimal():
            return "numbered variables last for one PROG"
        return (
            "define it above with LET, or with STO in an earlier PROG; a random variable works in EXPR only"
        )

    def _outside(self, node: Name, index: str, length: int, base: int = 0) -> InputError:
        hint = f"for a product write #{node.name}*(...)" if length == 1 else "arrays start at 0"
        message = f"#{node.name}({index}) does not exist: the indices run from {base} to {length - 1 + base}"
        return self.error(node, "bad-index", message, None if base else hint)

    def name(self, node: Name) -> Value:
        variable = self.variable(node)
        if isinstance(variable, str):
            return self._defined_by_text(node, variable)
        if node.subscript is None:
            if len(variable) > 1 and (doubt := self.scope.suspects.get(node.name)):
                if doubt.severity == "error":
                    raise InputError(doubt.at(self.place(node)))
                self.scope.findings.add(doubt)
            return self._element(node, variable, 0)
        index = self.value(node.subscript)
        if isinstance(index, Slot):
            if len(variable) == 1:
                raise self._outside(node, "...", 1)
            return interpolation.at_random_index(
                [self._element(node, variable, i) for i in range(len(variable))], index
            )
        position = index.value if isinstance(index, Measure) else index
        if not -_NEAR_WHOLE < position < len(variable) - 1 + _NEAR_WHOLE:
            raise self._outside(node, f"{position:g}", len(variable))
        if abs(position - round(position)) < _NEAR_WHOLE:
            return self._element(node, variable, round(position))
        low = int(position)
        ends = self._element(node, variable, low), self._element(node, variable, low + 1)
        return interpolation.blend(*ends, position - low)

    def _element(self, node: Name, array: Array, index: int) -> Value:
        element = array[index] if array else None
        if element is None:
            raise self.error(node, "undefined-variable", f"#{node.name}({index}) has no value")
        return element

    def _defined_by_text(self, node: Name, text: str) -> Value:
        meaning = definition(text)
        if meaning is None:
            raise self.error(
                node, "not-a-number", f"#{node.name} is a text", f"VAL(#{node.name}) reads its numbers"
            )
        if (node.subscript is None) != (isinstance(meaning, Function) and meaning.parameter is None):
            need = "needs an" if node.subscript is None else "takes no"
            raise self.error(node, "bad-index", f"#{node.name} {need} argument")
        argument = None if node.subscript is None else self.value(node.subscript)
        if isinstance(meaning, Function):
            return self._call(node, meaning, argument)
        assert argument is not None
        return self._look_up(node, meaning, argument)

    def _call(self, node: Name, function: Function, argument: Value | None) -> Value:
        scope, parameter = self.scope, function.parameter or ""
        scope.spend(5)
        if scope.calls == limits.CALL_DEPTH:
            message = f"#{node.name} calls itself more than {limits.CALL_DEPTH} deep"
            raise LimitError(message, None, "end the recursion with IIF, on a value that is not random")
        if scope.calls == 4 and sys.getrecursionlimit() < _FRAMES:
            sys.setrecursionlimit(_FRAMES)
        outer: Variable | None = scope.local.get(parameter)
        scope.local[parameter] = [argument]
        scope.calls += 1
        try:
            return Evaluator(scope, function.body, bare=True).value(function.tree)
        except (LimitError, UnknownError):
            raise
        except InputError as failure:
            first = failure.diagnostics[0]
            message = first.message if scope.calls > 1 else f"in the function #{node.name}: {first.message}"
            raise self.error(node, first.code, message, first.hint) from None
        finally:
            scope.calls -= 1
            if outer is None:
                del scope.local[parameter]
            else:
                scope.local[parameter] = outer

    def _look_up(self, node: Name, lookup: Lookup, at: Value) -> Value:
        arrays = [self.variable(node._replace(name=name)) for name in lookup.arrays]
        self.scope.spend(20 + sum(map(len, arrays)) // 4)
        try:
            return interpolation.look_up(arrays, at)
        except interpolation.TableError as failure:
            raise self.error(node, failure.code, f"the table #{node.name} {failure}") from None

    def _chain(self, node: tree.Chain) -> Value:
        operands = node.operands
        result = self.value(operands[0])
        for i, operator in enumerate(node.operators, 1):
            operation, right = operations.OPERATORS[operator], self.value(operands[i])
            if type(result) is float and type(right) is float:
                result = operation.of_numbers(result, right)
            else:
                result = apply(operation, result, right)
        return result

    def _word(self, node: tree.Word) -> Value:
        if self.bare:
            return self.name(Name(node.name, None, node.start))
        hint = f"write #{node.name} for the variable" if self.scope.defined(node.name) is not None else None
        hint = hint or _FROM_OTHER_LANGUAGES.get(node.name)
        raise self.error(node, "not-a-number", f"{node.name} is not a number", hint)

    def _indirect(self, node: tree.Indirect) -> Value:
        return self.name(Name(str(round(self.number(node.inner))), None, node.start))

    def _misplaced(self, node: tree.Span | tree.Gap) -> Value:
        what = "a range of elements" if isinstance(node, tree.Span) else "a lone -"
        raise self.error(node, "syntax", f"{what} cannot stand where one number is needed")


_RULES: dict[type, Callable[[Evaluator, Any], Value]] = {
    tree.Number: lambda _, node: node.value,
    tree.Name: Evaluator.name,
    tree.Chain: Evaluator._chain,
    tree.Call: functions.call,
    tree.Group: lambda self, node: self.value(node.inner),
    tree.Measured: lambda self, node: in_unit(self.value(node.inner), parse_unit(node.unit)),
    tree.Word: Evaluator._word,
    tree.Indirect: Evaluator._indirect,
    tree.Span: Evaluator._misplaced,
    tree.Gap: Evaluator._misplaced,
}
