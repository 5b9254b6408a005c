"""Paths and the catalogue of reference problems, for tests and benchmarks."""

import csv
from pathlib import Path

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
PROBLEMS = ROOT / "tests" / "problems"
SHARED = ROOT.parent / "shared"

with (PROBLEMS / "references.csv").open(encoding="utf-8") as file:
    REFERENCE_PF = {row["name"]: float(row["pf"]) for row in csv.DictReader(file)}


def problem(name, analyses):
    """The text of a reference problem with other records in place of its FORM."""
    return (PROBLEMS / f"{name}.dat").read_text(encoding="utf-8").replace("\nFORM\n", f"\n{analyses}\n")


def standard_normals(count, formula):
    """Records that define u1, u2, ... and a limit state g of them."""
    variables = "".join(f"VAR u{i} NORM P1 0 P2 1\n" for i in range(1, count + 1))
    return f"{variables}FUNC g '={formula}'\n"
