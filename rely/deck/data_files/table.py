"""A table's cells, and their values."""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.deck.data_files import numbers
from rely.diagnostics import InputError, Place, did_you_mean, error

NO_VALUE = re.compile(r"[+-]?(nan|inf|infinity)|n/?a|n\.a\.|null|none|#\w*[/!?]\S*|#NV", re.IGNORECASE)
_STARTS_AS_NUMBER = re.compile(r"[+\-\u2212]?[.,]?\d")
_SUMMARY = re.compile(
    r"(total|sum|summe|gesamt|mean|average|avg|mittel|mittelwert|median|std|stdev|standard.*|min|max)\W*",
    re.IGNORECASE,
)


class Row(NamedTuple):
    line: int
    text: str
    cells: list[str]

    @property
    def filled(self) -> int:
        """The number of cells, without empty ones at the end."""
        return max((i for i, cell in enumerate(self.cells, 1) if cell), default=0)


@dataclass(frozen=True)
class DataTable:
    """What is not surely one number is an InputError that names its line."""

    file: str
    separator: str
    headings: tuple[Row, ...]
    """The lines above the data: titles, the header, units."""
    rows: tuple[Row, ...]
    other_reading: DataTable | None = None
    """As one column with decimal commas, if the file does not say which it is."""

    @property
    def lines(self) -> tuple[int, ...]:
        """The line of the file for each row."""
        return tuple(row.line for row in self.rows)

    @cached_property
    def width(self) -> int:
        filled = [row.filled for row in self.rows]
        named = max((row.filled for row in self.headings[-2:]), default=0)
        if self.separator == "," and 1 < named < min(filled):
            return named  # decimal commas have split the cells, and the rows will be refused
        return named if named in filled and self.separator != " " else Counter(filled).most_common(1)[0][0]

    @property
    def header(self) -> tuple[str, ...] | None:
        """The names of the columns: the last line above the data that fits it and holds no units."""
        fitting = [row.cells[: self.width] for row in self.headings if row.filled == self.width]
        named = [cells for cells in fitting if not all(re.match(r"[\[(-]|$", cell) for cell in cells)]
        return tuple(named[-1]) if named else None

    def column(self, key: int | str, place: Place | None = None) -> Vector:
        """By its number from 1 or its name, which stands at `place`. It may end before the others."""
        if self.other_reading:
            raise self._one_or_two_columns()
        index = self._index(key, place)
        self._check_rows(index + 1, self.width, remarks=True)
        rows = list(self.rows)
        while len(rows) > 1 and not rows[-1].cells[index]:
            rows.pop()
        return self._values(index, rows, undefined=False)

    def matrix(self, width: int | None = None, *, undefined: bool = False) -> Matrix:
        """All columns, of which there must be `width`. `undefined` admits nan and inf."""
        if self.other_reading and width == 1:
            return self.other_reading.matrix(1, undefined=undefined)
        if self.other_reading and width != 2:
            raise self._one_or_two_columns()
        width = width or max(self.width, self._named_columns)
        self._check_rows(width, width)
        return np.array([self._values(i, self.rows, undefined) for i in range(width)]).T

    @property
    def _named_columns(self) -> int:
        """By a header, even if the last of them are empty."""
        if not self.headings or self.separator == " ":
            return 0
        last = self.headings[-1]
        has_cells = self.separator != "," or all(len(row.cells) >= last.filled for row in self.rows)
        return last.filled if has_cells and all(last.cells[1 : last.filled]) else 0

    def _index(self, key: int | str, place: Place | None) -> int:
        if isinstance(key, int):
            if 1 <= key <= self.width:
                return key - 1
            raise InputError(error("no-column", f"{self.file} has {self.width} columns, not {key}", place))
        fitting = [row for row in self.headings[::-1] if self.separator != " " or row.filled == self.width]
        for simplify in (str.strip, str.casefold, _bare_name):
            for row in fitting:
                found = [i for i, cell in enumerate(row.cells) if simplify(cell) == simplify(key)]
                if len(found) > 1:
                    message = f"{self.file} has several columns named '{key}'"
                    raise InputError(error("no-column", message, place, "give the column's number"))
                if found and found[0] < self.width:
                    return found[0]
        names = self.header or ()
        listed = (
            f"its columns are {', '.join(names)}" if names else "it has no header; give the column's number"
        )
        hint = did_you_mean(key, map(str.upper, names)) or listed
        raise InputError(error("no-column", f"{self.file} has no column '{key}'", place, hint))

    def _check_rows(self, least: int, most: int, *, remarks: bool = False) -> None:
        """Where blanks or commas separate, a missing cell could shift the others.

        With `remarks`, words may follow the last column, unless blanks separate.
        """
        least = max(least, self.width) if self.separator in " ," and most == self.width else least
        for row in self.rows:
            surplus = row.cells[most : row.filled]
            if remarks and self.separator != " " and not any(map(_STARTS_AS_NUMBER.match, surplus)):
                surplus = []
            if len(row.cells) < least or surplus:
                hint = (
                    "with decimal commas, separate the values by semicolons"
                    if self.separator == ","
                    else None
                )
                raise self._error(row, None, f"this row has {row.filled} values, not {most}", hint)
            if label := next((cell for cell in row.cells[:1] if _SUMMARY.fullmatch(cell)), None):
                raise self._error(row, 0, f"the row '{label}' looks like a summary, not data", "remove it")
        self._check_last_rows()

    def _check_last_rows(self) -> None:
        """A mean below the data often has no label, or has it in a later column."""
        unlabelled = next((i for i, row in enumerate(self.rows) if not row.cells[0]), 0)
        if unlabelled > 2 and not any(row.cells[0] for row in self.rows[unlabelled:]):
            row = self.rows[unlabelled]
            if row.line > self.rows[unlabelled - 1].line + 1 or any(map(_SUMMARY.fullmatch, row.cells)):
                raise self._error(row, None, "this row looks like a summary, not data", "remove it")

    def _values(self, index: int, rows: list[Row] | tuple[Row, ...], undefined: bool) -> Vector:
        own_mark = numbers.decimal_mark(row.cells[index] for row in rows)
        mark = own_mark or self._mark
        return np.array([self._value(row, index, mark, undefined) for row in rows])

    @cached_property
    def _mark(self) -> str | None:
        return numbers.decimal_mark(cell for row in self.rows for cell in row.cells)

    def _value(self, row: Row, index: int, mark: str | None, undefined: bool) -> float:
        cell = row.cells[index]
        if numbers.reads_two_ways(cell):
            usual = "," if self.separator == ";" else "."
            if (mark or usual) not in cell:
                message = f"'{cell}' can be read with a decimal mark or as thousands"
                hint = "save the numbers without a thousands separator, or with a fourth decimal"
                raise self._error(row, index, message, hint)
            mark = mark or usual
        value = numbers.parse(cell, mark or ".")
        if value is not None and math.isfinite(value):
            return value
        if undefined and re.fullmatch("[+-]?(nan|inf)", cell, re.IGNORECASE):
            return float(cell)
        if value is None and numbers.is_number(cell):
            raise self._error(row, index, f"'{cell}' has another decimal mark than the rows before it")
        raise self._error(row, index, f"'{cell}' is not a number" if cell else f"column {index + 1} is empty")

    def _one_or_two_columns(self) -> InputError:
        row = next((row for row in self.rows if len(row.cells) == 2), self.rows[0])
        message = f"'{row.text.strip()}' can be one number with a decimal comma, or two numbers"
        return self._error(row, None, message, "put a header above the data, with one name for each column")

    def _error(self, row: Row, index: int | None, message: str, hint: str | None = None) -> InputError:
        start, width = 0, len(row.text)
        for cell in row.cells[: 0 if index is None else index + 1]:
            start = max(row.text.find(cell, start + width * (width < len(row.text))), 0)
            width = len(cell)
        return InputError(
            error("bad-data", message, Place(self.file, row.line, start + 1, width, row.text), hint)
        )


def _bare_name(heading: str) -> str:
    """Without its unit: `fc [MPa]` is `fc`."""
    return re.split(r"\s*[\[(]|\s+in\s", heading.strip())[0].casefold()
