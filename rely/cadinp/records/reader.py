"""Reads the rows of one module in turn, and remembers what a row may repeat from the one before."""

import re
from collections.abc import Mapping, Sequence
from operator import ne
from typing import NamedTuple

from rely.cadinp.general import GENERAL
from rely.cadinp.limits import LimitError
from rely.cadinp.patterns import pattern
from rely.cadinp.record import Record
from rely.cadinp.records import cells
from rely.cadinp.records.cells import Cell
from rely.cadinp.records.layout import WORD, Columns, Layout, header, lay_out, nearest
from rely.cadinp.records.series import records_of
from rely.cadinp.schema import Item, Kind, RecordSpec, Schema
from rely.cadinp.syntax import Field, Row
from rely.cadinp.variables import Scope
from rely.diagnostics import Diagnostic, InputError, Place, error, warning

_COPYING = ("=", "++", "--")
_VARYING = pattern(r"[#@]|=|\+\+|--|[A-Z]{3}\s*\(|(SIN|COS|TAN|ATN|ARC)\s*[0-9.]", re.IGNORECASE)
_KEYWORDS = ("HEAD", "TXB", "TXE", "END", "LOOP", "ENDLOOP", "IF", "ELSEIF", "ELSE", "ENDIF")
_WITH_HASH = ("LET", "STO", "DEL", "RCL", "PRT", "DBG")

Cells = Mapping[str, tuple[Item, Cell]]


class _Prepared(NamedTuple):
    """All that follows from a row's text and from the columns in force before it."""

    before: Columns | None
    columns: Columns
    layout: Layout | None
    """None for a header."""
    constant: bool
    cells: Cells | None = None
    """With `records`, kept after the first reading of a constant row."""
    records: Sequence[Record] = ()


class Memory:
    """What the runs of one module with one schema share, so that only rows with variables are read again."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self.columns: dict[str, Columns] = {}
        self.rows: dict[int, _Prepared] = {}


class Reader:
    def __init__(self, memory: Memory, scope: Scope) -> None:
        self._memory = memory
        self._schema = memory.schema
        self._scope = scope
        self._columns: Columns | None = None
        self._previous: Cells | None = None
        self._defaults: Cells = {}
        self._empty_table: Row | None = None
        self._lost = False
        """After a record that is unknown, whose nameless rows need no message of their own."""

    def read(self, row: Row) -> Sequence[Record]:
        prepared = self._memory.rows.get(id(row))
        named = self._spec(row) if prepared is None or self._lost or self._empty_table else None
        if self._lost and not named and not self._is_misspelt_record(row.fields[0]):
            return ()
        if named:
            self.close_table()
        self._lost, self._empty_table = False, None
        try:
            if prepared is None or prepared.before is not self._columns:
                prepared = self._memory.rows[id(row)] = self._prepare(row)
            return self._records(row, prepared)
        except LimitError:
            raise
        except InputError as failure:
            if self._spec(row) or not (unknown := self._unknown_record(row, failure)):
                raise
            self._lost = True
            raise InputError(unknown) from None

    def close_table(self) -> None:
        """`MC NSPL=1000` is a header by the rules, and would vanish without this warning."""
        if row := self._empty_table:
            message = "this is the header of a table, and no row follows it, so it does nothing"
            hint = "for a record, follow each item with a blank and its value"
            self._scope.findings.add(warning("empty-table", message, row.place, hint))
        self._empty_table = None

    def _spec(self, row: Row) -> RecordSpec | None:
        text = row.fields[0].text
        if not text[0].isalpha() or (len(text) > 4 and not text.isalnum()):
            return None
        spec = self._schema.find(text) or GENERAL.find(text)
        loose = spec and (spec.extension or len(text) > len(spec.name))
        if spec and loose and self._columns and _continues(self._columns, spec, row.fields):
            return None
        return spec

    def _prepare(self, row: Row) -> _Prepared:
        before, spec = self._columns, self._spec(row)
        fields = row.fields[1:] if spec else row.fields
        if spec:
            if spec.name not in self._memory.columns:
                self._memory.columns[spec.name] = Columns(spec)
            self._switch(self._memory.columns[spec.name])
        columns, first = self._columns, row.fields[0]
        if columns is None or (not spec and self._is_other_record(row, columns)):
            raise InputError()
        if columns.spec.free:
            return _Prepared(before, columns, Layout((), {}, {}), True)
        if first.text[0].isalpha() and (table := header(columns, fields)):
            return _Prepared(before, table, None, False)
        constant = not columns.defaults and not _VARYING.search(" ".join([field.text for field in fields]))
        return _Prepared(before, columns, lay_out(columns, fields), constant)

    def _switch(self, columns: Columns) -> None:
        if self._columns is None or self._columns.spec is not columns.spec:
            self._previous = None
        self._columns, self._defaults = columns, {}

    def _records(self, row: Row, prepared: _Prepared) -> Sequence[Record]:
        columns, layout, scope = prepared.columns, prepared.layout, self._scope
        if columns is not self._columns:
            self._switch(columns)
        if layout is None:
            self._empty_table = row
            items = (item for item in columns.order if item.name in columns.defaults)
            self._defaults = {i.name: (i, cells.read(i, columns.defaults[i.name], scope)) for i in items}
            return ()
        if prepared.cells is not None:
            self._previous = prepared.cells
            scope.spend(len(prepared.records))
            return prepared.records
        found = dict(self._defaults)
        for item, field in layout.fields:
            if field.text not in _COPYING:
                found[item.name] = item, cells.read(item, field, scope, columns.units.get(item.name))
            elif cell := self._copy(item, field):
                found[item.name] = item, cell
        self._previous = found
        records = records_of(columns, layout, found, row.place, scope)
        if prepared.constant:
            self._memory.rows[id(row)] = prepared._replace(cells=found, records=records)
        return records

    def _copy(self, item: Item, field: Field) -> Cell | None:
        if self._previous is None:
            message = f"{field.text} copies from the record before, which must be of the same kind"
            hint = "a blank, not =, joins an item and its value"
            raise InputError(error("no-previous-record", message, field.place, hint))
        if item.name in self._previous:
            return cells.shifted(self._previous[item.name][1], field)
        if field.text == "=":
            return None
        if item.default is None:
            raise InputError(error("missing-value", f"the record before has no {item.name}", field.place))
        default = item.default if isinstance(item.default, str) else float(item.default)
        return cells.shifted(Cell([default], field), field)

    def _is_other_record(self, row: Row, columns: Columns) -> bool:
        """Whether a row without a known name cannot be meant as a repetition of the record before."""
        first = row.fields[0]
        if not WORD.fullmatch(first.text) or columns.item(first.text):
            return False
        if first.text[:4].upper() in self._schema.unsupported:
            return True
        if columns.spec.free:  # it would swallow anything, so one wrong letter is enough
            word = first.text.upper()
            return any(
                len(name) == len(word) == 4 and sum(map(ne, name, word)) == 1 for name in self._schema.records
            )
        return len(row.fields) == 1 and not columns.is_table and self._is_misspelt_record(first)

    def _is_misspelt_record(self, field: Field) -> bool:
        word = field.text.upper()
        return bool(WORD.fullmatch(word)) and (
            word[:4] in self._schema.unsupported or bool(self._nearest(word))
        )

    def _nearest(self, word: str) -> str | None:
        self._scope.spend(300)
        return nearest(word, (*self._schema.records, *GENERAL.records, *_KEYWORDS))

    def _unknown_record(self, row: Row, failure: InputError) -> Diagnostic | None:
        """A row without a name that fails may well start with a name that is wrong."""
        first, columns, module = row.fields[0], self._columns, self._schema.module
        word, place = first.text.upper(), first.place
        if word[:4] in self._schema.unsupported:
            return error("unsupported", f"rely does not implement the record {word} of {module}", place)
        if word in _WITH_HASH:
            return error(
                "syntax", f"{word} needs a # and the name straight after it", place, f"write {word}#name"
            )
        if not failure.diagnostics and not (columns is None or self._is_other_record(row, columns)):
            return None
        if not WORD.fullmatch(word):
            return None if columns else error("unknown-record", "this row has no record's name", place)
        hint = self._nearest(word)
        if (
            failure.diagnostics
            and columns
            and (columns.item(word) or not _blames(columns, failure, place, hint))
        ):
            return None
        hint = hint or ("`rely help` lists the records" if module == "RELY" else None)
        return error("unknown-record", f"{module} has no record {word}", place, hint)


def _continues(columns: Columns, spec: RecordSpec, fields: Sequence[Field]) -> bool:
    """Whether a word that may name a record is a variable's name, as in `cons NORM` or `corrosion NORM`."""
    if len(fields) < 2 or len(columns.order) < 2 or columns.order[0].kind is not Kind.NAME:
        return False
    return columns.spec is not spec and fields[1].text.upper() in columns.order[1].choices


def _blames(columns: Columns, failure: InputError, place: Place, hint: str | None) -> bool:
    """Whether the first word is more likely a wrong record than the value of a first item."""
    first = failure.diagnostics[0]
    if first.code in ("undefined-variable", "bad-number", "out-of-range", "misplaced-value", "decimal-comma"):
        return False
    takes_word = bool(columns.order) and columns.order[0].kind in (Kind.NAME, Kind.TEXT, Kind.NUMBER_OR_TEXT)
    return first.place == place or (not columns.is_table and (bool(hint) or not takes_word))
