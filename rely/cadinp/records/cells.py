"""What a field gives to its item: one value, or a series that makes several records."""

import math
import re
from typing import NamedTuple, cast

from rely.cadinp import texts, units
from rely.cadinp.expressions import operations
from rely.cadinp.expressions.arithmetic import Value, apply, in_unit
from rely.cadinp.expressions.parser import NUMBER, parse_list
from rely.cadinp.expressions.tree import Word, descend
from rely.cadinp.formula import Formula
from rely.cadinp.numbers import Ramp, generator_parts, magnitude, numbers, unit_of
from rely.cadinp.patterns import pattern
from rely.cadinp.record import ItemValue
from rely.cadinp.records.layout import nearest
from rely.cadinp.records.literals import LiteralRamp, generated
from rely.cadinp.schema import Item, Kind
from rely.cadinp.syntax import Field
from rely.cadinp.typography import is_quoted
from rely.cadinp.units import Measure, Unit
from rely.cadinp.variables import Scope
from rely.diagnostics import InputError, error

Single = Value | str | Formula | tuple[float, ...] | None
"""None asks for the default."""

_NUMERIC = (Kind.NUMBER, Kind.INTEGER, Kind.NUMBERS)
_SCALAR = (Kind.NUMBER, Kind.INTEGER, Kind.NUMBER_OR_TEXT)
_DESIGNATION = pattern(r"[0-9]{3,}(-[0-9]+)+$|.*#\w+\.")
_ELEMENT = pattern(r"""(?:'[^']*'|"[^"]*"|\([^()]*\)|[^,])+""")
_DESCRIPTIONS = ("TXT", "TITL")


class Cell(NamedTuple):
    values: list[Single] | Ramp | LiteralRamp
    field: Field
    primary: bool = False
    """Whether it is a generator with an end, of which a record may have one."""


def read(item: Item, field: Field, scope: Scope, unit: Field | None = None) -> Cell:
    """`unit` is that of the table's column."""
    if unit is None and item.kind in _SCALAR and NUMBER.fullmatch(field.text):
        return Cell([float(field.text)], field)
    if item.kind is Kind.NAME and field.text.isalnum():
        return Cell([field.text.upper()], field)
    if item.kind is Kind.FORMULA:
        return Cell([_formula(item, field, scope)], field)
    primary = field.text.startswith("(")
    if item.kind in _NUMERIC or (item.kind is Kind.NUMBER_OR_TEXT and _is_numeric(field, scope)):
        found = _numbers(item, field, scope)
        if unit is not None and not field.text.endswith("]"):
            found = _in_unit(found, unit_of(unit))
        if item.kind is Kind.NUMBERS:
            return Cell([_whole_list(item, found, field)], field)
        if isinstance(found, Ramp):
            return Cell(found, field)
        return Cell(list(found), field, primary and len(found) > 1 and generator_parts(field) is not None)
    if primary and (parts := generator_parts(field)):
        first, *last, step = (texts.literal(part, scope) for part in parts)
        return Cell(
            [*generated(first, last[0], step, field)] if last else LiteralRamp(first, step), field, bool(last)
        )
    lenient = item.name in _DESCRIPTIONS
    return Cell(
        [None if p.text == "-" else texts.literal(p, scope, lenient=lenient) for p in _elements(item, field)],
        field,
    )


def shifted(cell: Cell, field: Field) -> Cell:
    """The previous record's cell under `=`, `++` or `--`."""
    step = {"=": 0.0, "++": 1.0, "--": -1.0}[field.text]

    def moved(value: Single) -> Single:
        if not step or value is None:
            return value
        if isinstance(value, str):
            return LiteralRamp(value, "1").at(int(step))
        if isinstance(value, float | Measure):
            return apply(operations.ADD, value, step)
        raise InputError(error("syntax", f"{field.text} needs a number or a literal", field.place))

    values = cell.values
    if isinstance(values, list):
        return Cell([moved(value) for value in values], field, cell.primary)
    return Cell(values._replace(first=moved(values.first)), field)  # type: ignore[arg-type]


def finished(item: Item, value: Single, field: Field) -> tuple[ItemValue, Unit | None]:
    """The value as the record holds it, checked against its item."""
    if isinstance(value, str):
        if item.kind is Kind.CHOICE:
            return _choice(item, value.strip().upper(), field), None
        if item.kind is Kind.NAME:
            if not value.strip():
                raise InputError(error("missing-value", f"{item.name} is empty", field.place))
            return value.strip().upper()[: item.length], None
        is_number = item.kind is Kind.NUMBER_OR_TEXT and not is_quoted(field.text) and NUMBER.fullmatch(value)
        return float(value) if is_number and math.isfinite(float(value)) else value, None
    if isinstance(value, Measure):
        return _checked(item, _stripped(item, value, field), field), value.unit if item.measured else None
    if isinstance(value, float):
        return _checked(item, value, field), None
    assert isinstance(value, Formula | tuple)
    return cast(ItemValue, value), None


def _checked(item: Item, value: float, field: Field) -> float:
    if not math.isfinite(value):
        raise InputError(error("bad-number", f"{field.text} has no finite value", field.place))
    if item.kind is Kind.INTEGER:
        value = math.copysign(math.floor(abs(value) + 0.5), value) + 0.0
    if item.range and not item.range.admits(value):
        raise InputError(error("out-of-range", f"{item.name} must be {item.range}", field.place, item.help))
    return value


def _stripped(item: Item, value: Measure, field: Field) -> float:
    if not item.measured and value.unit.dimension != units.PLAIN:
        hint = (
            "write a plain number in the unit that you mean; [-] after a variable gives it in m, kN and rad"
        )
        message = f"{item.name} has no unit, so [{value.unit.name}] cannot be converted"
        raise InputError(error("wrong-unit", message, field.place, hint))
    return value.value


def _numbers(item: Item, field: Field, scope: Scope) -> list[Value | None] | Ramp:
    if is_quoted(field.text):
        message = f"{item.name} takes a number, not a text"
        raise InputError(error("not-a-number", message, field.place, "leave out the quotes"))
    if item.kind is Kind.NUMBERS and re.fullmatch(r"#[A-Za-z]\w*", field.text):
        field = field._replace(text=f"{field.text}(:)")
    return numbers(field, scope)


def _in_unit(found: list[Value | None] | Ramp, unit: Unit) -> list[Value | None] | Ramp:
    if isinstance(found, Ramp):
        return Ramp(in_unit(found.first, unit), in_unit(found.step, unit))
    return [None if value is None else in_unit(value, unit) for value in found]


def _whole_list(item: Item, found: list[Value | None] | Ramp, field: Field) -> tuple[float, ...]:
    if isinstance(found, Ramp) or None in found:
        hint = "write a list such as 0,1,2, a generator (first last step) or an array"
        raise InputError(error("missing-value", f"{item.name} needs all its values", field.place, hint))
    plain = (_stripped(item, v, field) if isinstance(v, Measure) else v for v in found if v is not None)
    return tuple(_checked(item, magnitude(value), field) for value in plain)


def _is_numeric(field: Field, scope: Scope) -> bool:
    """For an item that takes a number or a literal."""
    text = field.text
    if NUMBER.fullmatch(text) or text[0] in "=@":
        return True
    if text[0] in "'\"" or _DESIGNATION.match(text) or (text[0].isalpha() and "(" not in text):
        return False
    if texts.text_of(field, scope) is not None:
        return False
    bare = field.part(0, text.rfind("[")) if text.endswith("]") and "[" in text[1:] else field
    try:
        roots = [root for part in generator_parts(bare) or [bare] for root in parse_list(part)]
    except InputError:
        return False
    return "@" in text or not any(
        isinstance(n, Word) and n.name not in operations.RADIANS for r in roots for n, _ in descend(r)
    )


def _elements(item: Item, field: Field) -> list[Field]:
    """Keywords and names may be listed; free text may not."""
    if (
        item.kind is Kind.CHOICE
        and "_" in field.text
        and field.text.upper() not in item.choices
        and "#" not in field.text
    ):
        field = field._replace(text=field.text.replace("_", ","))
    if "," not in field.text:
        return [field]
    parts = [field.part(*match.span()) for match in _ELEMENT.finditer(field.text)]
    if not parts or (len(parts) > 1 and item.kind is Kind.TEXT):
        raise InputError(error("syntax", "a text with a comma needs quotes", field.place))
    return parts


def _formula(item: Item, field: Field, scope: Scope) -> Formula:
    quoted = is_quoted(field.text)
    inner = field.part(1, -1) if quoted else field
    inner = inner.part(len(inner.text) - len(inner.text.lstrip()))
    if quoted and inner.text.startswith("="):
        return Formula.read(inner.part(1), scope)
    kept = texts.text_of(inner, scope)
    if kept and kept.startswith("="):
        return Formula.read(inner, scope)
    if inner.text.startswith("=") or not quoted:
        message = "a formula stands in quotes and starts with ="
        hint = f"write {item.name} '=...'"
    else:
        message, hint = "a formula starts with '=", f"write {item.name} '={inner.text[:60]}'"
    raise InputError(error("missing-equals", message, field.place, hint))


def _choice(item: Item, word: str, field: Field) -> str:
    """By four characters; by more where choices share those, as GUMBMAX and GUMBMIN do."""
    if word in item.choices:
        return word
    matches = [choice for choice in item.choices if choice[:4] == word[:4]]
    if len(matches) == 1:
        return matches[0]
    if len(begun := [choice for choice in matches if len(choice) > 4 and word.startswith(choice)]) == 1:
        return begun[0]
    hint = "write " + " or ".join(matches) if matches else nearest(word, item.choices)
    hint = hint or "the choices are " + ", ".join(item.choices)
    raise InputError(error("unknown-literal", f"{item.name} cannot be {word}", field.place, hint))
