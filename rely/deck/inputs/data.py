"""The columns of data that VAR DATA names."""

from typing import NamedTuple

import numpy as np

from rely.arrays import Vector
from rely.cadinp.record import Record
from rely.deck.data_files import DataTable, read_table
from rely.deck.inputs.variables import data_path
from rely.deck.options import Context
from rely.diagnostics import warning

LEAST_VALUES = 3
_FEW_VALUES = 20


class Column(NamedTuple):
    values: Vector
    source: str
    """The file and the column, in words."""

    @property
    def span(self) -> tuple[float, float]:
        return float(self.values.min()), float(self.values.max())


def data_table(record: Record, context: Context, item: str = "DATA") -> DataTable:
    return read_table(data_path(record, context, item))


def read_column(record: Record, context: Context) -> Column:
    """Raises InputError unless it has values that scatter."""
    table = data_table(record, context)
    key = _key(record, table)
    values = table.column(key, record.place_of("COL"))
    header = table.header
    label = f"{key} ({header[key - 1]})" if isinstance(key, int) and header else key
    source = f"{record.text('DATA')}, column {label}"
    if len(values) < LEAST_VALUES:
        message = f"{source} has {len(values)} values, and a distribution needs at least {LEAST_VALUES}"
        raise record.error("DATA", "too-few-data", message)
    if values.min() == values.max():
        hint = f"for a constant write TID 0 P1 {values[0]:g}"
        raise record.error("DATA", "too-few-data", f"all values of {source} are equal", hint)
    with np.errstate(all="ignore"):
        if not 0 < values.std() < np.inf:
            message = f"the squares of {source} exceed the range of floating-point numbers"
            raise record.error("DATA", "bad-data", message, "choose another unit")
    if len(values) < _FEW_VALUES:
        message = (
            f"{record.text('NAME')} rests on {len(values)} values only, "
            "and Pf does not include the uncertainty of so small a sample"
        )
        hint = "a predictive distribution, such as TID 36 for a normal variable, includes it"
        context.findings.add(warning("small-sample", message, record.place_of("DATA"), hint))
    return Column(values, source)


def _key(record: Record, table: DataTable) -> int | str:
    if "COL" in record:
        key = record.values["COL"]
        if isinstance(key, str):
            return key
        if not record.number("COL").is_integer():
            raise record.error("COL", "no-column", "COL is a whole number or the name of a column")
        return record.integer("COL")
    if table.width == 1 or table.other_reading:
        return 1
    hint = "give COL with its number" + (f" or its name: {', '.join(table.header)}" if table.header else "")
    raise record.error("DATA", "missing-item", f"{record.text('DATA')} has {table.width} columns", hint)
