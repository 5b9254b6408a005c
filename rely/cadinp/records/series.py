"""From the cells of a row to its records: lists and generators run side by side."""

from collections.abc import Iterator, Mapping

from rely.cadinp.numbers import DECIMAL_COMMA
from rely.cadinp.patterns import pattern
from rely.cadinp.record import ItemValue, Record
from rely.cadinp.records.cells import Cell, finished
from rely.cadinp.records.layout import Columns, Layout
from rely.cadinp.schema import Item, Kind
from rely.cadinp.variables import Scope
from rely.diagnostics import Diagnostic, InputError, Place, error, warning

Cells = Mapping[str, tuple[Item, Cell]]

_LEADING_ZERO = pattern(r",0[0-9]")


def records_of(columns: Columns, layout: Layout, cells: Cells, place: Place, scope: Scope) -> list[Record]:
    varying = [
        (item, cell)
        for item, cell in cells.values()
        if not isinstance(cell.values, list) or len(cell.values) != 1
    ]
    count = _count(varying) if varying else 1
    if count == 2:
        scope.findings.add(*_decimal_commas(varying, cells))
    if count > 1 and "NAME" in cells and all(item.kind is Kind.NUMBER for item, _ in varying):
        message = f"this makes {count} records of the same name"
        hint = "a comma joins a list; write numbers as 1000.5"
        raise InputError(error("duplicate", message, varying[0][1].field.place, hint))
    scope.spend(count * (10 + 3 * len(cells)))
    places, written = layout.places, layout.written
    if cells.keys() != places.keys():
        places = {name: cell.field.place for name, (_, cell) in cells.items()}
        written = {name: cell.field.text for name, (_, cell) in cells.items()}
    return [_record(columns, cells, i, place, places, written) for i in range(count)]


def _record(
    columns: Columns,
    cells: Cells,
    index: int,
    place: Place,
    places: Mapping[str, Place],
    written: Mapping[str, str],
) -> Record:
    values: dict[str, ItemValue] = dict(columns.standard)
    units = {}
    for name, (item, cell) in cells.items():
        series = cell.values
        value = series[index % len(series)] if isinstance(series, list) else series.at(index)
        if value is None:
            places = {other: at for other, at in places.items() if other != name}
            continue
        values[name], unit = finished(item, value, cell.field)
        if unit:
            units[name] = unit
        elif item.kind is Kind.NAME and isinstance(value, str) and len(value) > item.length:
            written = {**written, name: value}
    for item in columns.required:
        if item.name not in values:
            raise InputError(
                error("missing-item", f"{columns.spec.name} needs {item.name}", place, item.help)
            )
    return Record(columns.spec, place, values, places, written, units)


def _count(varying: list[tuple[Item, Cell]]) -> int:
    lists = [(cell, len(cell.values)) for _, cell in varying if isinstance(cell.values, list)]
    if not lists:
        message = "a generator (first step) needs a list or a generator (first last step) beside it"
        raise InputError(
            error("bad-generator", message, varying[0][1].field.place, "an expression has no blanks")
        )
    primaries = [cell for cell, _ in lists if cell.primary]
    if len(primaries) > 1:
        hint = "write the others as (first step)"
        raise InputError(
            error(
                "bad-generator", "only one generator of a record has an end", primaries[1].field.place, hint
            )
        )
    first, count = lists[0]
    for cell, length in lists:
        if length != count:
            message = f"this list has {length} values, but {first.field.text} has {count}"
            hint = "lists run side by side; the decimal sign is a point"
            raise InputError(error("list-length", message, cell.field.place, hint))
    return count


def _decimal_commas(varying: list[tuple[Item, Cell]], cells: Cells) -> Iterator[Diagnostic]:
    """`P2 1,6` is a list by the rules. Two records that differ in nothing else are hardly meant."""
    suspects = [(item, cell) for item, cell in varying if DECIMAL_COMMA.fullmatch(cell.field.text)]
    for item, cell in suspects:
        text, place = cell.field.text, cell.field.place
        message = f"{text} is a list of two values, and makes two records"
        hint = f"the decimal sign is a point: write {text.replace(',', '.')}"
        if _LEADING_ZERO.search(text):
            hint = "write a whole number without commas" if item.kind is Kind.INTEGER else hint
            raise InputError(error("decimal-comma", message, place, hint))
        if len(suspects) == len(varying) and all(other.kind is Kind.NUMBER for other, _ in suspects):
            if "NAME" in cells or "VAR1" in cells:
                raise InputError(error("decimal-comma", message, place, hint))
            yield warning("decimal-comma", message, place, f"{hint}, or {text.replace(',', '_')} for a list")
