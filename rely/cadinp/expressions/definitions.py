"""Texts that define a function: '=FUN(x,...)', 'TAB(x,y)', and a formula that is kept in a variable."""

import re
from functools import lru_cache
from typing import NamedTuple

from rely.cadinp.expressions.parser import parse_expression
from rely.cadinp.expressions.tree import Expression, names_in
from rely.cadinp.patterns import pattern
from rely.cadinp.phrases import variable_name
from rely.cadinp.source import Line
from rely.cadinp.syntax import Field
from rely.diagnostics import InputError, error

_FUN = pattern(r"=\s*FUN\s*\((?:\s*#?(\w+)\s*,(.*)\)\s*$)?", re.IGNORECASE)
_TAB = pattern(r"=?\s*TAB\s*\(([\s#\w]+(?:,[\s#\w]+){1,2})\)\s*$", re.IGNORECASE)


class Function(NamedTuple):
    parameter: str | None
    body: Field
    tree: Expression

    @property
    def names(self) -> set[str]:
        return set(names_in(self.tree)) - {self.parameter}


class Lookup(NamedTuple):
    arrays: tuple[str, ...]

    @property
    def names(self) -> set[str]:
        return set(self.arrays)


def is_table(text: str) -> bool:
    return bool(_TAB.match(text))


def is_function(text: str) -> bool:
    return bool(_FUN.match(text))


@lru_cache(maxsize=256)
def definition(text: str) -> Function | Lookup | None:
    return parse_definition(Field(text, Line("", 0, text), 0))


def parse_definition(field: Field) -> Function | Lookup | None:
    """None for an ordinary text."""
    if table := _TAB.match(field.text):
        return Lookup(tuple(name.strip().lstrip("#").upper() for name in table[1].split(",")))
    if function := _FUN.match(field.text):
        if not function[1]:
            hint = "write '=FUN(x,expression)'; a FUN has one parameter"
            raise InputError(error("syntax", "this FUN is incomplete", field.place, hint))
        body = field.part(*function.span(2))
        return Function(variable_name(function[1]), body, parse_expression(body))
    if field.text.startswith("="):
        return Function(None, field.part(1), parse_expression(field.part(1)))
    return None
