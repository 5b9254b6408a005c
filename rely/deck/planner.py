"""Reads a deck and finds every error in it, without evaluating a model."""

from pathlib import Path

from rely.cadinp.interpreter import Interpreter
from rely.cadinp.parser import parse
from rely.cadinp.source import read_text
from rely.deck.options import Context, Options
from rely.deck.plan import Plan
from rely.deck.records.table import RELY
from rely.deck.steps import ModulePlanner
from rely.diagnostics import Findings, Place, error, note
from rely.workspace import Workspace


def plan_deck(path: Path, options: Options, text: str | None = None) -> Plan:
    """Plan the deck at `path`, or `text` as if it stood there. An InputError carries all messages."""
    source = read_text(path) if text is None else text
    findings = Findings()
    workspace = Workspace(path.parent, options.out, trusted=options.trust)
    workspace.protect(path)
    context = Context(options, workspace, findings)
    program = parse(source, str(path), workspace=workspace, defines=options.defines, findings=findings)
    interpreter = Interpreter(findings)
    planners = []
    for module in program.modules:
        if module.name == RELY.module:
            planners.append(ModulePlanner(module, context))
            for block in interpreter.blocks(module, RELY):
                planners[-1].add(block)
        else:
            findings.add(note("skipped-module", f"PROG {module.name} is skipped", module.place))
    steps = tuple(step for planner in planners for step in planner.steps)
    if not steps and not findings.errors:
        hint = "a PROG RELY block needs a record such as FORM or MC"
        findings.add(error("no-analysis", "the deck has no analysis", Place(str(path)), hint))
    findings.raise_errors()
    titles = tuple(title for planner in planners for title in planner.titles if title)
    printed = tuple(interpreter.text_before), tuple(interpreter.text_after)
    return Plan(str(path), source, context, steps, planners[-1].settings, titles, *printed)
