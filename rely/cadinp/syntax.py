"""The typed syntax tree of a deck. Every node knows its place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from rely.cadinp.source import Line
from rely.diagnostics import Diagnostic, Place
from rely.workspace import Workspace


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

    def part(self, start: int, end: int | None = None) -> Field:
        return Field(self.text[start:end], self.line, self.start + start)


class Row(NamedTuple):
    """A record as written, with or without its name."""

    fields: tuple[Field, ...]

    @property
    def place(self) -> Place:
        return self.fields[0].place


class Text(NamedTuple):
    """A HEAD, TXB or TXE line."""

    verb: str
    text: Field
    place: Place


class TextBlock(NamedTuple):
    """`<TEXT>` to `</TEXT>`."""

    lines: tuple[Field, ...]
    file: Field | None
    append: bool
    place: Place


class Assignment(NamedTuple):
    """LET or STO."""

    verb: str
    name: str
    target: Field
    """`#name` with its index."""
    values: tuple[Field, ...]
    place: Place


class Command(NamedTuple):
    """PRT, DEL, RCL, DBG, @KEY, @CDB or EXIT_ITERATION."""

    verb: str
    fields: tuple[Field, ...]
    place: Place


class Loop(NamedTuple):
    counter: str | None
    passes: Field | None
    body: tuple[Statement, ...]
    condition: Field | None
    """After ENDLOOP."""
    place: Place


class Branch(NamedTuple):
    condition: Field | None
    """None for ELSE."""
    body: tuple[Statement, ...]


class Conditional(NamedTuple):
    branches: tuple[Branch, ...]
    place: Place


class End(NamedTuple):
    place: Place
    alone: bool = True
    """False if words follow it, as in a sentence that starts with "End"."""


class Fault(NamedTuple):
    """Stands for what could not be parsed."""

    diagnostic: Diagnostic
    place: Place
    assigns: tuple[Assignment, ...] = ()
    """The variables that it would have set."""
    in_record: bool = False
    """Whether it concerns only a record's values, which do not matter in a module that is skipped."""


Statement = Row | Text | TextBlock | Assignment | Command | Loop | Conditional | End | Fault


@dataclass(frozen=True, eq=False)
class Module:
    """A PROG line and what follows it."""

    name: str
    place: Place
    body: tuple[Statement, ...]
    """Up to the last END."""
    tail: tuple[Statement, ...] = ()
    """After the last END: a block that lacks its own, or prose. Only the module's records can tell."""
    iterations: int | None = None
    """From ITER."""
    closed: bool = False
    """Whether END END ends it, so that the tail is never input."""

    @cached_property
    def faults(self) -> tuple[Diagnostic, ...]:
        """The syntax errors of the body. They are reported when the module is run or checked."""
        return faults(self.body)


class Apply(NamedTuple):
    """`+APPLY` of a file that the deck itself writes, so that it is parsed only when its turn comes."""

    file: str
    place: Place
    defines: dict[str, str]
    workspace: Workspace


class Program(NamedTuple):
    """The active parts of a deck, in file order."""

    parts: tuple[Module | Apply, ...]

    @property
    def modules(self) -> tuple[Module, ...]:
        return tuple(part for part in self.parts if isinstance(part, Module))


def walk(body: Sequence[Statement]) -> Iterator[Statement]:
    """Every statement, whether it would run or not."""
    for statement in body:
        yield statement
        if isinstance(statement, Loop):
            yield from walk(statement.body)
        elif isinstance(statement, Conditional):
            for branch in statement.branches:
                yield from walk(branch.body)


def assignments(body: Sequence[Statement]) -> Iterator[Assignment]:
    for statement in walk(body):
        if isinstance(statement, Assignment):
            yield statement
        elif isinstance(statement, Fault):
            yield from statement.assigns


def faults(body: Sequence[Statement]) -> tuple[Diagnostic, ...]:
    return tuple(statement.diagnostic for statement in walk(body) if isinstance(statement, Fault))
