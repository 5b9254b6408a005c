"""RESP."""

import re

from rely.cadinp.formula import Columns
from rely.cadinp.record import Record
from rely.deck.idle_items import note_idle
from rely.deck.options import Context
from rely.deck.solvers.files import name_in_run
from rely.models.outside.responses import ResponseRule


def response_rule(record: Record, standard_output: str, columns: Columns, context: Context) -> ResponseRule:
    name = record.text("NAME")
    if name in columns:
        raise record.error(
            "NAME", "duplicate", f"{name} is a variable already", "give the response another name"
        )
    for item in ("COL", "OCC", *(() if "FIND" in record else ("ROW", "TO"))):
        if item in record and record.integer(item) == 0:
            raise record.error(item, "out-of-range", f"{item} counts from 1, or from -1 at the end")
    for item in ("FIND", "REGX", "SEP"):
        if item in record and not record.text(item):
            raise record.error(item, "out-of-range", f"{item} is empty")
    idle = {} if "FIND" in record else {"OCC": "without FIND"}
    if "REGX" in record:
        _check_pattern(record)
        idle |= dict.fromkeys(("COL", "SEP"), "with REGX")
    elif record.text("PICK") == "FRST":
        idle["TO"] = "without PICK or REGX"
    note_idle(record, idle, context)

    def text(item: str) -> str | None:
        return record.text(item) if item in record else None

    def integer(item: str) -> int | None:
        return record.integer(item) if item in record else None

    return ResponseRule(
        name,
        file=name_in_run(record, "FILE") if "FILE" in record else standard_output,
        find=text("FIND"),
        row=integer("ROW"),
        column=integer("COL"),
        pattern=text("REGX"),
        pick=record.text("PICK"),
        last_row=integer("TO"),
        occurrence=integer("OCC"),
        separator="\t" if text("SEP") == r"\t" else text("SEP"),
        place=record.place,
    )


def _check_pattern(record: Record) -> None:
    try:
        groups = re.compile(record.text("REGX")).groups
    except (re.error, RecursionError, OverflowError) as failure:
        raise record.error("REGX", "bad-pattern", f"this is no regular expression: {failure}") from None
    # Inner groups, as in (\d+(\.\d*)?), do no harm; but of two side by side, either might be meant.
    if groups > 1 and not _has_one_outer_group(record.text("REGX")):
        hint = "put the number alone in (...), and write the other groups as (?:...)"
        raise record.error("REGX", "bad-pattern", f"the regular expression has {groups} groups", hint)


def _has_one_outer_group(pattern: str) -> bool:
    capturing: list[bool] = []
    outer = 0
    for token in re.findall(r"\\.|\[\^?\]?(?:\\.|[^\]])*\]|\((?:\?P<|\?)?|\)", pattern):
        if token.startswith("("):
            outer += token != "(?" and not any(capturing)
            capturing.append(token != "(?")
        elif token == ")" and capturing:
            capturing.pop()
    return outer == 1
