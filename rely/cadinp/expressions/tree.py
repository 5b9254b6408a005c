"""The nodes of an expression. `start` is an offset in its text."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple


class Number(NamedTuple):
    value: float
    start: int


class Name(NamedTuple):
    """`#name`, `#name(index)` or `#name(first:last)`."""

    name: str
    subscript: Expression | None
    start: int


class Indirect(NamedTuple):
    """`##5`: the variable whose number is in #5."""

    inner: Name
    start: int


class Word(NamedTuple):
    """A bare word, such as RAD."""

    name: str
    start: int


class Call(NamedTuple):
    """A function, a sign or a power, or `@` for a value from the database."""

    name: str
    arguments: tuple[Expression, ...]
    start: int
    bracketed: bool = True


class Chain(NamedTuple):
    """Operators of one rank, taken from the left. An empty operator is a product without its star."""

    operands: tuple[Expression, ...]
    operators: tuple[str, ...]
    start: int


class Group(NamedTuple):
    inner: Expression
    start: int


class Measured(NamedTuple):
    inner: Expression
    unit: str
    start: int


class Span(NamedTuple):
    """`first:last`, both included."""

    first: Expression | None
    last: Expression | None
    start: int


class Gap(NamedTuple):
    """A `-` in a list."""

    start: int


Expression = Number | Name | Indirect | Word | Call | Chain | Group | Measured | Span | Gap


def children(node: Expression) -> tuple[Expression, ...]:
    match node:
        case Chain(parts) | Call(_, parts):
            return parts
        case Group(inner) | Measured(inner) | Indirect(inner):
            return (inner,)
        case Name(_, subscript) if subscript is not None:
            return (subscript,)
        case Span(first, last):
            return tuple(end for end in (first, last) if end is not None)
    return ()


def descend(root: Expression) -> Iterator[tuple[Expression, int]]:
    """Every node with its depth, without recursion."""
    pending = [(root, 0)]
    while pending:
        node, depth = pending.pop()
        yield node, depth
        pending += [(child, depth + 1) for child in reversed(children(node))]


def ungrouped(node: Expression) -> Expression:
    while isinstance(node, Group):
        node = node.inner
    return node


def names_in(root: Expression) -> Iterator[str]:
    """All that may be variables: after a leading `=`, they need no `#`."""
    return (node.name for node, _ in descend(root) if isinstance(node, Name | Word | Call))
