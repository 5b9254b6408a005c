"""Reads a number from a solver's output. Whatever is in doubt is a failed run, never a guess."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from rely.diagnostics import Diagnostic, Place, note
from rely.models.outside.numbers import read_number
from rely.models.solver import RunFailure

_PICKS: dict[str, Callable[[list[float]], float]] = {
    "LAST": lambda values: values[-1],
    "MIN": min,
    "MAX": max,
    "AMAX": lambda values: max(map(abs, values)),
}
_SPOILT = re.compile(r"[+-]?(\*+$|nanq?\b|inf(inity)?$|\.?\d)", re.IGNORECASE)
"""A field that is meant to be a number."""
_JOINED = re.compile(r"[+-]?[\d.]+([ED][+-]\d+)?(-\d*\.\d+([ED][+-]\d+)?)+", re.IGNORECASE)
"""In fixed columns, a minus sign may take the blank between two numbers."""


@dataclass(frozen=True)
class ResponseRule:
    """The items of a RESP record."""

    name: str
    file: str
    find: str | None = None
    row: int | None = None
    column: int | None = None
    pattern: str | None = None
    pick: str = "FRST"
    last_row: int | None = None
    occurrence: int | None = None
    separator: str | None = None
    place: Place | None = field(default=None, repr=False)

    def read(self, lines: Sequence[str], doubts: list[Diagnostic]) -> float:
        anchor = self._anchor(lines, doubts)
        default = 0 if anchor is None else anchor + (self.pick != "FRST" and not self.pattern)
        first = default if self.row is None else self._index(self.row, anchor, lines)
        if not 0 <= first < len(lines):
            raise self._failure(f"has {len(lines)} lines, too few for the row")
        if self.pick == "FRST" and not self.pattern:
            return self._single(lines[first], first, on_anchor=first == anchor)
        stop = len(lines)
        if self.last_row is not None:
            stop = self._index(self.last_row, None if self.last_row < 0 else anchor, lines) + 1
            if not first < stop <= len(lines):
                raise self._failure(f"has {len(lines)} lines, too few for the rows")
        if self.pattern:
            found = self._matches("\n".join(lines[first:stop]), first)
        else:
            found = self._column(lines, range(first, stop), anchor is not None and self.last_row is None)
        for value in found:
            return value if self.pick == "FRST" else _PICKS[self.pick]([value, *found])
        raise self._failure(
            f"has no match of '{self.pattern}'" if self.pattern else "has no number in the column"
        )

    def _anchor(self, lines: Sequence[str], doubts: list[Diagnostic]) -> int | None:
        if self.find is None:
            return None
        hits = [number for number, line in enumerate(lines) if self.find in line]
        wanted = self.occurrence or 1
        if abs(wanted) > len(hits):
            raise self._failure(
                f"holds '{self.find}' in only {len(hits)} lines" if hits else f"has no '{self.find}'"
            )
        if len(hits) > 1 and self.occurrence is None:
            message = f"several lines of {self.file} hold '{self.find}', and {self.name} is read at the first"
            doubts.append(
                note("repeated-find", message, self.place, "OCC -1 takes the last, OCC 1 the first")
            )
        return hits[wanted - (wanted > 0)]

    def _index(self, row: int, anchor: int | None, lines: Sequence[str]) -> int:
        if anchor is not None:
            return anchor + row
        return row - 1 if row > 0 else len(lines) + row

    def _single(self, line: str, number: int, *, on_anchor: bool) -> float:
        if on_anchor and self.find and self.column is None:
            line = line.partition(self.find)[2].lstrip(" \t=:" + (self.separator or ""))
        fields = self._fields(line, number)
        position = self._position(fields)
        if position is None:
            raise self._failure(f"has too few fields in line {number + 1}: '{line.strip()[:80]}'")
        return self._number(fields[position], number)

    def _column(self, lines: Sequence[str], rows: range, one_table: bool) -> Iterator[float]:
        """Blank lines and headings are passed over; after its first row, they end `one_table`."""
        model: tuple[int, list[bool]] | None = None
        for number in rows:
            fields = self._fields(lines[number], number)
            numeric = [bool(_SPOILT.match(text)) for text in fields]
            position = self._position(fields)
            if position is None or not numeric[position]:
                # A row that starts like the others has lost its value; it is no heading.
                before = model[1][:-1][: len(fields)] if model else []
                if any(before) and numeric[: len(before)] == before:
                    raise self._failure(f"has no number in the column in line {number + 1}")
                if model and one_table:
                    return
            else:
                model = model or (number, numeric[: position + 1])
                if numeric[: position + 1] != model[1]:
                    lines_meant = f"lines {model[0] + 1} and {number + 1}"
                    raise self._failure(
                        f"has {lines_meant} that are not rows of one table; set FIND, ROW or TO"
                    )
                yield self._number(fields[position], number)

    def _matches(self, text: str, first: int) -> Iterator[float]:
        for match in re.finditer(self.pattern or "", text, re.MULTILINE):
            found = match[min(match.re.groups, 1)] or ""
            value = read_number(found)
            yield self._number(found, first + text.count("\n", 0, match.start())) if value is None else value

    def _fields(self, line: str, number: int) -> list[str]:
        if self.separator:
            return [text.strip().strip('"') for text in line.split(self.separator)] if line.strip() else []
        fields = line.split()
        column = self.column or 1
        for text in fields[:column] if column > 0 else fields[column:]:
            if _JOINED.fullmatch(text):
                raise self._failure(
                    f"has numbers without a blank between them in line {number + 1}; use REGX"
                )
        return fields

    def _position(self, fields: Sequence[str]) -> int | None:
        column = self.column or 1
        return None if abs(column) > len(fields) else column - 1 if column > 0 else len(fields) + column

    def _number(self, text: str, number: int) -> float:
        value = read_number(text.rstrip(",;"))
        if value is None:
            raise self._failure(f"has '{text[:40]}' in line {number + 1}, which is not a number")
        return value

    def _failure(self, problem: str) -> RunFailure:
        return RunFailure(f"RESP {self.name} cannot be read: {self.file} {problem}")
