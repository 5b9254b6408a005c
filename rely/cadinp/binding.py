"""Binds the fields of a row to the items of its record."""

import math
from collections.abc import Mapping, Sequence

from rely.cadinp.expressions import evaluate, parse_expression
from rely.cadinp.formula import Formula
from rely.cadinp.record import ItemValue, Record
from rely.cadinp.schema import Item, Kind, RecordSpec
from rely.cadinp.syntax import Field
from rely.diagnostics import InputError, Place, did_you_mean, error


def bind(spec: RecordSpec, fields: Sequence[Field], place: Place, variables: Mapping[str, float]) -> Record:
    """An item's name moves the cursor to it; bare values fill the items from the cursor on."""
    positions = {name[:4]: i for i, item in enumerate(spec.items) for name in (item.name, *item.aliases)}
    values: dict[str, ItemValue] = {i.name: i.default for i in spec.items if i.default is not None}
    places: dict[str, Place] = {}
    cursor, named = 0, False
    for field in fields:
        if not named and field.text[:4].upper() in positions:
            cursor, named = positions[field.text[:4].upper()], True
            continue
        if cursor == len(spec.items):
            hint = "the items are " + " ".join(item.name for item in spec.items)
            raise InputError(error("surplus-value", f"{spec.name} has no item left", field.place, hint))
        item = spec.items[cursor]
        if field.text != "-":
            values[item.name], places[item.name] = _convert(item, field, variables), field.place
        cursor, named = cursor + 1, False
    if named:
        raise InputError(error("missing-value", f"{spec.items[cursor].name} has no value", fields[-1].place))
    for item in spec.items:
        if item.required and item.name not in values:
            raise InputError(error("missing-item", f"{spec.name} needs {item.name}", place, item.help))
    return Record(spec, place, values, places)


def _convert(item: Item, field: Field, variables: Mapping[str, float]) -> ItemValue:
    quoted = field.text[0] in "'\""
    text = field.text[1:-1] if quoted else field.text.upper()
    if item.kind is Kind.TEXT or (item.kind is Kind.NUMBER_OR_TEXT and (quoted or text[0].isalpha())):
        return text
    if item.kind is Kind.NAME:
        return text.upper()[: item.length]
    if item.kind is Kind.CHOICE:
        return _choose(item, text.upper(), field)
    if item.kind is Kind.FORMULA:
        if not quoted or not text.startswith("="):
            hint = f"write {item.name} '={text}'"
            raise InputError(error("missing-equals", "a formula starts with '=", field.place, hint))
        body = Field(text[1:], field.line, field.start + 2)
        return Formula(body, parse_expression(body), dict(variables))
    value = evaluate(parse_expression(field), field, variables.get)
    assert isinstance(value, float)
    if not math.isfinite(value):
        raise InputError(error("bad-number", f"{field.text} has no finite value", field.place))
    if item.kind is Kind.INTEGER:
        value = math.copysign(math.floor(abs(value) + 0.5), value)
    if item.range and not item.range.admits(value):
        raise InputError(error("out-of-range", f"{item.name} must be {item.range}", field.place, item.help))
    return value


def _choose(item: Item, word: str, field: Field) -> str:
    matches = [word] if word in item.choices else [c for c in item.choices if c[:4] == word[:4]]
    if len(matches) == 1:
        return matches[0]
    hint = did_you_mean(word, item.choices) or "the choices are " + ", ".join(item.choices)
    raise InputError(error("unknown-literal", f"{item.name} cannot be {word}", field.place, hint))
