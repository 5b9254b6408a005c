"""Matches LOOP with ENDLOOP, and IF with ELSEIF, ELSE and ENDIF."""

import re
from collections.abc import Iterable, Sequence

from rely.cadinp import limits
from rely.cadinp.limits import LimitError
from rely.cadinp.patterns import pattern
from rely.cadinp.phrases import variable_name
from rely.cadinp.syntax import Branch, Command, Conditional, Fault, Field, Loop, Statement
from rely.cadinp.typography import straightened
from rely.diagnostics import error

_OPENER = {"ENDLOOP": "LOOP", "ELSEIF": "IF", "ELSE": "IF", "ENDIF": "IF"}
_COUNTER = pattern(r"#([A-Z][A-Z0-9_]*|[0-9]+)", re.IGNORECASE)


class _Open:
    """A LOOP or an IF whose end is still to come."""

    def __init__(self, opener: Command, outer: list[Statement]) -> None:
        self.opener = opener
        self.outer = outer
        self.sections: list[tuple[Command, list[Statement]]] = []


def nested(statements: Iterable[Statement]) -> list[Statement]:
    body: list[Statement] = []
    stack: list[_Open] = []
    for statement in statements:
        if not isinstance(statement, Command) or statement.verb not in ("LOOP", "IF", *_OPENER):
            body.append(statement)
            continue
        opener = _OPENER.get(statement.verb)
        if opener is None:
            if len(stack) == limits.NESTING:
                raise LimitError(f"LOOP and IF are nested more than {limits.NESTING} deep", statement.place)
            stack.append(_Open(statement, body))
        elif all(entry.opener.verb != opener for entry in stack):
            body.append(_fault(f"this {statement.verb} has no {opener}", statement))
            continue
        else:
            while stack[-1].opener.verb != opener:
                body = _close(stack.pop(), None)
        if statement.verb.startswith("END"):
            body = _close(stack.pop(), statement)
        else:
            body = []
            stack[-1].sections.append((statement, body))
    while stack:
        body = _close(stack.pop(), None)
    return body


def _close(entry: _Open, closer: Command | None) -> list[Statement]:
    """Add the finished statement to the body round it, and return that."""
    opener, outer = entry.opener, entry.outer
    if closer is None:
        outer.append(_fault(f"this {opener.verb} has no END{opener.verb}", opener))
        outer.extend(statement for _, body in entry.sections for statement in body)
    elif opener.verb == "LOOP":
        outer.append(_loop(opener, entry.sections[0][1], closer))
    else:
        outer.extend(_misuses([command for command, _ in entry.sections], closer))
        branches = (
            Branch(None if head.verb == "ELSE" else _joined(head.fields), tuple(body))
            for head, body in entry.sections
        )
        outer.append(Conditional(tuple(branches), opener.place))
    return outer


def _loop(opener: Command, body: list[Statement], closer: Command) -> Loop:
    fields, counter = opener.fields, None
    # The counter is written without a blank: in `LOOP #n`, n is the number of passes.
    attached = fields and fields[0].line.text[: fields[0].start].upper().endswith("LOOP")
    if attached and (named := _COUNTER.fullmatch(fields[0].text)):
        fields, counter = fields[1:], variable_name(named[1])
    return Loop(counter, _joined(fields), tuple(body), _joined(closer.fields), opener.place)


def _misuses(heads: Sequence[Command], closer: Command) -> Iterable[Fault]:
    for command in (*heads, closer):
        if command.verb in ("IF", "ELSEIF") and not command.fields:
            yield _fault(f"{command.verb} needs a condition", command)
        elif command.verb in ("ELSE", "ENDIF") and command.fields:
            hint = "write ELSEIF as one word, and put ; before a record"
            yield _fault(f"nothing may follow {command.verb}", command, hint)
        elif command.verb == "ELSE" and command is not heads[-1]:
            yield _fault("ELSE must be the last branch", command)


def _joined(fields: Sequence[Field]) -> Field | None:
    """A condition runs to the end of its record, blanks and all."""
    if not fields:
        return None
    first, last = fields[0], fields[-1]
    if first.line is not last.line:
        return first._replace(text=" ".join(field.text for field in fields))
    return first._replace(text=straightened(first.line.text)[first.start : last.start + len(last.text)])


def _fault(message: str, command: Command, hint: str | None = None) -> Fault:
    return Fault(error("syntax", message, command.place, hint), command.place)
