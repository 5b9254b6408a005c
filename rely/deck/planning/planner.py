"""Reads a deck and finds every error in it, without evaluating a model."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rely.cadinp import limits
from rely.cadinp.general import GENERAL
from rely.cadinp.interpreter import Interpreter
from rely.cadinp.parser import parse
from rely.cadinp.source import read_text
from rely.cadinp.syntax import Module, Program
from rely.deck.options import Context, Options
from rely.deck.plan import Plan
from rely.deck.planning.defines import unused_defines
from rely.deck.planning.effects import EarlierRuns, Gatherer
from rely.deck.planning.neighbours import Listener, Neighbours
from rely.deck.planning.slips import Names
from rely.deck.planning.steps import ModulePlanner
from rely.deck.records.table import RELY
from rely.deck.settings import Settings
from rely.diagnostics import Findings, Place, error, note, warning

_NO_PROG = "start it with PROG RELY; a -PROG is switched off"


@contextmanager
def _rare_collections() -> Iterator[None]:
    """A long deck makes millions of lasting objects, which Python would search for garbage many times."""
    usual = gc.get_threshold()
    gc.set_threshold(max(usual[0], 200_000), *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@_rare_collections()
def plan_deck(
    path: Path,
    options: Options,
    text: str | None = None,
    *,
    listener: Listener | None = None,
    checking: bool = False,
) -> Plan:
    """Plan the deck at `path`, or `text` as if it stood there. An InputError carries all messages.

    When only `checking` a project, what the frame solver lacks is a warning.
    """
    source = read_text(path, limits.FILE_BYTES) if text is None else text
    findings, workspace = Findings(), options.workspace(path)
    workspace.protect(path)
    context = Context(options, workspace, findings)
    program = parse(source, str(path), workspace=workspace, defines=options.defines, findings=findings)
    reading = _Reading(path, context, listener or (lambda module, block: None))
    with findings.catching(Place(str(path))):
        reading.read(program, checking)
    steps = tuple(step for planner in reading.planners for step in planner.steps)
    for problem in dict.fromkeys(step.problem for step in steps if checking and not step.problem.model.cheap):
        from rely.deck.solvers.project import rehearse

        rehearse(problem, findings)
    if not steps and not findings.errors and (reading.planners or not program.parts):
        hint = "a PROG RELY block needs a record such as FORM or MC"
        place = reading.last_rely or Place(str(path))
        findings.add(
            error("no-analysis", "the deck has no analysis", place, hint if program.parts else _NO_PROG)
        )
    effects, printout = reading.gatherer.effects(), reading.interpreter.printout
    if not reading.planners and any(diagnostic.code == "undefined-variable" for diagnostic in findings):
        message = "if this is a project that takes random variables, check the deck that names it in PROJ"
        findings.add(note("project-alone", message, Place(str(path))))
    findings.raise_errors()
    findings.add(*unused_defines(source, Place(str(path)), context))
    if not steps:
        message = "the deck has no PROG RELY, and so no analysis: it is a project to be run once"
        shows_something = printout.before or printout.after or effects.files or effects.stored
        findings.add((note if shows_something else warning)("no-analysis", message, Place(str(path))))
    settings = reading.planners[-1].settings if reading.planners else Settings.defaults()
    titles = tuple(dict.fromkeys(title for title in reading.titles if title))
    return Plan(
        str(path),
        source,
        context,
        steps,
        settings,
        titles,
        tuple(printout.before),
        tuple(printout.after),
        effects,
    )


class _Reading:
    def __init__(self, path: Path, context: Context, listener: Listener) -> None:
        self.interpreter = Interpreter(context.findings, recall=EarlierRuns(path, context.workspace))
        self.gatherer = Gatherer(self.interpreter, context.workspace, context.findings)
        self.planners: list[ModulePlanner] = []
        self.titles: list[str] = []
        self.last_rely: Place | None = None
        self._context = context
        self._findings = context.findings
        self._listener = listener

    def read(self, program: Program, checking: bool) -> None:
        neighbours = Neighbours(program, self.interpreter, self._listener, checking=checking)
        for module in self.interpreter.modules(program):
            self._listener(module, None)
            if module.name == RELY.module:
                self._rely(module)
            else:
                neighbours.run(module)

    def _rely(self, module: Module) -> None:
        planner, names = ModulePlanner(module, self._context), Names(self._findings)
        self.planners.append(planner)
        self.last_rely = module.place
        errors = self._findings.errors
        for block in self.interpreter.blocks(module, RELY):
            self._listener(module, block)
            self.gatherer.claim_files()
            self.titles += block.titles
            for record in block.records:
                if record.name in GENERAL.records:
                    self._findings.add(
                        note("no-effect", f"{record.name} has no effect in RELY", record.place)
                    )
            own = tuple(record for record in block.records if record.name not in GENERAL.records)
            reviewed = names.review(block._replace(records=own))
            if reviewed.complete or names.has_inputs:
                planner.add(reviewed)
            if self._findings.errors > errors:
                names.report_unknown(block)
            errors = self._findings.errors
