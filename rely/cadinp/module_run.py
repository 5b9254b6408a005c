"""One run of one module: carries out its statements, and gathers its records into blocks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from rely.cadinp import assignments, commands, limits, syntax, texts
from rely.cadinp.flow import running
from rely.cadinp.formula import NAME_LENGTH
from rely.cadinp.limits import LimitError, demoted
from rely.cadinp.patterns import pattern
from rely.cadinp.record import Block, Record
from rely.cadinp.records.reader import Memory, Reader
from rely.cadinp.schema import Schema
from rely.cadinp.syntax import (
    Assignment,
    Command,
    End,
    Fault,
    Module,
    Row,
    Statement,
    Text,
    TextBlock,
)
from rely.cadinp.tail import statements_to_run
from rely.cadinp.unknown import Unknown, UnknownError
from rely.cadinp.variables import Scope
from rely.diagnostics import Findings, InputError, warning

if TYPE_CHECKING:
    from rely.cadinp.interpreter import Interpreter

_MEMORIES: WeakKeyDictionary[Module, Memory] = WeakKeyDictionary()
ALLOWANCE = 60
"""Steps granted for each statement as written, so that only repetition counts against the limit."""
_WORD = pattern(r"\w+#?")


class ModuleRun:
    """One run of one module. Without a schema, its records are passed over."""

    def __init__(self, interpreter: Interpreter, module: Module, schema: Schema | None) -> None:
        self._interpreter = interpreter
        self._module = module
        self._schema = schema
        self._scope = interpreter.scope
        self._complete = True
        self._reported: set[int] = set()
        self._titles: list[str] = []
        self._lost: set[str] = set()

    def events(self) -> Iterator[Record | Block]:
        scope, findings = self._scope, self._interpreter.findings
        body = statements_to_run(self._module, self._schema, findings)
        self._start(body)
        reader = Reader(self._memory(self._schema), scope) if self._schema else None
        records: list[Record] = []
        try:
            for statement in running((*body, End(self._module.place)), scope, self._failed):
                found: Sequence[Record] = ()
                try:
                    scope.spend(8)
                    if isinstance(statement, Row):
                        found = reader.read(statement) if reader else ()
                        self._count(len(found))
                    elif not isinstance(statement, End):
                        self._obey(statement)
                except InputError as failure:
                    self._failed(statement, failure)
                records += found
                yield from found
                if isinstance(statement, End) and reader:
                    if not statement.alone:
                        message, hint = "what follows END on its line is not read", "put ; before a record"
                        findings.add(warning("ignored-input", message, statement.place, hint))
                    reader.close_table()
                    if records or self._titles or not self._complete:
                        scope.spend(500)
                        yield Block(
                            tuple(records), tuple(self._titles), self._complete, frozenset(self._lost)
                        )
                    records, self._titles, self._complete = [], [], True
        except RecursionError:
            raise LimitError("functions and brackets are nested too deep", self._module.place) from None
        finally:
            scope.findings = findings

    def _start(self, body: Sequence[Statement]) -> None:
        scope, module = self._scope, self._module
        scope.start_module()
        scope.cursor.foreign = None
        scope.cursor.forget()
        scope.steps += ALLOWANCE * len(body)
        self._interpreter.printout.closing = False
        if self._schema is None:
            for fault in (statement for statement in syntax.walk(body) if isinstance(statement, Fault)):
                matters = fault.diagnostic.code == "syntax" and not fault.in_record
                scope.findings.add(fault.diagnostic if matters else demoted(fault.diagnostic))
            scope.findings = Findings()
        else:
            scope.findings.add(*(module.faults if body is module.body else syntax.faults(body)))

    def _memory(self, schema: Schema) -> Memory:
        memory = _MEMORIES.get(self._module)
        if memory is None or memory.schema is not schema:
            memory = _MEMORIES[self._module] = Memory(schema)
        return memory

    def _count(self, records: int) -> None:
        self._interpreter.records_read += records
        if self._interpreter.records_read > limits.RECORDS:
            raise LimitError(f"the deck makes more than {limits.RECORDS:,} records", None)

    def _obey(self, statement: Statement) -> None:
        scope, printout = self._scope, self._interpreter.printout
        if isinstance(statement, Assignment):
            if stored := assignments.assign(statement, scope):
                self._interpreter.assigned.add(stored)
        elif isinstance(statement, Fault):
            raise InputError()
        elif isinstance(statement, Command):
            self._command(statement)
        elif isinstance(statement, TextBlock) and (self._schema or statement.file):
            printout.block(statement, scope)
        elif isinstance(statement, Text) and self._schema:
            if statement.verb == "HEAD":
                scope.spend(10)
                self._titles.append(texts.substituted(statement.text, scope, lenient=True).strip())
            else:
                printout.closing = statement.verb == "TXE"
                printout.line(statement.text, scope)

    def _command(self, command: Command) -> None:
        if command.verb == "EXIT_ITERATION":
            self._interpreter.iterating = False
            self._scope.impure = True
        elif command.verb != "PRT":
            _COMMANDS[command.verb](command, self._scope)
        elif self._schema:
            for field in command.fields:
                self._interpreter.printout.variable(field, self._scope)

    def _failed(self, statement: Statement, failure: InputError) -> None:
        """Report the error once, and make unknown whatever the statement would have set."""
        failure.diagnostics = tuple(diagnostic.at(statement.place) for diagnostic in failure.diagnostics)
        if isinstance(failure, LimitError | commands.Stop):
            raise failure
        self._scope.spend(100)
        inner = list(syntax.walk((statement,)))
        self._scope.spend(len(inner))
        diagnostics, unknown = failure.diagnostics, Unknown()
        if isinstance(failure, UnknownError) and (self._schema or failure.unknown.reason):
            unknown = failure.unknown
            if isinstance(statement, Assignment):
                diagnostics = ()
            elif not any(isinstance(part, Row | End) for part in inner):
                diagnostics = tuple(map(demoted, diagnostics))
            else:
                self._complete = False
        elif self._schema is None:
            unknown = Unknown(
                f"it cannot be computed in the skipped PROG {self._module.name} ({statement.place})"
            )
        else:
            self._complete = False
        if id(statement) not in self._reported:
            self._reported.add(id(statement))
            self._scope.findings.add(*diagnostics)
            lines = (part.place.source for part in inner if isinstance(part, Row | Fault))
            self._lost.update(word[:NAME_LENGTH] for line in lines for word in _WORD.findall(line.upper()))
        for assignment in syntax.assignments((statement,)):
            self._scope.local[assignment.name] = unknown
            if assignment.verb == "STO":
                self._scope.stored[assignment.name] = unknown
                self._interpreter.assigned.add(assignment.name)
        if isinstance(statement, Command) and statement.verb == "RCL":
            self._scope.local[statement.fields[0].text[1:].partition("(")[0].upper()] = unknown


_COMMANDS: Mapping[str, Callable[[Command, Scope], None]] = {
    "DEL": assignments.delete,
    "RCL": assignments.recall,
    "DBG": commands.debug,
    "@KEY": commands.select_key,
    "@CDB": commands.select_database,
}
