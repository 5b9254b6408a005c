"""The modules of a deck other than RELY: TEMPLATE, those of the frame solver, and those that rely lacks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from rely.cadinp.database import Table
from rely.cadinp.general import TEMPLATE
from rely.cadinp.interpreter import Interpreter
from rely.cadinp.limits import demoted
from rely.cadinp.record import Block
from rely.cadinp.schema import Schema
from rely.cadinp.syntax import Apply, Assignment, Command, Module, Program, walk
from rely.cadinp.unknown import CODE, Unknown, UnknownError
from rely.diagnostics import Findings, did_you_mean, error, note

if TYPE_CHECKING:
    from rely.frame.pipeline import FrameModules

Listener = Callable[[Module, Block | None], None]
"""Hears of each module with None as it starts, and then of each of its blocks."""

_FRAME_MODULES = ("AQUA", "SOFIMSHA", "SOFILOAD", "ASE")
"""Named here too, so that a deck without them does not import the solver."""
_BEYOND_THE_SOLVER = ("unsupported", "not-implemented", CODE)


class Neighbours:
    """Runs what it can, and is the database that @KEY reads.

    A project that runs alone is `strict`: what the frame solver lacks is an error. Else such a module is
    skipped, which matters only where one of its results is used.
    """

    def __init__(
        self, program: Program, interpreter: Interpreter, listener: Listener, *, checking: bool
    ) -> None:
        alone = all(module.name != "RELY" for module in program.modules)
        self._interpreter = interpreter
        self._listener = listener
        self._alone = alone
        self._strict = alone and not checking
        self._wanted = alone or any(map(_reads_results, program.parts))
        self._frame: FrameModules | None = None
        self._unknown: Unknown | None = None
        interpreter.database = self

    def table(self, key: str, number: int) -> Table | None:
        return self._results().table(key, number)

    def numbers(self, key: str) -> Sequence[int]:
        return self._results().numbers(key)

    def run(self, module: Module) -> None:
        if module.name == TEMPLATE.module:
            for _ in self._blocks(module, TEMPLATE):
                pass
        elif module.name not in _FRAME_MODULES:
            self._skip(module, "rely does not implement it")
        elif not self._wanted:
            self._skip(module, "the deck reads none of its results")
        elif self._unknown:
            self._skip(module, f"it may build on what comes before it, and {self._unknown.reason}")
        elif self._strict:
            self._solve(module)
        else:
            self._attempt(module)

    def _results(self) -> FrameModules:
        if self._unknown:
            raise UnknownError("@KEY", self._unknown)
        from rely.frame.pipeline import FrameModules

        self._frame = self._frame or FrameModules()
        return self._frame

    def _blocks(self, module: Module, schema: Schema) -> Iterator[Block]:
        for block in self._interpreter.blocks(module, schema):
            self._listener(module, block)
            yield block

    def _solve(self, module: Module) -> None:
        from rely.frame.records import SCHEMAS

        self._results().feed(module, self._blocks(module, SCHEMAS[module.name]), self._interpreter.findings)

    def _attempt(self, module: Module) -> None:
        interpreter, found = self._interpreter, Findings()
        before = dict(interpreter.stored)
        with interpreter.reporting_to(found):
            self._solve(module)
        obstacles = [d for d in found if d.severity == "error" and d.code in _BEYOND_THE_SOLVER]
        if not obstacles:
            interpreter.findings.add(*found)
            if self._frame:
                self._frame.report_to(interpreter.findings)
            return
        interpreter.stored.clear()
        interpreter.stored.update(before)
        if self._alone:
            interpreter.findings.add(demoted(obstacles[0]))
        self._skip(module, obstacles[0].message)

    def _skip(self, module: Module, reason: str) -> None:
        message = f"PROG {module.name} is skipped: {reason}"
        remark = note("skipped-module", message, module.place)
        if self._wanted and not self._unknown:
            from rely.frame.records import OUTPUT_MODULES

            if module.name not in OUTPUT_MODULES:
                self._unknown = Unknown(f"PROG {module.name} is skipped")
                if self._alone and module.name not in _FRAME_MODULES:
                    message = f"rely does not implement PROG {module.name}, so it cannot run this project"
                    runs = f"it runs RELY, TEMPLATE, {', '.join(_FRAME_MODULES)}"
                    remark = error("not-implemented", message, module.place, runs)
                    remark = remark if self._strict else demoted(remark)
        if module.name not in _FRAME_MODULES and (hint := did_you_mean(module.name, ["RELY"])):
            remark = replace(remark if remark.severity == "error" else demoted(remark), hint=hint)
        self._interpreter.findings.add(remark)
        self._interpreter.skip(module)


def _reads_results(part: Module | Apply) -> bool:
    if isinstance(part, Apply):
        return True
    return any(
        (isinstance(statement, Command) and statement.verb == "@KEY")
        or (isinstance(statement, Assignment) and any("KWL(" in f.text.upper() for f in statement.values))
        for statement in walk((*part.body, *part.tail))
    )
