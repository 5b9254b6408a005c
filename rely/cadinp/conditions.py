"""Whether the condition of an #IF holds. It sees texts, never numbers or variables."""

import operator
import re
from collections.abc import Callable, Mapping, Sized
from typing import Any

from rely.cadinp.parameters import Parameters
from rely.cadinp.patterns import pattern
from rely.cadinp.typography import is_quoted, straightened
from rely.diagnostics import Findings, InputError, Place, error, warning

_COMPARISON = pattern(r"(.*?)(==|<\s*>|!=|<=|>=|<|>|=)(.*)")
_RELATIONS: dict[str, Callable[[Any, Any], bool]] = {"==": operator.eq, "=": operator.eq}
_RELATIONS |= {"<>": operator.ne, "!=": operator.ne}
_RELATIONS |= {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_NUMBER = pattern(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)")
_NAME = pattern(r"[\w.-]+")
_ARITHMETIC = pattern(r"[-+*/^().0-9E\s]*[0-9][-+*/^().0-9E\s]*", re.IGNORECASE)


def holds(
    text: str, place: Place, parameters: Parameters, blocks: Mapping[str, Sized], findings: Findings
) -> bool:
    """`text` is the condition with its parameters pasted in; `place` marks it as written."""
    text, written = straightened(text), place.source[place.column - 1 :]
    if re.search(r"[&|]|\s(AND|OR)\s", text, re.IGNORECASE):
        raise InputError(error("syntax", "#IF takes one name or one comparison", place, "nest two #IFs"))
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1].strip()
    if text.startswith("#"):
        hint = "#IF acts before any LET; write IF ... ENDIF"
        raise InputError(error("syntax", "#IF cannot read a variable", place, hint))
    if comparison := _COMPARISON.match(text):
        left, relation, right = comparison[1].strip(), "".join(comparison[2].split()), comparison[3].strip()
        result, doubt = _compare(left, relation, right, parameters)
        if doubt:
            findings.add(warning("text-comparison", doubt[0], place, doubt[1]))
        return result
    if text.upper() in blocks:
        return bool(blocks[text.upper()])
    if parameter := parameters.find(text, place):
        text = parameter.text
    elif not (written.lstrip("( ").startswith("$(") or _NUMBER.fullmatch(text)):
        if not _NAME.fullmatch(text):
            hint = "write #IF name, and for the opposite put the lines under its #ELSE"
            raise InputError(error("syntax", "#IF takes one name or one comparison", place, hint))
        return False
    return float(text) != 0 if _NUMBER.fullmatch(text) else bool(text)


def _compare(
    left: str, relation: str, right: str, parameters: Parameters
) -> tuple[bool, tuple[str, str] | None]:
    """As strings, even for numbers, which are aligned at the right. A doubt is a message and its hint."""
    compare = _RELATIONS[relation]
    numeric = _NUMBER.fullmatch(left) and _NUMBER.fullmatch(right)
    width = max(len(left), len(right)) if numeric else 0
    result = bool(compare(left.upper().rjust(width), right.upper().rjust(width)))
    surprise = f"#IF compares text, so {left}{relation}{right} is {str(result).lower()}"
    if numeric:
        differs = result != compare(float(left), float(right))
        return result, (surprise, "write both with equal decimals") if differs else None
    if left.upper() == right.upper():
        return result, None
    if parameters.defined(left):
        return result, (f"this compares the word {left}, not its value", f"write $({left})")
    if _ARITHMETIC.fullmatch(left) and _ARITHMETIC.fullmatch(right):
        return result, (surprise, "#IF computes nothing; write plain numbers, or use IF ... ENDIF")
    if is_quoted(left) != is_quoted(right) and left and right:
        return result, (surprise, "quotes count as characters; put them on both sides, or on neither")
    return result, None
