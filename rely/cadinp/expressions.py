"""Parses an expression and gives it its one meaning, for plain numbers and for traced formulas alike."""

from collections.abc import Callable
from functools import cache, reduce
from typing import Any, cast

import numpy as np
from lark import Lark, Token, Transformer, UnexpectedInput

from rely.cadinp import grammars
from rely.cadinp.syntax import Call, Expression, Field, Name, Number, Word
from rely.cadinp.tape import Value, apply
from rely.diagnostics import InputError, did_you_mean, error

_UNARY = {"-": np.negative, "+": np.positive, "SQR": np.sqrt, "ABS": np.abs, "EXP": np.exp, "LOG": np.log}
_BINARY = {
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "**": np.power, "^": np.power},
    **{"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "==": np.equal},
    **{"<>": np.not_equal, "!=": np.not_equal},
}
_FOLDED = {"MIN": np.minimum, "MAX": np.maximum}
_CIRCULAR = {"SIN": np.sin, "COS": np.cos, "TAN": np.tan}
_RADIANS = {"DEG": np.pi / 180, "GON": np.pi / 200, "RAD": 1.0}


def parse_expression(field: Field) -> Expression:
    try:
        return cast(Expression, _parser().parse(field.text))
    except UnexpectedInput as failure:
        place = field.place_of(failure.pos_in_stream or 0, 1)
        hint = "check the brackets and operators"
        raise InputError(error("syntax", "this is not a valid expression", place, hint)) from None


def evaluate(node: Expression, field: Field, lookup: Callable[[str], Value | None]) -> Value:
    """The value of the tree that was parsed from `field`; `lookup` gives the variables."""
    if isinstance(node, Number):
        return node.value
    if isinstance(node, Word):
        place = field.place_of(node.start, len(node.name))
        raise InputError(error("bad-number", f"{node.name} is not a number", place, "variables start with #"))
    if isinstance(node, Name):
        value = lookup(node.name)
        if value is None:
            place = field.place_of(node.start, len(node.name) + 1)
            hint = "check its spelling"
            raise InputError(error("undefined-variable", f"#{node.name} is not defined", place, hint))
        return value
    arguments, scale = node.arguments, _RADIANS["DEG"]
    if isinstance(unit := arguments[0], Word) and unit.name in _RADIANS:
        arguments, scale = arguments[1:], _RADIANS[unit.name]
    values = [evaluate(argument, field, lookup) for argument in arguments]
    if node.name in _FOLDED and values:
        return reduce(lambda a, b: apply(_FOLDED[node.name], a, b), values)
    if node.name in _CIRCULAR and len(values) == 1:
        return apply(_CIRCULAR[node.name], apply(np.multiply, values[0], scale))
    if node.name in _UNARY and len(values) == 1:
        return apply(_UNARY[node.name], *values)
    if node.name in _BINARY:
        return apply(_BINARY[node.name], *values)
    message = f"there is no function {node.name} of {len(values)} arguments"
    place = field.place_of(node.start, len(node.name))
    raise InputError(error("unknown-function", message, place, did_you_mean(node.name, _UNARY)))


class _Nodes(Transformer[Token, Expression]):
    def number(self, parts: list[Token]) -> Number:
        return Number(float(parts[0]))

    def variable(self, parts: list[Token]) -> Name:
        return Name(parts[0][1:].upper(), parts[0].start_pos or 0)

    def word(self, parts: list[Token]) -> Word:
        return Word(parts[0].upper(), parts[0].start_pos or 0)

    def call(self, parts: list[Any]) -> Call:
        return Call(parts[0].upper(), tuple(parts[1:]), parts[0].start_pos)

    unary = call

    def binary(self, parts: list[Any]) -> Call:
        return Call(parts[1].value, (parts[0], parts[2]), parts[1].start_pos)


@cache
def _parser() -> Lark:
    return grammars.load("expression", "comparison", _Nodes())
