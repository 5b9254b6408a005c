"""The one type for syntax errors, deck errors and numerical warnings, and the exceptions that carry it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "note"]


class Place(NamedTuple):
    """A span in an input file. Lines and columns count from 1; line 0 means the file as a whole."""

    file: str
    line: int = 0
    column: int = 1
    width: int = 1
    source: str = ""
    """The text of the line."""
    via: tuple[tuple[str, Place], ...] = ()
    """How the text came here, innermost first, such as ("included from", place)."""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}" if self.line else self.file


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """A message for the user. `code` is a stable name in kebab case for scripts to match."""

    code: str
    severity: Severity
    message: str
    place: Place | None = None
    hint: str | None = None

    def at(self, place: Place | None) -> Diagnostic:
        """The same message, placed here unless it has a place already."""
        return self if self.place else replace(self, place=place)

    def __str__(self) -> str:
        headline = f"{self.severity}: {self.message}"
        return f"{self.place}: {headline}" if self.place else headline


def error(code: str, message: str, place: Place | None = None, hint: str | None = None) -> Diagnostic:
    return Diagnostic(code, "error", message, place, hint)


def warning(code: str, message: str, place: Place | None = None, hint: str | None = None) -> Diagnostic:
    return Diagnostic(code, "warning", message, place, hint)


def note(code: str, message: str, place: Place | None = None, hint: str | None = None) -> Diagnostic:
    return Diagnostic(code, "note", message, place, hint)


class RelyError(Exception):
    """Something went wrong that the user can be told about; `diagnostics` says what and where."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(str(diagnostic) for diagnostic in self.diagnostics)


class InputError(RelyError):
    """The deck, a file that it names or an argument is wrong."""


class AnalysisError(RelyError):
    """A method has no answer that can be trusted."""


class Findings:
    """Collects diagnostics, so that one pass reports all errors. A repeated message is kept once."""

    def __init__(self) -> None:
        self._found: dict[Diagnostic, None] = {}
        self.errors = 0

    def __iter__(self) -> Iterator[Diagnostic]:
        return iter(self._found)

    def add(self, *diagnostics: Diagnostic) -> None:
        for diagnostic in diagnostics:
            self.errors += diagnostic.severity == "error"
            self._found[diagnostic] = None

    @contextmanager
    def catching(self, place: Place | None = None) -> Iterator[None]:
        """Note an InputError of the enclosed code, at `place` if it has none, and carry on."""
        try:
            yield
        except InputError as failure:
            self.add(*(diagnostic.at(place) for diagnostic in failure.diagnostics))

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(*self)


def explain(failure: Exception) -> tuple[Diagnostic, ...]:
    """Any exception as messages. With RELY_TRACEBACK set, a fault of rely's own is raised instead."""
    if isinstance(failure, RelyError):
        return failure.diagnostics
    if isinstance(failure, OSError):
        place = Place(str(failure.filename)) if failure.filename else None
        return (error("file-error", failure.strerror or str(failure), place),)
    if isinstance(failure, MemoryError):
        hint = "lower NSPL or the number of variables"
        return (error("out-of-memory", "there is not enough memory", hint=hint),)
    if os.environ.get("RELY_TRACEBACK"):
        raise failure
    hint = "please report it with the deck; setting RELY_TRACEBACK=1 shows where it happened"
    return (error("internal-error", f"a fault in rely: {type(failure).__name__}: {failure}", hint=hint),)


def did_you_mean(word: str, known: Iterable[str]) -> str | None:
    """A hint that names the nearest of the known words, if one is near."""
    from difflib import get_close_matches

    nearest = get_close_matches(word.upper(), list(known), n=1, cutoff=0.6)
    return f"did you mean {nearest[0]}?" if nearest else None
