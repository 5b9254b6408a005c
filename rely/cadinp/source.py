"""From bytes to numbered lines, which remember where their text came from."""

import codecs
from pathlib import Path
from typing import NamedTuple

from rely.cadinp.limits import LimitError
from rely.cadinp.patterns import pattern
from rely.diagnostics import InputError, Place, error

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = pattern("[\u00ad\u200b-\u200f\u2060\ufeff]")
_LINE_END = pattern("\r*\n|[\r\u2028\u2029]")


class Paste(NamedTuple):
    """A `$(name)` and the text that took its place."""

    start: int
    end: int
    source_start: int
    source_end: int
    via: tuple[tuple[str, Place], ...]


class Line(NamedTuple):
    file: str
    number: int
    text: str
    via: tuple[tuple[str, Place], ...] = ()
    source: str | None = None
    """The line as it stands in the file, if `text` differs."""
    pastes: tuple[Paste, ...] = ()

    def place(self, start: int = 0, width: int = 1) -> Place:
        """The place in the user's file of `text[start : start + width]`."""
        if self.source is None:
            return Place(self.file, self.number, start + 1, width, self.text, self.via)
        end = start + width
        first, last, via = start, end, self.via
        for paste in self.pastes:
            shift = paste.source_end - paste.end
            if paste.start <= start:
                first = paste.source_start if start < paste.end else start + shift
            if paste.start < end:
                last = paste.source_end if end <= paste.end else end + shift
            if paste.start < end and start < paste.end:
                via = paste.via + via
        return Place(self.file, self.number, first + 1, max(last - first, 1), self.source, via)

    def whole(self) -> Place:
        """The place of all but the blanks round it."""
        return self.place(len(self.text) - len(self.text.lstrip()), max(len(self.text.strip()), 1))


def read_text(path: Path, most_bytes: int | None = None) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, up to the Ctrl-Z that may end it."""
    try:
        with path.open("rb") as file:
            data = file.read(-1 if most_bytes is None else most_bytes + 1)
    except (OSError, ValueError) as failure:
        message = f"cannot read the file: {getattr(failure, 'strerror', failure)}"
        raise InputError(error("unreadable-file", message, Place(str(path)))) from None
    if most_bytes is not None and len(data) > most_bytes:
        raise LimitError(f"the file is larger than {most_bytes // 10**6} MB", Place(str(path)))
    text = _decode(data).rstrip("\0\x1a")
    if "\0" in text:
        hint = "save it as plain text, in UTF-8"
        raise InputError(error("not-text", "this is not a text file", Place(str(path)), hint))
    return text


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    # Without a mark, UTF-16 shows in the zero byte that each Latin letter has.
    head = data[:2000]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4 > 4 * head[1 - offset :: 2].count(0):
            return data.decode(encoding, errors="replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return "".join(map(_decode_line, data.splitlines(keepends=True)))


def _decode_line(data: bytes) -> str:
    """Line by line, because a file that two editors have touched holds both encodings."""
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def split_lines(text: str, file: str) -> list[Line]:
    if not text.isascii():
        text = _INVISIBLE.sub("", text)
    lines = _LINE_END.split(text.replace("\x1a", ""))
    return [Line(file, number, line) for number, line in enumerate(lines, 1)]
