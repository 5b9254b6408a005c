"""Warnings about expressions that have a value, but perhaps not the one that their author means."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache

from rely.cadinp.expressions import tree
from rely.cadinp.expressions.operations import COMPARISONS, RADIANS
from rely.cadinp.expressions.tree import Call, Chain, Expression
from rely.cadinp.patterns import pattern
from rely.cadinp.syntax import Field
from rely.cadinp.variables import Scope
from rely.diagnostics import Diagnostic, warning

_COMPARISONS = (*COMPARISONS, "!=")
_WORTH_A_LOOK = pattern(
    r"SIN|COS|TAN|[<>=&|\s]|(ATN|ARC|SQR|ABS|EXP|LOG|LGT)[0-9.#]"
    r"|(\*\*|\^).*(\*\*|\^)|/.*(\w[#@]|[0-9.][(A-Z]|[)\]][\w(#.@])"
)
_PI_DIGITS = 1e-3
"""The relative error up to which a number counts as π or 2π, as 3.14 and 6.28 do."""


@lru_cache(maxsize=4096)
def may_be_doubtful(text: str) -> bool:
    """A quick test that spares most expressions the walk through their tree."""
    return len(text) > 200 or bool(_WORTH_A_LOOK.search(text.upper()))


def doubts(root: Expression, field: Field, scope: Scope) -> Iterator[Diagnostic]:
    for node, _ in tree.descend(root):
        scope.steps -= 1
        if reading := _open_reading(node, field.text):
            hint = "add brackets to say which is meant"
            yield warning("ambiguous-expression", reading, field.place_of(node.start, 1), hint)
        elif isinstance(node, Call) and _takes_radians_for_degrees(node, scope):
            message = f"{node.name} takes degrees, but its argument is a multiple of #PI, as radians are"
            hint = f"for radians write {node.name}(RAD,...), or put LET#0 RAD above"
            yield warning("angle-mode", message, field.place_of(node.start, len(node.name)), hint)


def _takes_radians_for_degrees(call: Call, scope: Scope) -> bool:
    return (
        call.name in ("SIN", "COS", "TAN")
        and len(call.arguments) == 1
        and scope.angle != RADIANS["RAD"]
        and power_of_pi(call.arguments[0], scope.powers_of_pi) > 0
    )


def power_of_pi(node: Expression, powers: Mapping[str, int]) -> int:
    """How often π is a factor, so that `#x*180/#PI` counts as degrees and `2*#PI*#t` as radians."""
    match tree.ungrouped(node):
        case tree.Name(name) | tree.Word(name):
            return powers.get(name, 0)
        case tree.Number(value):
            return int(any(math.isclose(value, n * math.pi, rel_tol=_PI_DIGITS) for n in (1, 2)))
        case Call("ARC"):
            return 1
        case Call("+" | "-" | "ABS", (inner,)):
            return power_of_pi(inner, powers)
        case Chain(operands, operators) if operators[0] in "+-" and operators[0]:
            return max(power_of_pi(operand, powers) for operand in operands)
        case Chain(operands, operators) if operators[0] in ("*", "/", ""):
            signs = (-1 if operator == "/" else 1 for operator in ("*", *operators))
            return sum(
                sign * power_of_pi(operand, powers) for sign, operand in zip(signs, operands, strict=True)
            )
    return 0


def _open_reading(node: Expression, text: str) -> str | None:
    """Where SOFiSTiK's manual leaves the reading open, and the readings differ."""
    if isinstance(node, Call) and node.name == "**":
        base, exponent = node.arguments
        if isinstance(base, Call) and not base.bracketed:
            return f"{base.name}x**y is read as ({base.name}(x))**y"
        return (
            "a**b**c is read as a**(b**c)" if isinstance(exponent, Call) and exponent.name == "**" else None
        )
    if not isinstance(node, Chain):
        return None
    if node.operators[0] in _COMPARISONS and len(node.operators) > 1:
        return "a<b<c is read as (a<b)<c, which compares 0 or 1 with c"
    if node.operators[0] in ("&", "|"):
        if any(isinstance(part, Chain) and part.operators[0] in _COMPARISONS for part in node.operands[1:]):
            return "comparisons are read before & and |"
        return "& and | are read from the left" if len(set(node.operators)) > 1 else None
    for i, operator in enumerate(node.operators):
        left, right = node.operands[i : i + 2]
        if not operator and i and node.operators[i - 1] == "/":
            return "a/b(c) is read as (a/b)*c"
        if not operator and isinstance(left, Call) and not left.bracketed and isinstance(right, tree.Group):
            return f"{left.name}2(x) is read as {left.name}(2)*x"
        if not operator and text[: right.start][-1:].isspace():
            return "two values with only a blank between them are multiplied"
    return None
