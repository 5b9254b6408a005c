"""The typed syntax tree of a deck. Every node knows its place."""

from __future__ import annotations

from typing import NamedTuple

from rely.cadinp.source import Line
from rely.diagnostics import Place


class Field(NamedTuple):
    """A blank-separated piece of a record: a name, a literal or an expression."""

    text: str
    line: Line
    start: int

    @property
    def place(self) -> Place:
        return self.line.place(self.start, len(self.text))

    def place_of(self, start: int, width: int) -> Place:
        """The place of a part of this field."""
        return self.line.place(self.start + start, width)


class Row(NamedTuple):
    """A record as written, with or without its name."""

    fields: tuple[Field, ...]


class Title(NamedTuple):
    text: str
    place: Place


class End(NamedTuple):
    place: Place


Statement = Row | Title | End


class Module(NamedTuple):
    """A PROG line and what follows it."""

    name: str
    place: Place
    body: tuple[Statement, ...]


class Program(NamedTuple):
    """The active modules of a deck, in file order."""

    modules: tuple[Module, ...]


# Expressions. `start` is the offset in the expression's text.


class Number(NamedTuple):
    value: float


class Name(NamedTuple):
    """`#name`."""

    name: str
    start: int


class Word(NamedTuple):
    """A bare word, such as RAD."""

    name: str
    start: int


class Call(NamedTuple):
    """A function or an operator with its arguments."""

    name: str
    arguments: tuple[Expression, ...]
    start: int


Expression = Number | Name | Word | Call
