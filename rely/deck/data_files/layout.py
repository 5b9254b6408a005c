"""Finds a table's separator, and tells its title and header from its data."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rely.cadinp.source import read_text
from rely.deck.data_files.numbers import is_number
from rely.deck.data_files.table import NO_VALUE, DataTable, Row
from rely.diagnostics import InputError, Place, error

_BLANKS = " "
_SEPARATORS = (";", "\t", "|", ",", _BLANKS)
_COMMENT = re.compile(r"[$!%]|//|#(?!\w*[/!?]|NV\b)")  # but #N/A and #DIV/0! are a spreadsheet's cells
_NUMBERED = re.compile(r"#\d+[;,\t|]")
"""A row whose first cell numbers a specimen, as in `#3;31,5`."""
_ONE_DECIMAL_COMMA = re.compile(r"[+\-\u2212]?\d+(,\d+)?([eE][+-]?\d+)?")
_SAMPLED_LINES = 200
_MOST_KEY_LINES = 12


def read_table(path: Path) -> DataTable:
    """Split a file into cells. They are read as numbers when they are asked for. Raises InputError."""
    if path.suffix.lower() in (".xls", ".xlsx", ".xlsm", ".ods"):
        raise InputError(error("bad-data", "this is a workbook", Place(str(path)), "save the sheet as CSV"))
    numbered = enumerate(re.split(r"\r\n?|\n", read_text(path).rstrip("\x1a")), 1)
    lines = [(number, text) for number, text in numbered if text.strip(' \t\u00a0;,|"')]
    lines = [line for line in lines if not re.fullmatch(r'"?sep=.*', line[1])]
    body = [text for _, text in lines if not _is_comment(text)][-_SAMPLED_LINES:]
    table = _table(path, lines, _separator(body))
    if table.separator == "," and all(_ONE_DECIMAL_COMMA.fullmatch(row.text.strip()) for row in table.rows):
        return _settle_single_comma(table, _table(path, lines, ";"))
    return table


def _separator(lines: Sequence[str]) -> str:
    """The separator that splits most lines, and of those the one that leaves the fewest cells unread."""

    def score(separator: str) -> tuple[int, int]:
        rows = [cells for line in lines if any(map(is_number, cells := _split(line, separator)))]
        split = [cells for cells in rows if len(cells) > 1]
        if separator in ";\t|":
            return 3 * len(split), 0
        clean = sum(all(is_number(cell) for cell in cells) for cells in split)
        foreign = sum(
            any(re.search(r"\d[ ,]+[+-]?\d", c) and not is_number(c) for c in cells) for cells in split
        )
        return len(split) - foreign, clean

    scores = {separator: score(separator) for separator in _SEPARATORS}
    best = max(scores, key=lambda separator: scores[separator])
    return best if scores[best] > (0, 0) else _BLANKS if any(" " in t.strip() for t in lines[-1:]) else "\t"


def _split(line: str, separator: str) -> list[str]:
    if separator == _BLANKS:
        cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def _table(path: Path, lines: Sequence[tuple[int, str]], separator: str) -> DataTable:
    rows = [Row(number, text, _split(_uncommented(text), separator)) for number, text in lines]
    data = [row for row in rows if not _is_comment(row.text)]
    start = _first_data_row(data)
    if start is None:
        hint = "a data file holds columns of numbers, with or without a header"
        raise InputError(error("bad-data", "there are no numbers in this file", Place(str(path)), hint))
    headings = tuple(row for row in rows if row.line < data[start].line)
    return DataTable(str(path), separator, headings, tuple(data[start:]))


def _first_data_row(rows: Sequence[Row]) -> int | None:
    """After the last line of pure text that comes before the first line like those at the end.

    So a title may hold a number, and a slip in the first row is not taken for a header.
    """
    if skipped := _key_lines(rows):
        start = _first_data_row(rows[skipped:])
        return None if start is None else skipped + start
    patterns = Counter(p for row in rows[-_SAMPLED_LINES:][::-1] if any(p := _pattern(row)))
    if not patterns:
        return None
    usual = patterns.most_common(1)[0][0]
    start = 0
    for index, row in enumerate(rows):
        pattern = _pattern(row)
        if pattern == usual or (any(pattern) and not any(map(_is_word, row.cells))):
            break
        words = sum(map(_is_word, row.cells))
        is_title = start == index and words > max(sum(pattern), usual.count(False))
        if is_title or words == sum(map(bool, row.cells)):
            start = index + 1
    return start


def _key_lines(rows: Sequence[Row]) -> int:
    """The number of lines such as `Project;4711` that an empty line parts from the header below them."""
    for index, row in enumerate(rows[: min(len(rows) // 2, _MOST_KEY_LINES + 1)]):
        is_header = row.filled > 1 and all(map(_is_word, row.cells[: row.filled]))
        if index and is_header and row.line > rows[index - 1].line + 1:
            keys = [above.cells[0] for above in rows[:index]]
            return index if row.cells[0] not in keys and all(re.fullmatch(r"\D+", k) for k in keys) else 0
    return 0


def _pattern(row: Row) -> tuple[bool, ...]:
    return tuple(map(is_number, row.cells))


def _is_word(cell: str) -> bool:
    """Text, as opposed to a number, a mistyped one or the mark of a missing one."""
    if not cell or is_number(cell) or NO_VALUE.fullmatch(cell):
        return False
    return not re.match(r"[<>~=]?[+-]?[.,]?\d", cell) or sum(map(str.isalpha, cell)) > 3


def _is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line.lstrip())) and not _NUMBERED.match(line.lstrip())


def _uncommented(line: str) -> str:
    """A header is often written as a comment."""
    return line.lstrip().lstrip("#$!%/") if _is_comment(line) else line


def _settle_single_comma(two_columns: DataTable, one_column: DataTable) -> DataTable:
    """`31,5` in every line is one column with decimal commas, or two of whole numbers."""
    header = two_columns.headings[-1].cells if two_columns.headings else ()
    if len(header) == 2 and ", " not in two_columns.headings[-1].text:
        return two_columns
    if len(header) == 1:
        return one_column
    return replace(two_columns, other_reading=one_column)
