"""From deck text to the syntax tree. Each line is parsed alone, so one pass finds every syntax error."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, cast

from lark import Lark, Token, Transformer, UnexpectedInput

from rely.cadinp import grammars
from rely.cadinp.source import Line, split_lines
from rely.cadinp.syntax import End, Field, Module, Program, Row, Statement, Title
from rely.diagnostics import Findings, InputError, error
from rely.workspace import Workspace

_PROG = re.compile(r"\s*([+-]?)PROG\s+(\w+)", re.IGNORECASE)
_HEAD = re.compile(r"\s*HEAD(?:\s+(.*))?$", re.IGNORECASE)


def parse(
    text: str, file: str, *, workspace: Workspace, defines: Mapping[str, str], findings: Findings
) -> Program:
    """The tree of all that could be parsed; syntax errors go to `findings`."""
    modules: list[tuple[re.Match[str], Line, list[Statement]]] = []
    for line in split_lines(text, file):
        if header := _PROG.match(line.text):
            modules.append((header, line, []))
        elif modules:
            with findings.catching():
                modules[-1][2].extend(_statements(line))
    return Program(
        tuple(
            Module(header[2].upper(), line.place(header.start(2), len(header[2])), tuple(body))
            for header, line, body in modules
            if header[1] != "-"
        )
    )


def _statements(line: Line) -> Iterator[Statement]:
    if title := _HEAD.match(line.text):
        yield Title((title[1] or "").strip(), line.place())
        return
    try:
        records = cast(list[list[Token]], _parser().parse(line.text))
    except UnexpectedInput as failure:
        place = line.place(failure.column - 1)
        raise InputError(
            error("syntax", "this quote is not closed", place, "close it on this line")
        ) from None
    for tokens in records:
        fields = tuple(Field(token.value, line, token.start_pos or 0) for token in tokens)
        yield End(fields[0].place) if fields[0].text.upper() == "END" else Row(fields)


class _Lists(Transformer[Token, Any]):
    line = record = list


@cache
def _parser() -> Lark:
    return grammars.load("records", "line", _Lists())
