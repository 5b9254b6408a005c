"""What follows a module's last END: a block that lacks its own END, or prose."""

from collections.abc import Sequence
from itertools import pairwise

from rely.cadinp.expressions.parser import NUMBER
from rely.cadinp.records.layout import Columns, lay_out
from rely.cadinp.schema import Kind, RecordSpec, Schema
from rely.cadinp.syntax import (
    Assignment,
    Command,
    Conditional,
    Loop,
    Module,
    Row,
    Statement,
    Text,
    TextBlock,
    walk,
)
from rely.diagnostics import Findings, InputError, note, warning


def statements_to_run(module: Module, schema: Schema | None, findings: Findings) -> Sequence[Statement]:
    """Prose is passed over with a note; a line in it that looks like input gets a warning."""
    tail = module.tail
    if not tail:
        return module.body
    first = next((statement for statement in tail if not isinstance(statement, Text | TextBlock)), None)
    if not module.closed and (first is None or _is_input(first, schema)):
        return (*module.body, *tail)
    end = "END END, which ends the module" if module.closed else "the last END"
    suspects = [
        s for s in walk(tail) if isinstance(s, Assignment) or _spec(s, schema) or _sets_an_item(s, schema)
    ]
    if schema is not None:
        findings.add(note("ignored-input", f"the text after {end} is not read", tail[0].place))
    for statement in suspects[:10]:
        hint = "if it is input, move it before the END"
        findings.add(
            warning("ignored-input", f"this line is not read: it follows {end}", statement.place, hint)
        )
    return module.body


def _spec(statement: Statement, schema: Schema | None) -> RecordSpec | None:
    if schema is None or not isinstance(statement, Row):
        return None
    word = statement.fields[0].text.upper()
    spec = schema.find(word)
    return spec if spec and word in (spec.name, *spec.aliases) else None


def _sets_an_item(statement: Statement, schema: Schema | None) -> bool:
    """As a record with a misspelt name does."""
    if schema is None or not isinstance(statement, Row):
        return False
    named = {a.text.upper() for a, b in pairwise(statement.fields) if NUMBER.fullmatch(b.text)}
    return bool(named) and any(item.name in named for spec in schema.records.values() for item in spec.items)


def _is_input(statement: Statement, schema: Schema | None) -> bool:
    if isinstance(statement, Assignment | Command | Loop | Conditional):
        return True
    spec = _spec(statement, schema)
    if spec is None or not isinstance(statement, Row):
        return False
    if any(NUMBER.fullmatch(field.text) for field in statement.fields[1:3]):
        return True
    try:
        layout = lay_out(Columns(spec), statement.fields[1:])
    except InputError:
        return False
    choices = ((item, field.text.upper()) for item, field in layout.fields if item.kind is Kind.CHOICE)
    return all(any(word[:4] == choice[:4] for choice in item.choices) for item, word in choices)
