"""@KEY and @(): reading results record by record, as from SOFiSTiK's database."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from rely.cadinp.unknown import Unknown, UnknownError
from rely.diagnostics import InputError, did_you_mean, error

OK, TOO_SHORT, END_OF_DATA, NO_KEY = 0, 1, 2, 3
"""The values of CDB_IER."""
_ANY = -1


class Table(NamedTuple):
    """The records under one key, in storage units."""

    items: tuple[str, ...]
    rows: Any
    """A sequence of sequences of numbers, such as a matrix."""
    integers: int = 1
    """How many of the leading items are whole numbers, by which records can be selected."""
    missing: frozenset[str] = frozenset()
    """Items that are not computed."""


class Database(Protocol):
    """Either method may raise an InputError for a key that it lacks, or an UnknownError."""

    def table(self, key: str, number: int, /) -> Table | None:
        """`key` is a name in upper case or a number as text. None if nothing is stored under it."""

    def numbers(self, key: str, /) -> Sequence[int]:
        """For which load cases or sections the key holds something."""


class Reading(NamedTuple):
    value: float
    status: int
    problem: str = ""


class Cursor:
    """The selected key, and the position in it."""

    def __init__(self) -> None:
        self.database: Database | None = None
        self.absent = Unknown("there are no results to read")
        """Why there is no database."""
        self.foreign: Unknown | None = None
        """Set while @CDB selects another file."""
        self.forget()

    def forget(self, unknown: Unknown | None = None) -> None:
        self._unknown = unknown
        self._key = ""
        self._table: Table | None = None
        self._filter: Sequence[float] = ()
        self._row, self._column = -1, 0

    @property
    def width(self) -> int:
        return len(self._table.items) if self._table else 0

    def open(self, what: str) -> Database:
        if self.foreign or self.database is None:
            raise UnknownError(what, self.foreign or self.absent)
        return self.database

    def select(self, key: str, number: int, selection: Sequence[float]) -> bool:
        """Rewind to the start of a key, and tell whether it exists."""
        self.forget()
        self._table = self.open("@KEY").table(key, number)
        self._key, self._filter = f"{key} {number}", selection
        if self._table and any(wanted != _ANY for wanted in selection[self._table.integers :]):
            message = f"{key} can be filtered by its first {self._table.integers} values only"
            raise InputError(error("database", message))
        return self._table is not None

    def read(self, item: str | None, offset: int, number: float | None) -> Reading:
        """The named item, or the one at a position after the filter.

        The same or an earlier item than the last comes from the next record. With a `number`, the search
        wraps round once.
        """
        if self._unknown:
            raise UnknownError("@()", self._unknown)
        if not self._key:
            raise InputError(error("database", "no key is selected", hint="put @KEY before it, in this PROG"))
        if self._table is None:
            return Reading(0.0, NO_KEY, f"nothing is stored under {self._key}")
        rows, column = self._table.rows, self._locate(self._table, item) + offset
        if not 0 <= column < self.width:
            return Reading(0.0, TOO_SHORT, f"the records of {self._key} have no such position")
        if (name := self._table.items[column]) in self._table.missing:
            raise InputError(error("unsupported", f"rely does not compute {name} of {self._key}"))
        wanted = list(enumerate(self._filter))
        if number is not None:
            wanted[-1:] = [(max(len(wanted) - 1, 0), number)]
        wanted = [(i, value) for i, value in wanted if value != _ANY and i < self.width]
        start = self._row if column > self._column and self._row >= 0 else self._row + 1
        order = range(start, len(rows)) if number is None else range(start, start + len(rows))
        for step in order:
            row = rows[step % len(rows)]
            if all(row[i] == value for i, value in wanted):
                self._row, self._column = step % len(rows), column
                return Reading(float(row[column]), OK)
        if number is not None:
            return Reading(0.0, END_OF_DATA, f"{self._key} has no record with the number {number:g}")
        # The last record again, which changes no MIN or MAX that a loop is gathering.
        self._column = self.width
        last = float(rows[self._row][column]) if self._row >= 0 else 0.0
        return Reading(last, END_OF_DATA, f"{self._key} has no further record")

    def _locate(self, table: Table, item: str | None) -> int:
        if item is None:
            return len(self._filter) - 1
        if item not in table.items:
            hint = did_you_mean(item, table.items) or "the items are " + " ".join(table.items)
            raise InputError(error("unknown-item", f"{self._key} has no item {item}", hint=hint))
        return table.items.index(item)
