"""A project that is parsed once and then run for one set of values after another."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from rely.cadinp import syntax
from rely.cadinp.general import TEMPLATE
from rely.cadinp.interpreter import Interpreter
from rely.cadinp.parser import parse
from rely.cadinp.record import Block
from rely.cadinp.source import read_text
from rely.cadinp.syntax import Module, Program
from rely.cadinp.variables import Variable, copied
from rely.diagnostics import Diagnostic, Findings, InputError, Place
from rely.frame.errors import SAMPLE_CODES, SampleError
from rely.frame.pipeline import FrameModules
from rely.frame.records import SCHEMAS
from rely.frame.survey import mentioned, stored_names, survey
from rely.workspace import Workspace


class _Reading(NamedTuple):
    """The blocks that a module gave, and the stored variables on which they depend."""

    variables: Mapping[str, Variable | None]
    blocks: Sequence[Block]


class Project:
    """Picklable, and reads no file. It keeps what one run can lend the next, so threads must not share it."""

    def __init__(self, program: Program, files: tuple[Path, ...], input_names: Collection[str]) -> None:
        self.program, self.files = program, files
        self.stored = stored_names(program)
        """The names that some STO may set."""
        self.unused_inputs = frozenset(input_names) - mentioned(program, input_names)
        self._start()

    def _start(self) -> None:
        self.database = FrameModules()
        """Holds the results of the latest run."""
        self._readings: dict[Module, _Reading] = {}
        self._remarks: dict[tuple[str, Place | None], Diagnostic] = {}
        self._repeatable = {
            module
            for module in self.program.modules
            if all(assignment.verb == "LET" for assignment in syntax.assignments(module.body + module.tail))
        }

    def __getstate__(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in ("program", "files", "stored", "unused_inputs")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._start()

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """The warnings and notes of all runs so far, one of each kind for each place."""
        return tuple(self._remarks.values())

    def run(self, variables: Mapping[str, float | Sequence[float]]) -> dict[str, float]:
        """The numbers that STO has set; of an array, the first.

        Raises SampleError if other values might do, and InputError for a fault of the deck.
        """
        findings = Findings()
        interpreter = self._interpret(variables, findings, past_errors=False)
        self._conclude(findings)
        numbers = {name: interpreter.number(name) for name in interpreter.assigned}
        return {name: number for name, number in numbers.items() if number is not None}

    def rehearse(self, medians: Mapping[str, float | Sequence[float]]) -> list[Diagnostic]:
        """What all modules have to say. What other values might cure is a warning."""
        findings = Findings()
        with findings.catching():
            self._interpret(medians, findings, past_errors=True)
        return [
            replace(found, severity="warning", message=f"at the medians of the variables, {found.message}")
            if found.severity == "error" and found.code in SAMPLE_CODES
            else found
            for found in findings
        ]

    def _interpret(
        self, variables: Mapping[str, float | Sequence[float]], findings: Findings, *, past_errors: bool
    ) -> Interpreter:
        self.database.restart()
        interpreter = Interpreter(findings, variables, self.database)
        for module in interpreter.modules(self.program):
            if module.name in SCHEMAS:
                self.database.feed(module, self._blocks(interpreter, module), findings)
            elif module.name == TEMPLATE.module:
                for _ in interpreter.blocks(module, TEMPLATE):
                    pass
            else:
                survey(module, findings)
                interpreter.skip(module)
            if findings.errors and not past_errors:
                break
        return interpreter

    def _blocks(self, interpreter: Interpreter, module: Module) -> Iterable[Block]:
        """A module that reads the same values as last time is not read again."""
        reading, stored = self._readings.get(module), interpreter.stored
        if reading and all(stored.get(name) == value for name, value in reading.variables.items()):
            return reading.blocks
        return self._read(interpreter, module)

    def _read(self, interpreter: Interpreter, module: Module) -> Iterator[Block]:
        blocks = []
        for block in interpreter.blocks(module, SCHEMAS[module.name]):
            blocks.append(block)
            yield block
        if module in self._repeatable and not (interpreter.impure or interpreter.findings.errors):
            stored = interpreter.stored
            variables = {name: copied(stored[name]) if name in stored else None for name in interpreter.reads}
            self._readings[module] = _Reading(variables, blocks)

    def _conclude(self, findings: Findings) -> None:
        errors = []
        for diagnostic in findings:
            if diagnostic.severity == "error":
                errors.append(diagnostic)
            else:
                self._remarks.setdefault((diagnostic.code, diagnostic.place), diagnostic)
        if errors:
            # What follows a bad value may be no more than its consequence.
            raise SampleError(errors[0]) if errors[0].code in SAMPLE_CODES else InputError(*errors)


class _RecordingWorkspace(Workspace):
    """Shares all with another workspace, and lists the files that are read through it."""

    def __init__(self, workspace: Workspace) -> None:
        vars(self).update(vars(workspace))
        self.files: dict[Path, None] = {}

    def protect(self, path: Path) -> None:
        super().protect(path)
        self.files[path] = None


def load_project(
    path: Path,
    workspace: Workspace,
    findings: Findings,
    input_names: Collection[str],
    defines: Mapping[str, str],
) -> Project:
    """Parse a project, and report what is wrong with it whatever the values. Nothing is computed."""
    recording, found = _RecordingWorkspace(workspace), Findings()
    recording.protect(path)
    program = parse(read_text(path), str(path), workspace=recording, defines=defines, findings=found)
    for module in program.modules:
        survey(module, found, input_names)
    findings.add(*(diagnostic for diagnostic in found if diagnostic.severity != "error"))
    if found.errors:
        raise InputError(*(diagnostic for diagnostic in found if diagnostic.severity == "error"))
    return Project(program, tuple(recording.files), input_names)
