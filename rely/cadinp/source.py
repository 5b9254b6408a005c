"""Deck text as numbered lines."""

import re
from pathlib import Path
from typing import NamedTuple

from rely.diagnostics import InputError, Place, error


class Line(NamedTuple):
    file: str
    number: int
    text: str

    def place(self, start: int = 0, width: int = 1) -> Place:
        """The place in the user's file of `text[start : start + width]`."""
        return Place(self.file, self.number, start + 1, width, self.text)


def read_text(path: Path) -> str:
    """The text of a file, in the encodings that SOFiSTiK's editors write."""
    try:
        data = path.read_bytes()
    except OSError as failure:
        message = f"cannot read the file: {failure.strerror}"
        raise InputError(error("unreadable-file", message, Place(str(path)))) from None
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def split_lines(text: str, file: str) -> list[Line]:
    return [Line(file, number, line) for number, line in enumerate(re.split(r"\r\n?|\n", text), 1)]
