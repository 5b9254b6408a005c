"""Builds small projects from their records and reads their results."""

from rely.diagnostics import Findings, RelyError
from rely.frame import load_project
from rely.workspace import Workspace

E, G, A, IY, IZ, IT = 2.1e8, 8e7, 0.01, 2e-4, 5e-5, 3e-5
SECTION = f"NORM DIN 1045-1\nMATE 1 E {E / 1e3} G {G / 1e3} GAM 78.5\nSVAL 1 1 A {A} IT {IT} IY {IY} IZ {IZ}"
SIMPLE = "SYST FRAM\nNODE 1 0 FIX PP\nNODE 2 6 FIX PY\nBEAM 1 1 2 DIV 6"
CANTILEVER = "SYST FRAM\nNODE 1 0 FIX F\nNODE 2 6\nBEAM 1 1 2 DIV 6"


def deck(mesh=SIMPLE, loads="BEAM 1 PA 10", *, aqua=SECTION, ase="LC ALL", template=""):
    parts = {"AQUA": aqua, "SOFIMSHA": mesh, "SOFILOAD": f"LC 1 {loads}", "ASE": ase, "TEMPLATE": template}
    if not loads.startswith(("FAC", "DL", "TYPE")):
        parts["SOFILOAD"] = f"LC 1\n{loads}"
    return "".join(f"+PROG {name}\n{records}\nEND\n" for name, records in parts.items() if records)


def load(folder, text, names=()):
    path = folder / "model.dat"
    path.write_text(text, encoding="utf-8")
    return load_project(path, Workspace(folder), Findings(), names, {})


class Solved:
    def __init__(self, folder, text):
        self.project = load(folder, text)
        self.stored = self.project.run({})

    @property
    def codes(self):
        return [diagnostic.code for diagnostic in self.project.diagnostics]

    def rows(self, key, number, case=1):
        table = self.project.database.table(key, case)
        return [dict(zip(table.items, row, strict=True)) for row in table.rows if row[0] == number]

    def node(self, number, case=1):
        return self.rows("N_DISP", number, case)[0]

    def beam(self, number, item, case=1):
        """The item at each station."""
        return [row[item] for row in self.rows("BEAM_FOR", number, case)]


def failure_of(folder, text):
    try:
        Solved(folder, text)
    except RelyError as failure:
        return failure
    raise AssertionError("the project ran without an error")
