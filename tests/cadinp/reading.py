"""Reads a deck with a small module of the tests' own."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from rely.cadinp.interpreter import Interpreter
from rely.cadinp.parser import parse
from rely.cadinp.schema import Choice, Item, Kind, RecordSpec, Schema
from rely.diagnostics import Findings
from rely.workspace import Workspace

KINDS = {name: Choice("") for name in ("NORMAL", "GUMBMAX", "GUMBMIN", "STUD", "STUDG", "A")}
SCHEMA = Schema(
    "DEMO",
    [
        RecordSpec(
            "REC", "", (*(Item(name, Kind.NUMBER, "") for name in "ABC"), Item("D", Kind.NUMBER, "", 9))
        ),
        RecordSpec(
            "NODE",
            "",
            (
                Item("NO", Kind.INTEGER, "", required=True, aliases=("NR",)),
                *(Item(name, Kind.NUMBER, "", measured=True) for name in "XY"),
                Item("FIX", Kind.NAME, "", attracts=True),
            ),
            aliases=("KNOT",),
        ),
        RecordSpec(
            "WORD",
            "",
            (
                Item("NAME", Kind.NAME, ""),
                Item("KIND", Kind.CHOICE, "", choices=KINDS),
                Item("TITL", Kind.TEXT, ""),
                Item("ANY", Kind.NUMBER_OR_TEXT, ""),
                Item("A", Kind.NUMBERS, ""),
                Item("FILE", Kind.TEXT, ""),
            ),
        ),
        RecordSpec("FUNC", "", (Item("EXPR", Kind.FORMULA, ""),)),
        RecordSpec("ACT", "", (), free=True),
    ],
    unsupported=["QUAD"],
)


class Reading(NamedTuple):
    blocks: list
    diagnostics: list
    interpreter: Interpreter

    @property
    def records(self):
        return [record for block in self.blocks for record in block.records]

    @property
    def codes(self):
        return [diagnostic.code for diagnostic in self.diagnostics]


def read(text, folder=Path("nowhere"), defines=None, trusted=False, **arguments):
    """With or without a PROG line; modules other than DEMO are skipped."""
    deck = text if "PROG " in text.upper() else f"PROG DEMO\n{text}\nEND"
    findings, blocks = Findings(), []
    interpreter = Interpreter(findings, **arguments)
    with findings.catching():
        file, workspace = str(folder / "deck.dat"), Workspace(folder, trusted=trusted)
        program = parse(deck, file, workspace=workspace, defines=defines or {}, findings=findings)
        for module in interpreter.modules(program):
            if module.name == "DEMO":
                blocks += interpreter.blocks(module, SCHEMA)
            else:
                interpreter.skip(module)
    return Reading(blocks, list(findings), interpreter)


def clean(text, **arguments):
    reading = read(text, **arguments)
    assert reading.diagnostics == []
    return reading


def rows(text, **arguments):
    """The values of each record in item order, with None where an item has none."""
    return [tuple(r.values.get(item.name) for item in r.spec.items) for r in clean(text, **arguments).records]


def firsts(text, **arguments):
    return [row[0] for row in rows(text, **arguments)]


def value(expression, before=""):
    return clean(f"{before}\nSTO#result {expression}").interpreter.number("result")


def printed(text, **arguments):
    return clean(text, **arguments).interpreter.printout.before


def formula(expression, before=""):
    return clean(f"{before}\nFUNC '={expression}'").records[0].formula("EXPR")


def vectorised(expression, before="", **inputs):
    columns = {name.upper(): i for i, name in enumerate(inputs)}
    batch = np.array(list(inputs.values()), float).T
    return formula(expression, before).compile(columns).function(batch)


def refusal(text, **arguments):
    """The one error of a deck."""
    (diagnostic,) = [d for d in read(text, **arguments).diagnostics if d.severity == "error"]
    return diagnostic


def marked(diagnostic):
    place = diagnostic.place
    return place.source[place.column - 1 :][: place.width]
