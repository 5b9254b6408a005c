"""What can be told of a project without running it."""

import re
from collections.abc import Collection, Iterator

from rely.cadinp import syntax
from rely.cadinp.general import TEMPLATE
from rely.cadinp.syntax import Field, Module, Program, Row, TextBlock
from rely.diagnostics import Findings, error, note, warning
from rely.frame.records import OUTPUT_MODULES, SCHEMAS

_STO = re.compile(r"STO#(\w+)", re.IGNORECASE)


def survey(module: Module, findings: Findings, input_names: Collection[str] = ()) -> None:
    """Report syntax errors, modules and records that rely lacks, and overwritten random variables."""
    if module.name in OUTPUT_MODULES or module.name == "RELY":
        findings.add(note("skipped-module", f"PROG {module.name} of the project is skipped", module.place))
        return
    if module.name not in SCHEMAS and module.name != TEMPLATE.module:
        hint = f"rely runs {', '.join(SCHEMAS)} and TEMPLATE; for others, use --sofistik or an outside solver"
        findings.add(error("not-implemented", f"PROG {module.name} is not implemented", module.place, hint))
        return
    findings.add(*module.faults)
    lacking = SCHEMAS[module.name].unsupported if module.name in SCHEMAS else frozenset()
    for statement in module.body:
        if isinstance(statement, Row) and (name := statement.fields[0].text.upper())[:4] in lacking:
            lacking -= {name[:4]}
            message = f"the record {name} of {module.name} is not implemented"
            findings.add(error("not-implemented", message, statement.place))
    for assignment in syntax.assignments(module.body):
        name = assignment.name
        if name in input_names and assignment.values and not _names(assignment.values, name):
            message = (
                f"{assignment.verb} replaces the random variable {name}, which has no effect from here on"
            )
            hint = "give values for a run of the project alone inside #IF, and switch them on with -D"
            findings.add(warning("input-overwritten", message, assignment.place, hint))


def stored_names(program: Program) -> frozenset[str]:
    """With those in text that the project writes and then applies."""
    names: set[str] = set()
    for module in program.modules:
        body = module.body + module.tail
        names.update(assignment.name for assignment in syntax.assignments(body) if assignment.verb == "STO")
        for statement in syntax.walk(body):
            if isinstance(statement, TextBlock) and statement.file:
                names.update(name.upper() for line in statement.lines for name in _STO.findall(line.text))
    return frozenset(names)


def mentioned(program: Program, names: Collection[str]) -> frozenset[str]:
    """The names that the text may use. One that only stands within a longer word counts too."""
    text = " ".join(field.text for module in program.modules for field in _fields(module.body + module.tail))
    text = text.upper()
    return frozenset(name for name in names if name in text)


def _names(node: object, name: str) -> bool:
    return any(name in field.text.upper() for field in _fields(node))


def _fields(node: object) -> Iterator[Field]:
    if isinstance(node, Field):
        yield node
    elif isinstance(node, tuple):
        for part in node:
            yield from _fields(part)
