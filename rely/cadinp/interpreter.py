"""Runs the modules of a program, and yields their records as they are read."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import groupby

from rely.cadinp import limits
from rely.cadinp.database import Database
from rely.cadinp.limits import LimitError
from rely.cadinp.module_run import ALLOWANCE, ModuleRun
from rely.cadinp.numbers import magnitude
from rely.cadinp.printout import Printout
from rely.cadinp.record import Block, Record
from rely.cadinp.schema import Schema
from rely.cadinp.syntax import (
    Apply,
    Module,
    Program,
)
from rely.cadinp.unknown import Unknown
from rely.cadinp.variables import Recall, Scope, Variable, as_variable
from rely.diagnostics import Findings, error

_APPLY_DEPTH = 8


class Interpreter:
    """One pass over a program. Stored variables and printed text last from module to module.

    Errors go to `findings`, and the reading goes on; a LimitError or a DBG# -2 is raised.
    """

    def __init__(
        self,
        findings: Findings,
        stored: Mapping[str, float | Iterable[float] | Variable] | None = None,
        database: Database | None = None,
        recall: Recall | None = None,
    ) -> None:
        self.findings = findings
        self.stored = {name.upper(): as_variable(value) for name, value in (stored or {}).items()}
        self.assigned: set[str] = set()
        """The names that STO has set."""
        self.printout = Printout()
        self.scope = Scope(findings, self.stored, recall)
        self.database = database
        self.records_read = 0
        self.iterating = False

    @property
    def database(self) -> Database | None:
        return self.scope.cursor.database

    @database.setter
    def database(self, database: Database | None) -> None:
        self.scope.cursor.database = database

    @property
    def reads(self) -> set[str]:
        """The stored variables that the latest module has looked for."""
        return self.scope.reads

    @property
    def impure(self) -> bool:
        """Whether the latest module used @, RANDOM, RCL, DEL or a text file."""
        return self.scope.impure

    @contextmanager
    def reporting_to(self, findings: Findings) -> Iterator[None]:
        usual = self.findings
        self.findings = self.scope.findings = findings
        try:
            yield
        finally:
            self.findings = self.scope.findings = usual

    def numbers(self, name: str) -> list[float] | None:
        """A stored array, unless it is missing, a text or has gaps."""
        variable = self.stored.get(name.upper())
        if not isinstance(variable, list) or None in variable:
            return None
        return [magnitude(element) for element in variable if element is not None]

    def number(self, name: str) -> float | None:
        """A stored number; of an array, the first."""
        variable = self.stored.get(name.upper())
        first = variable[0] if isinstance(variable, list) and variable else None
        return None if first is None else magnitude(first)

    def modules(self, program: Program, depth: int = 0) -> Iterator[Module]:
        """In the order in which they run. Each must be run or skipped before the next is asked for."""
        for repeated, group in groupby(
            program.parts, lambda part: isinstance(part, Module) and bool(part.iterations)
        ):
            parts = list(group)
            if repeated:
                yield from self._iterated([part for part in parts if isinstance(part, Module)])
                continue
            for part in parts:
                if isinstance(part, Module):
                    yield part
                else:
                    yield from self.modules(self._applied(part, depth), depth + 1)

    def _iterated(self, group: Sequence[Module]) -> Iterator[Module]:
        self.iterating = True
        if (group[0].iterations or 0) > limits.ITERATIONS:
            raise LimitError(f"ITER may ask for {limits.ITERATIONS} passes", group[0].place)
        for _ in range(group[0].iterations or 0):
            self.scope.steps -= sum(ALLOWANCE * len(module.body) for module in group)
            yield from group
            if not self.iterating:
                return

    def _applied(self, apply: Apply, depth: int) -> Program:
        """A file that the deck has written by now."""
        from rely.cadinp.parser import parse

        file = self.printout.files.get(apply.file.lower())
        if depth == _APPLY_DEPTH:
            raise LimitError(f"+APPLY is nested more than {_APPLY_DEPTH} deep", apply.place)
        if file is None:
            reason = (
                f"only the skipped PROG {self.scope.skipped} could"
                if self.scope.skipped
                else "the deck does not"
            )
            self.findings.add(
                error("missing-include", f"there is no '{apply.file}': {reason} write it", apply.place)
            )
            return Program(())
        self.scope.spend(200 * len(file.lines))
        return parse(
            file.text, file.name, workspace=apply.workspace, defines=apply.defines, findings=self.findings
        )

    def records(self, module: Module, schema: Schema) -> Iterator[Record | Block]:
        """Each record as it is read, and at each END the block of them."""
        return ModuleRun(self, module, schema).events()

    def blocks(self, module: Module, schema: Schema) -> Iterator[Block]:
        """The input blocks, one at a time: what follows an END is read only when it is asked for."""
        return (event for event in self.records(module, schema) if isinstance(event, Block))

    def skip(self, module: Module) -> None:
        """Of a module that rely lacks: report its syntax errors, and keep what its STO lines store."""
        self.scope.skipped = module.name
        self.scope.cursor.absent = Unknown(f"PROG {module.name} is skipped")
        for _ in ModuleRun(self, module, None).events():
            pass
