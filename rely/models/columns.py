"""Where variables stand in a batch."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rely.cadinp.formula import Columns


NAME_LENGTH = 8
"""The characters that count in the name of a variable or a function."""


def span(column: int | slice) -> range:
    return range(column.start, column.stop) if isinstance(column, slice) else range(column, column + 1)


def width(columns: Columns) -> int:
    return max((span(column).stop for column in columns.values()), default=0)


def extended(columns: Columns, names: Iterable[str]) -> dict[str, int | slice]:
    """`columns`, followed by one more for each name."""
    return {**columns, **{name: number for number, name in enumerate(names, width(columns))}}


def packed(columns: Columns, names: Iterable[str]) -> dict[str, int | slice]:
    """The layout of a batch that holds just the named variables, in alphabetical order."""
    layout: dict[str, int | slice] = {}
    start = 0
    for name in sorted(names):
        size = len(span(columns[name]))
        layout[name] = slice(start, start + size) if isinstance(columns[name], slice) else start
        start += size
    return layout


def selection(columns: Columns, names: Iterable[str]) -> list[int]:
    """The numbers of the columns that the named variables take, in their order."""
    return [number for name in names for number in span(columns[name])]
