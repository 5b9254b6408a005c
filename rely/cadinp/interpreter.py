"""Walks a module's syntax tree and yields its records."""

import math
from collections.abc import Iterator

from rely.cadinp.binding import bind
from rely.cadinp.record import Block, Record
from rely.cadinp.schema import RecordSpec, Schema
from rely.cadinp.syntax import End, Module, Title
from rely.diagnostics import Findings, InputError, did_you_mean, error


class Interpreter:
    """One pass over a program. Stored variables and printed text last from module to module."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.stored: dict[str, float] = {}
        self.text_before: list[str] = []
        self.text_after: list[str] = []

    def blocks(self, module: Module, schema: Schema) -> Iterator[Block]:
        """The input blocks, one at a time: what follows an END is read only when it is asked for."""
        variables = {"PI": math.pi, **self.stored}
        records: list[Record] = []
        titles: list[str] = []
        errors = self.findings.errors
        spec: RecordSpec | None = None
        for statement in (*module.body, End(module.place)):
            if isinstance(statement, Title):
                titles.append(statement.text)
            elif isinstance(statement, End):
                if records or titles or errors < self.findings.errors:
                    yield Block(tuple(records), tuple(titles), errors == self.findings.errors)
                records, titles, errors = [], [], self.findings.errors
            else:
                first = statement.fields[0]
                named = schema.find(first.text)
                spec = named or spec
                with self.findings.catching():
                    if spec is None:
                        message = f"{schema.module} has no record {first.text}"
                        hint = did_you_mean(first.text, schema.records)
                        raise InputError(error("unknown-record", message, first.place, hint))
                    records.append(bind(spec, statement.fields[bool(named) :], first.place, variables))
