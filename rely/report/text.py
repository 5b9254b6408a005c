"""Numbers, tables and diagnostics as plain text."""

import re

from rely.diagnostics import Diagnostic, Place
from rely.results import Cell, Table

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_NUMBER = re.compile(r"(?:[<>]? ?-?\d[\d.]*(?:[eE][-+]?\d+)?(?: ?%)?)?")
_SOURCE_WIDTH = 100


def printable(text: str) -> str:
    """Deck text with the characters that would steer a terminal replaced, one for one."""
    return _CONTROL.sub(lambda match: " " if match[0] == "\t" else "\ufffd", text)


def cell(value: Cell) -> str:
    if value is None:
        return ""
    return f"{value + 0.0:.6g}" if isinstance(value, float) else printable(str(value))


def is_numeric(table: Table, column: int) -> bool:
    return all(not isinstance(row[column], str) or _NUMBER.fullmatch(str(row[column])) for row in table.rows)


def without_empty_columns(table: Table) -> Table:
    kept = [i for i in range(len(table.columns)) if any(row[i] not in (None, "") for row in table.rows)]
    if not kept:
        return table
    rows = tuple(tuple(row[i] for i in kept) for row in table.rows)
    return Table(table.title, tuple(table.columns[i] for i in kept), rows, table.detail)


def table_lines(table: Table) -> list[str]:
    """The heading, a rule and the rows, in aligned columns."""
    rows = [
        [printable(name) for name in table.columns],
        *([cell(value) for value in row] for row in table.rows),
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = [str.rjust if is_numeric(table, i) else str.ljust for i in range(len(widths))]
    rows.insert(1, ["-" * width for width in widths])
    return [
        "  ".join(a(text, w) for a, text, w in zip(aligns, row, widths, strict=True)).rstrip() for row in rows
    ]


def diagnostic_lines(diagnostic: Diagnostic) -> list[str]:
    """The headline, the source line with a marker, how the text came there, and the hint."""
    lines = [str(diagnostic)]
    if place := diagnostic.place:
        lines += _excerpt(place)
        lines += [f"  {how} {origin}" for how, origin in place.via]
    if diagnostic.hint:
        lines.append(f"  hint: {diagnostic.hint}")
    return [printable(line) for line in lines]


def _excerpt(place: Place) -> list[str]:
    if not place.source.strip():
        return []
    source, start = place.source.rstrip(), place.column - 1
    if len(source) > _SOURCE_WIDTH:
        left = max(start - _SOURCE_WIDTH // 2, 0)
        lead, right = "..." * (left > 0), left + _SOURCE_WIDTH
        source, start = lead + source[left:right] + "..." * (right < len(source)), start - left + len(lead)
    return [f"  {source}", "  " + " " * start + "^" * max(min(place.width, len(source) - start), 1)]
