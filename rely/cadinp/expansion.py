"""Records as text again, with every value worked out. The text is a deck that means the same."""

from collections.abc import Iterator

from rely.cadinp.expressions.arithmetic import Value
from rely.cadinp.expressions.operations import RADIANS
from rely.cadinp.formula import Formula
from rely.cadinp.record import Block, Record
from rely.cadinp.schema import Item, Kind
from rely.cadinp.units import Measure
from rely.cadinp.variables import PREDEFINED, Variable


def block_lines(block: Block) -> Iterator[str]:
    yield from (f"HEAD {title}".rstrip().replace("#", "\\#") for title in block.titles)
    for record in block.records:
        formulas = [value for value in record.values.values() if isinstance(value, Formula)]
        for formula in formulas:
            yield from _constants(formula)
        given = (item for item in record.spec.items if record.given(item.name))
        yield " ".join((record.name, *(f"{item.name} {_value(record, item)}" for item in given)))
        if any(formula.angle != RADIANS["DEG"] for formula in formulas):
            yield "LET#0 DEG"
    yield "END"


def _constants(formula: Formula) -> Iterator[str]:
    yield from (f"LET#0 {mode}" for mode in ("GON", "RAD") if formula.angle == RADIANS[mode])
    for name, variable in sorted(formula.constants.items()):
        if variable != PREDEFINED.get(name) and (text := _variable(variable)):
            yield f"LET#{name} {text}"


def _variable(variable: Variable) -> str:
    if isinstance(variable, str):
        return _quoted(variable)
    return ",".join(map(_number, variable)) if isinstance(variable, list) else ""


def _value(record: Record, item: Item) -> str:
    value = record.values[item.name]
    if isinstance(value, Formula):
        return _quoted(f"={value.text}")
    if isinstance(value, tuple):
        return ",".join(map(_number, value))
    if isinstance(value, str):
        return (
            value
            if item.kind is Kind.CHOICE
            else _quoted(f"={value}" if "#" in value or value[:1] == "=" else value)
        )
    unit = record.units.get(item.name)
    return _number(Measure(value, unit) if unit else float(value))


def _number(value: Value | None) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "-" if value is None else str(value)


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
