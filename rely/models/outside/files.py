"""The files that go into each run's folder. They are read once, so that an edit cannot mix two models."""

from __future__ import annotations

import codecs
import os
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import TYPE_CHECKING, NamedTuple

from rely.diagnostics import Diagnostic, InputError, Place, error
from rely.models.outside.templates import Template
from rely.models.solver import Variables, digest_of

if TYPE_CHECKING:
    from rely.cadinp.formula import Columns

MOST_BYTES = 2_000_000_000
_WIDE = ((codecs.BOM_UTF16_LE, "utf-16-le"), (codecs.BOM_UTF16_BE, "utf-16-be"))


class _Entry(NamedTuple):
    content: bytes
    template: Template | None
    encoding: str
    executable: bool


class RunFiles:
    """By their names in the run's folder."""

    def __init__(self) -> None:
        self._entries: dict[str, _Entry] = {}
        self._size = 0

    def __contains__(self, name: str) -> bool:
        return self._spelling(name) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    @property
    def inputs(self) -> frozenset[str]:
        return frozenset().union(
            *(entry.template.inputs for entry in self._entries.values() if entry.template)
        )

    @property
    def digest(self) -> bytes:
        entries = sorted(self._entries.items())
        return digest_of(*(part for name, e in entries for part in (name, e.content, bool(e.template))))

    def placeholders(self, name: str) -> frozenset[str]:
        template = self._entries[name].template
        return template.inputs if template else frozenset()

    def is_template(self, name: str) -> bool:
        return bool((spelling := self._spelling(name)) and self._entries[spelling].template)

    def add(self, name: str, path: Path, place: Place | None, columns: Columns | None = None) -> None:
        """A copy; or, with `columns`, a template, whose other bytes stay as they are in any encoding."""
        try:
            self._size += path.stat().st_size
            if self._size > MOST_BYTES:
                hint = "have the solver read large files that never change by their absolute paths"
                raise InputError(error("limit", "the files of a run take more than 2 GB", place, hint))
            content = path.read_bytes()
        except OSError as failure:
            raise InputError(
                error("unreadable-file", f"cannot read {path}: {failure.strerror}", place)
            ) from None
        template, encoding = None, _encoding(content)
        if columns is not None:
            try:
                template = _template(content.decode(encoding), str(path), columns)
            except UnicodeDecodeError:
                raise InputError(error("not-text", f"{path} is not a text file", place)) from None
        self._entries[name] = _Entry(content, template, encoding, os.access(path, os.X_OK))

    def discard(self, name: str) -> None:
        self._entries.pop(self._spelling(name) or name, None)

    def write(self, folder: Path, variables: Variables) -> list[Diagnostic]:
        doubts: list[Diagnostic] = []
        for name, entry in self._entries.items():
            path = folder / name
            if "/" in name:
                path.parent.mkdir(parents=True, exist_ok=True)
            template = entry.template
            path.write_bytes(
                template.fill(variables, doubts).encode(entry.encoding) if template else entry.content
            )
            if entry.executable:
                path.chmod(0o755)
        return doubts

    def _spelling(self, name: str) -> str | None:
        return next((other for other in self._entries if other.casefold() == name.casefold()), None)


def inner_name(name: str) -> str | None:
    """The name with forward slashes, if it stays inside the folder that it is relative to."""
    path = PurePosixPath(name.replace("\\", "/"))
    outside = path.is_absolute() or ".." in path.parts or PureWindowsPath(name).drive
    return None if outside or not path.parts or "\0" in name else str(path)


def _encoding(content: bytes) -> str:
    """Latin-1 gives back every byte, and placeholders are ASCII in all code pages."""
    for mark, encoding in _WIDE:
        if content.startswith(mark):
            return encoding
    for offset, (_, encoding) in zip((1, 0), _WIDE, strict=True):
        if content[offset:400:2].count(0) > len(content[:400]) / 4:
            return encoding
    return "latin-1"


def _template(text: str, file: str, columns: Columns) -> Template:
    lines = text.split("\n")
    starts = [0, *accumulate(len(line) + 1 for line in lines)]

    def locate(start: int, end: int) -> Place:
        number = bisect_right(starts, start)
        return Place(
            file, number, start - starts[number - 1] + 1, end - start, lines[number - 1].rstrip("\r")
        )

    return Template(text, columns, locate)
