"""Bias, stated CoV and coverage of every sampler over many seeds.

python -m tests.benchmarks.coverage [--seeds 200] [--problems NAME ...] [--only TEXT]
"""

import argparse
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rely.deck.options import Options
from rely.deck.planning.planner import plan_deck
from rely.runner import run_without_files
from tests.support import REFERENCE_PF, problem

EXACT = {**REFERENCE_PF, "beam": 3.34916e-3, "parabola": 3.01631e-3}
"""Two references by quadrature, because even directions are more accurate than the catalogue."""

ONE_REGION = ("beam", "rp8", "correlated")
ANY = ("beam", "parabola", "frame")
CASES = {
    "MC NSPL 3e4": ANY,
    "MC NSPL 3e4 SPLS LHS": ANY,
    "MC NSPL 32768 SPLS SOBL": ANY,
    "MC NSPL 300 SPLS OLH": ("rp53", "rp57", "unsafe"),
    "MC COV 0.1": ANY,
    "IS DSPT COMP": ONE_REGION,
    "IS DSPT COMP COV 0.05": ONE_REGION,
    "MDP;IS DSPT CDB": ("parabola", "frame", "fourbranch"),
    "LS SPNT COMP": ONE_REGION,
    "LS SPNT COMP COV 0.01": ONE_REGION,
    "DS": ANY,
    "DS NSPL 50 DIRS EVEN": ("beam", "parabola", "fourbranch"),
    "DS DIRS EVEN": ("frame", "rp8", "bowl"),
    "ADS": ONE_REGION,
    "ADS MIX YES": ("parabola", "frame", "fourbranch"),
    "SUBS": ("beam", "frame", "rp107"),
    "SUBS NCS -15": ANY,
    "SUBS NCS 0": ANY,
    "SUBS COV 0.1": ANY,
}
"""For each record three problems of the kind that it is meant for. A record before ";" runs once."""


class Figures(NamedTuple):
    """All but the last three are relative to the true Pf."""

    bias: float
    bias_error: float
    """The standard error of the bias."""
    scatter: float
    stated: float
    coverage: float
    warned: float
    calls: float


def repeated(text):
    """The analyses of a deck."""
    return run_without_files(partial(plan_deck, Path("seeds.dat"), text=text), Options(jobs=1)).analyses


def over_seeds(records, seeds):
    """Deck lines that run the last record once for each of so many seeds."""
    *first, last = records.split(";")
    lines = [f"CTRL SEED {seed}\n{last}" for seed in range(101, 101 + seeds)]
    return "\n".join(["CTRL SEED 1", *first, *lines])


def figures(analyses, truth):
    """A run without an estimate counts as 0."""
    ratios = np.array([analysis.pf or 0.0 for analysis in analyses]) / truth
    errors = [analysis.cov * analysis.pf / truth for analysis in analyses if analysis.pf]
    doubts = [{d.code for d in a.diagnostics if d.severity != "note"} - {"contradiction"} for a in analyses]
    return Figures(
        ratios.mean() - 1,
        ratios.std(ddof=1) / len(ratios) ** 0.5,
        ratios.std(ddof=1),
        np.sqrt(np.mean(np.square(errors))) if errors else np.nan,
        np.mean([bool(a.interval) and a.interval[0] <= truth <= a.interval[1] for a in analyses]),
        np.mean([bool(codes) for codes in doubts]),
        np.median([analysis.calls for analysis in analyses]),
    )


def study(name, records, seeds):
    return figures(repeated(problem(name, over_seeds(records, seeds)))[-seeds:], EXACT[name])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--problems", nargs="+", help="instead of each record's own three")
    parser.add_argument("--only", nargs="+", help="these records, instead of all")
    arguments = parser.parse_args()
    print("| Record | Problem | Bias, % | Scatter, % | Stated CoV, % | Coverage | Warned | Calls |")
    print("|---|---|---|---|---|---|---|---|")
    for records in arguments.only or CASES:
        for name in arguments.problems or CASES.get(records, ANY):
            found = study(name, records, arguments.seeds)
            print(
                f"| {records} | {name} | {100 * found.bias:+.2f} ± {100 * found.bias_error:.2f} "
                f"| {100 * found.scatter:.3g} | {100 * found.stated:.3g} | {found.coverage:.1%} "
                f"| {found.warned:.0%} | {found.calls:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
