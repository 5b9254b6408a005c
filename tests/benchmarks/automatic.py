"""AUTO on problems with known answers, beside OpenTURNS. Prints a Markdown table.

python -m tests.benchmarks.automatic [--catalogue shared|hard] [--seeds 10] [--methods ...] [--problems ...]
"""

import argparse
import importlib.util
import statistics
import sys
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rely.deck.options import Options
from rely.deck.planning.planner import plan_deck
from rely.runner import run_without_files
from tests.benchmarks.peers import PEERS
from tests.hard_problems import HARD
from tests.support import REFERENCE_PF, problem

RECORDS = ("AUTO COV 0.02", "AUTO CMAX 500")


class Trial(NamedTuple):
    ratio: float | None
    """Of the result to the reference: None without a result, and 1 where rightly there is none."""
    calls: int
    seconds: float
    ok: bool
    """Whether the result came without a warning."""

    @property
    def close(self):
        return self.ratio is not None and abs(self.ratio - 1) <= 0.1

    @property
    def misleads(self):
        return self.ok and not (self.ratio is not None and 0.5 < self.ratio < 2)


def deck_of(name, record):
    return (
        problem(name, record)
        if name in REFERENCE_PF
        else f"PROG RELY\n{HARD[name].definitions}{record}\nEND\n"
    )


def reference_of(name):
    return REFERENCE_PF[name] if name in REFERENCE_PF else HARD[name].pf


def analyse(name, record, seed):
    planner = partial(plan_deck, Path(f"{name}.dat"), text=deck_of(name, record))
    return run_without_files(planner, Options(seed=seed, jobs=1)).analyses[0]


def trial(name, method, seed):
    start = time.process_time()
    if method in PEERS:
        pf, calls = PEERS[method](deck_of(name, "FORM"), seed)
        ok = pf is not None
    else:
        analysis = analyse(name, method, seed)
        pf, calls, ok = analysis.pf, analysis.calls, analysis.status == "ok"
    reference = reference_of(name)
    ratio = (None if pf else 1.0) if reference is None else pf and pf / reference
    return Trial(ratio, calls, time.process_time() - start, ok)


def cell(trials):
    """The worst error, the median of the calls, and how many runs warned."""
    ratios = [t.ratio for t in trials]
    if None in ratios:
        error = "none"
    else:
        worst = max(ratios, key=lambda ratio: max(ratio, 1 / ratio))
        error = f"{100 * (worst - 1):+.0f} %" if 0.5 < worst < 2 else f"×{worst:.2g}"
    warned = sum(not t.ok and t.ratio is not None for t in trials)
    calls = round(statistics.median(t.calls for t in trials))
    return f"{error}, {calls:,}" + (f" ({warned}w)" if warned else "")


def summary(by_problem):
    trials = [t for seeds in by_problem for t in seeds]
    by_seed = [sum(t.close for t in problems) for problems in zip(*by_problem, strict=True)]
    always = sum(all(t.close for t in seeds) for seeds in by_problem)
    return {
        "Within 10 % on every seed": f"{always} of {len(by_problem)}",
        "Within 10 %, worst seed": f"{min(by_seed)} of {len(by_problem)}",
        "Off by 2 without a warning": f"{sum(t.misleads for t in trials)} of {len(trials)} runs",
        "Median calls": f"{round(statistics.median(t.calls for t in trials)):,}",
        "Longest CPU time": f"{max(t.seconds for t in trials):.1f} s",
    }


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def main(words=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--catalogue", choices=("shared", "hard"), default="shared")
    parser.add_argument("--problems", nargs="+", choices=[*REFERENCE_PF, *HARD], metavar="NAME")
    parser.add_argument("--methods", nargs="+", default=[*RECORDS, *PEERS], help="records or peers")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=11, help="seed 8 would be a fresh one")
    options = parser.parse_args(words)
    methods, seeds = options.methods, range(options.first_seed, options.first_seed + options.seeds)
    if set(methods) & set(PEERS) and not importlib.util.find_spec("openturns"):
        print("OpenTURNS is left out: pip install 'rely-cadinp[bench]'", file=sys.stderr)
        methods = [method for method in methods if method not in PEERS]
    row("Problem", "Pf", *methods)
    row(*["---"] * (2 + len(methods)))
    results = {method: [] for method in methods}
    for name in options.problems or (REFERENCE_PF if options.catalogue == "shared" else HARD):
        for method in methods:
            results[method].append([trial(name, method, seed) for seed in seeds])
        row(name, f"{reference_of(name) or 0:.2e}", *(cell(results[method][-1]) for method in methods))
    summaries = [summary(results[method]) for method in methods]
    for label in summaries[0]:
        row(f"**{label}**", "", *(figures[label] for figures in summaries))


if __name__ == "__main__":
    main()
