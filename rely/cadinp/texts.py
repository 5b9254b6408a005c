"""Texts: quotes, variables inside them, formats, and the comparison of two."""

import re

from rely.cadinp import limits
from rely.cadinp.expressions import tree
from rely.cadinp.expressions.arithmetic import Value
from rely.cadinp.expressions.definitions import is_function, is_table
from rely.cadinp.expressions.evaluator import Evaluator
from rely.cadinp.expressions.parser import NUMBER, parse_expression
from rely.cadinp.limits import LimitError, demoted
from rely.cadinp.numbers import magnitude, number
from rely.cadinp.patterns import pattern
from rely.cadinp.phrases import variable_name
from rely.cadinp.syntax import Field
from rely.cadinp.typography import is_quoted
from rely.cadinp.units import Measure
from rely.cadinp.variables import Scope
from rely.diagnostics import InputError, error

CHUNK = 8
"""The characters in one element of a text variable."""
_REFERENCE = pattern(r"\\#|#(?:([A-Z][A-Z0-9_]*|[0-9]+)|(?=\())", re.IGNORECASE)
_FORMAT = pattern(r",\s*(-?[0-9]{1,3})?(?:\.([0-9]{0,3}))?\s*$")
_ONE_VARIABLE = pattern(r"#([A-Z][A-Z0-9_]*|[0-9]+)(\(.*\))?", re.IGNORECASE)
_COMPARISON = pattern(r"""\s*('[^']*'|"[^"]*"|[^=!<>'"]*?)\s*(==|!=|<>)\s*('[^']*'|"[^"]*"|[^=<>'"]*?)\s*""")
_WORD = pattern(r"[^\W\d][\w.-]*")


def literal(field: Field, scope: Scope, *, lenient: bool = False) -> str:
    """The text of a field, quoted or not. A leading `=` keeps a quoted one as it is, and computes another."""
    if not is_quoted(field.text):
        if "'" in field.text or '"' in field.text:
            hint = "put quotes round the whole text, and a blank before the next value"
            raise InputError(error("syntax", "a quote stands inside this value", field.place, hint))
        if field.text.startswith("="):
            return shown(number(field, scope))
        return substituted(field._replace(text=field.text.upper()), scope, lenient=lenient)
    inner, quote = field.part(1, -1), field.text[0]
    text = inner.text[1:] if inner.text.startswith("=") else substituted(inner, scope, lenient=lenient)
    return text.replace(2 * quote, quote) if quote in inner.text else text


def substituted(field: Field, scope: Scope, *, lenient: bool = False) -> str:
    """With each `#name` and `#(expression,width.decimals)` replaced.

    If `lenient`, as in a title, what has no value stays as it is written, with a warning.
    """
    text, pieces, done, length = field.text, [], 0, 0
    while reference := _REFERENCE.search(text, done):
        try:
            value, end = ("#", reference.end()) if reference[0] == "\\#" else _pasted(reference, field, scope)
        except LimitError:
            raise
        except InputError as failure:
            if not lenient:
                raise
            place = field.place_of(reference.start(), len(reference[0]))
            scope.findings.add(*(demoted(diagnostic.at(place)) for diagnostic in failure.diagnostics))
            value, end = reference[0], reference.end()
        pieces += [text[done : reference.start()], value]
        done, length = end, length + len(value)
        scope.spend(5 + len(value) // 16)
        if length > limits.LINE_CHARACTERS:
            raise LimitError(f"the text grows beyond {limits.LINE_CHARACTERS:,} characters", field.place)
    return "".join(pieces) + text[done:]


def shown(value: Value, width: int = 0, decimals: int | None = None) -> str:
    """A number in the unit that it was given in. A negative width aligns it at the left."""
    plain = (value.value / value.unit.scale if isinstance(value, Measure) else magnitude(value)) + 0.0
    return _aligned(f"{plain:.15g}" if decimals is None else f"{plain:.{decimals}f}", width)


def _aligned(text: str, width: int) -> str:
    return text.rjust(width) if width > 0 else text.ljust(-width)


def _pasted(reference: re.Match[str], field: Field, scope: Scope) -> tuple[str, int]:
    """What takes the place of a reference, and where that ends."""
    start, end, name = reference.start(), reference.end(), reference[1]
    close = _closing(field.text, end)
    if name is None:
        if close is None:
            raise InputError(error("syntax", "this #( is not closed", field.place_of(start, 2)))
        return _formatted(field.part(end + 1, close - 1), scope), close
    # In 'x#i_top' the variable is the longest name that exists.
    stems = [name[:i] for i in range(len(name), 0, -1) if i == len(name) or name[i] == "_"]
    stem = next((stem for stem in stems[:20] if scope.find(variable_name(stem)) is not None), name)
    if stem != name:
        end = start + 1 + len(stem)
    elif close and not name.isdecimal() and not re.match(r"\([^\W\d]+[\w/]*\)|\(\)", field.text[end:close]):
        end = close
    part = field.part(start, end)
    text = text_of(part, scope)
    return shown(Evaluator(scope, part).result(parse_expression(part))) if text is None else text, end


def _formatted(field: Field, scope: Scope) -> str:
    form = _FORMAT.search(field.text)
    inner = field.part(0, form.start()) if form else field
    width = int(form[1] or 0) if form else 0
    marked = inner if inner.text.startswith("#") else Field(f"#{inner.text}", inner.line, inner.start - 1)
    if (text := text_of(marked, scope)) is not None:
        return _aligned(text, width)
    value = Evaluator(scope, inner, bare=True).result(parse_expression(inner))
    return shown(value, width, int(form[2] or 0) if form else None)


def _closing(text: str, start: int) -> int | None:
    """The position after the bracket that closes the one at `start`."""
    depth = 0
    for i in range(start, min(len(text), start + 1000)):
        depth += (text[i] == "(") - (text[i] == ")")
        if not depth:
            return i + 1 if i > start else None
    return None


def text_of(field: Field, scope: Scope) -> str | None:
    """The text in `#t`, `#t(chunk)` or `#t(first:last)`, or None if the field is anything else."""
    match = _ONE_VARIABLE.fullmatch(field.text)
    if not match or not isinstance(scope.find(variable_name(match[1])), str):
        return None
    node, evaluator = parse_expression(field), Evaluator(scope, field)
    if not isinstance(node, tree.Name):
        return None
    text = evaluator.variable(node)
    assert isinstance(text, str)
    if node.subscript is None:
        return text
    if is_function(text) or is_table(text):
        return None
    if isinstance(node.subscript, tree.Span):
        return text[evaluator.span(node, node.subscript, len(text), base=1)]
    start = CHUNK * round(evaluator.number(node.subscript))
    if not 0 <= start < max(len(text), 1):
        raise evaluator.error(node, "bad-index", f"#{node.name} has no such block of {CHUNK} characters")
    return text[start : start + CHUNK].rstrip()


def holds(condition: Field, scope: Scope) -> bool:
    """Whether the condition of an IF or an ENDLOOP is above 0, or its two texts compare as it asks."""
    inner = condition
    if inner.text.startswith("(") and _closing(inner.text, 0) == len(inner.text):
        inner = inner.part(1, -1)
    if ("=" in inner.text or "<>" in inner.text) and (match := _COMPARISON.fullmatch(inner.text)):
        sides = [inner.part(*match.span(group)) for group in (1, 3)]
        texts = [literal(side, scope) if is_quoted(side.text) else text_of(side, scope) for side in sides]
        if texts != [None, None] or _are_words(sides, scope):
            left, right = (
                substituted(s, scope) if t is None else t for s, t in zip(sides, texts, strict=True)
            )
            return (left.rstrip() == right.rstrip()) == (match[2] == "==")
    return number(condition, scope) > 0


def _are_words(sides: list[Field], scope: Scope) -> bool:
    """As `$(kind)==steel` leaves them. The name of a variable is rather a slip for `#name`."""
    words = [side.text for side in sides if not NUMBER.fullmatch(side.text)]
    return bool(words) and all(_WORD.fullmatch(w) and scope.defined(w.upper()) is None for w in words)
