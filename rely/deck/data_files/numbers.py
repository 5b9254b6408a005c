"""Numbers in German and English spelling."""

import re
from collections.abc import Iterable

_SPELLING = str.maketrans({"\u2212": "-", "\u2013": "-", "d": "e", "D": "e", "E": "e"})
_GROUPS = {".": ",'\u2019 \u00a0\u202f", ",": ".'\u2019 \u00a0\u202f"}
_PLAIN = {mark: re.compile(rf"[+-]?(\d+[{mark}]?\d*|[{mark}]\d+)(e[+-]?\d+)?", re.ASCII) for mark in _GROUPS}
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{group}])\d{{3}}(\1\d{{3}})*([{mark}]\d*)?", re.ASCII)
    for mark, group in _GROUPS.items()
}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)


def parse(cell: str, mark: str) -> float | None:
    """The value of a cell with this decimal mark, or None. Thousands may be grouped."""
    cell = cell.translate(_SPELLING)
    if _PLAIN[mark].fullmatch(cell):
        return float(cell.replace(",", "."))
    if grouped := _GROUPED[mark].fullmatch(cell):
        return float(cell.replace(grouped[1], "").replace(",", "."))
    return None


def is_number(cell: str) -> bool:
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def reads_two_ways(cell: str) -> bool:
    """Such as 1.234, which a German spreadsheet writes for 1234."""
    return bool(_EITHER.fullmatch(cell.translate(_SPELLING)))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark of the first cell that is a number with only one of them."""
    for cell in cells:
        marks = [mark for mark in _GROUPS if parse(cell, mark) is not None]
        if len(marks) == 1:
            return marks[0]
    return None
