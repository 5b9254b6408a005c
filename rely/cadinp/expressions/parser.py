"""From the text of an expression to its tree."""

import re
import unicodedata
from functools import cache
from itertools import accumulate
from typing import Any, cast

from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken

from rely.cadinp import grammars, limits
from rely.cadinp.expressions import tree
from rely.cadinp.expressions.tree import Call, Chain, Expression, Name, Number
from rely.cadinp.patterns import pattern
from rely.cadinp.phrases import variable_name
from rely.cadinp.syntax import Field
from rely.cadinp.typography import plain_signs
from rely.diagnostics import Diagnostic, InputError, error

NUMBER = pattern(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(E[+-]?[0-9]+)?", re.IGNORECASE)
_NUMBERS_IN_A_ROW = pattern(
    r"(?<![\w#.])(?:[0-9]*\.?[0-9]+\.?\s+\.?[0-9]|[0-9]*\.[0-9]*\.[0-9]"
    r"|[0-9]*\.?[0-9]+\.?[Ee][+-]?[0-9]+\.[0-9])"
)
_BLANK = "outside quotes and brackets, a blank ends an expression"
_DIGITS = pattern(r"([0-9]+\.?[0-9]*|\.[0-9]+)([ED][+-]?[0-9]+)?", re.IGNORECASE)
_NUMBERED = pattern(r"[0-9]+")
_DIGITS_MATTER = pattern(r"[\[:@]|##|(?:^|[^#\w]|#[0-9])[0-9._]*[A-Z][A-Z_]*[0-9]", re.IGNORECASE)
"""Units, ranges and words with digits in them, whose trees are not refilled."""
_KEPT_TREES = 20_000
_shapes: dict[str, tuple[Expression, ...]] = {}
_trees: dict[str, tuple[Expression, ...]] = {}


def parse_list(field: Field) -> tuple[Expression, ...]:
    """Expressions joined by commas or underscores. A text is parsed once, however often it is read."""
    elements = _trees.get(field.text)
    if elements is None:
        if len(_trees) >= _KEPT_TREES:
            _trees.clear()
        elements = _trees[field.text] = _parse(field)
    return elements


def _parse(field: Field) -> tuple[Expression, ...]:
    text = plain_signs(field.text)
    if NUMBER.fullmatch(text):
        return (Number(float(text), 0),)
    if _DIGITS_MATTER.search(text):
        return _parse_anew(field, text)
    model = _shapes.get(shape := grammars.shape(text))
    if model is not None:
        return tuple([_refilled(element, text) for element in model])
    if len(_shapes) >= _KEPT_TREES:
        _shapes.clear()
    elements = _shapes[shape] = _parse_anew(field, text)
    return elements


def _refilled(node: Expression, text: str) -> Expression:
    """The tree of another text of the same shape, with this text's numbers and names."""
    if type(node) is Number:
        digits = _DIGITS.match(text, node.start)
        assert digits
        return _number(digits[0], node.start)
    if type(node) is Name:
        first = node.start + 1
        numbered = _NUMBERED.match(text, first)
        name = variable_name(numbered[0]) if numbered else text[first : first + len(node.name)].upper()
        if node.subscript is None:
            return node if name == node.name else Name(name, None, node.start)
        return Name(name, _refilled(node.subscript, text), node.start)
    if type(node) is Chain:
        return Chain(tuple([_refilled(part, text) for part in node.operands]), node.operators, node.start)
    if type(node) is Call:
        return Call(node.name, tuple([_refilled(part, text) for part in node.arguments]), *node[2:])
    if type(node) is tree.Group:
        return tree.Group(_refilled(node.inner, text), node.start)
    return node


def _number(text: str, start: int) -> Number:
    return Number(float(text.upper().replace("D", "E")), start)


def _parse_anew(field: Field, text: str) -> tuple[Expression, ...]:
    if max(accumulate((c == "(") - (c == ")") for c in text), default=0) > limits.EXPRESSION_DEPTH:
        raise _too_deep(field)
    if slip := _NUMBERS_IN_A_ROW.search(text):
        hint = "put an operator between them, and write a number without blanks or a second point"
        raise InputError(
            error("syntax", "two numbers in a row", field.place_of(slip.start(), len(slip[0])), hint)
        )
    try:
        elements = cast(tuple[Expression, ...], _parser().parse(text))
    except UnexpectedInput as failure:
        raise InputError(_explain(failure, field, text)) from None
    if len(text) > limits.EXPRESSION_DEPTH and any(
        depth > 2 * limits.EXPRESSION_DEPTH for element in elements for _, depth in tree.descend(element)
    ):
        raise _too_deep(field)
    return elements


def parse_expression(field: Field) -> Expression:
    first, *others = parse_list(field)
    if others:
        place = field.place_of(max(field.text.rfind(",", 0, others[0].start + 1), 0), 1)
        hint = "the decimal sign is a point: write 1.5, not 1,5"
        raise InputError(error("decimal-comma", "a list cannot stand here", place, hint))
    return first


def _too_deep(field: Field) -> InputError:
    message = f"the expression is nested more than {limits.EXPRESSION_DEPTH} deep"
    return InputError(error("limit", message, field.place_of(0, 1)))


def _explain(failure: UnexpectedInput, field: Field, text: str) -> Diagnostic:
    if isinstance(failure, UnexpectedToken) and failure.token.type == "$END":
        if text.count("(") > text.count(")"):
            return error("syntax", "a bracket is not closed", field.place, "add the missing )")
        return error("syntax", "the expression is incomplete", field.place, _BLANK)
    start = failure.pos_in_stream or 0
    found = str(failure.token) if isinstance(failure, UnexpectedToken) else text[start]
    shown = (
        found
        if found.isascii() and found.isprintable()
        else f"{found} ({unicodedata.name(found[0], 'a control character').lower()})"
    )
    hints = {
        ",": "the decimal sign is a point: write 1.5, not 1,5",
        "=": "compare with ==",
        ")": "check that the brackets match, and that each operator has its operand",
        "&": "write a single & for and",
        "|": "write a single | for or",
        "²": "write **2",
        "³": "write **3",
        "%": "write a fraction: 0.1 for 10 %",
        "#": "a name is a letter from A to Z, then letters, digits and _",
    }
    hint = hints.get("#" if found.isalpha() and not found.isascii() else found, _BLANK if not start else None)
    if found.startswith("["):
        hint = "square brackets hold a unit, straight after its value; group with round ones"
    place = field.place_of(start, len(found))
    return error("syntax", f"{shown} cannot stand here in an expression", place, hint)


def _opened(token: Token) -> str:
    """The name in a token such as `#a (`."""
    return token.strip("#(").strip().upper()


class _Nodes(Transformer[Token, Any]):
    values = tuple

    def number(self, parts: list[Any]) -> Number:
        return _number(parts[0], parts[0].start_pos)

    def variable(self, parts: list[Any]) -> Name:
        return Name(variable_name(parts[0].lstrip("#")), None, parts[0].start_pos)

    def indirect(self, parts: list[Any]) -> tree.Indirect:
        return tree.Indirect(self.variable(parts), parts[0].start_pos)

    def indexed(self, parts: list[Any]) -> Name:
        return Name(_opened(parts[0]), parts[1], parts[0].start_pos)

    def word(self, parts: list[Any]) -> tree.Word:
        return tree.Word(parts[0].upper(), parts[0].start_pos)

    def call(self, parts: list[Any]) -> Call:
        return Call(_opened(parts[0]), tuple(parts[1:]), parts[0].start_pos)

    sign = call

    def bare_call(self, parts: list[Any]) -> Call:
        return self.call(parts)._replace(bracketed=False)

    def stored(self, parts: list[Any]) -> Call:
        start = parts[0].start_pos
        return Call("@", tuple(parts[1:]) or (tree.Word(parts[0][1:].upper(), start + 1),), start)

    def power(self, parts: list[Any]) -> Call:
        return Call("**", (parts[0], parts[2]), parts[0].start)

    def logic(self, parts: list[Any]) -> Chain:
        return Chain(tuple(parts[::2]), tuple(token.value for token in parts[1::2]), parts[0].start)

    comparison = sum = logic

    def product(self, parts: list[Any]) -> Chain:
        operands, operators, operator = [parts[0]], [], ""
        for part in parts[1:]:
            if isinstance(part, Token):
                operator = part.upper()
                continue
            if (
                not operator
                and isinstance(part, Call)
                and part.name in ("DIV", "MOD")
                and len(part.arguments) == 1
            ):
                operator, part = part.name, part.arguments[0]  # 7MOD(3)
            operands.append(part)
            operators.append(operator)
            operator = ""
        return Chain(tuple(operands), tuple(operators), parts[0].start)

    def group(self, parts: list[Any]) -> tree.Group:
        return tree.Group(parts[1], parts[0].start_pos)

    def measured(self, parts: list[Any]) -> tree.Measured:
        return tree.Measured(parts[0], parts[1][1:-1], parts[0].start)

    def span(self, parts: list[Any]) -> tree.Span:
        return tree.Span(parts[0], parts[2], parts[1].start_pos)

    def gap(self, parts: list[Any]) -> tree.Gap:
        return tree.Gap(parts[0].start_pos)


@cache
def _parser() -> Lark:
    return grammars.load("expression", ["values"], _Nodes())
