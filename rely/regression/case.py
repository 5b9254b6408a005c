"""One deck of a regression run."""

import time
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal

from rely.deck.options import Options
from rely.deck.planning.planner import plan_deck
from rely.diagnostics import Diagnostic, InputError, Place, error, explain
from rely.regression.comparison import Difference, differences
from rely.regression.expectation import Expectation, Tolerance, expectation_of
from rely.regression.expectation_file import expectation_path, read_expectation, write_expectation
from rely.regression.min_beta import require_beta
from rely.regression.probes import probe
from rely.runner import run_without_files

Verdict = Literal["passed", "failed", "error", "written", "unchanged"]


@dataclass(frozen=True)
class Case:
    deck: Path
    verdict: Verdict
    """`error` is bad input, which kept the deck from being compared."""
    differences: tuple[Difference, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    seconds: float = 0.0


def run_case(deck: Path, options: Options, *, update: bool, min_beta: float | None) -> Case:
    started = time.perf_counter()
    try:
        case = _judge(deck, options, update, min_beta)
    except Exception as failure:
        errors = tuple(d.at(Place(str(deck))) for d in explain(failure) if d.severity == "error")
        case = Case(deck, "error" if isinstance(failure, InputError | OSError) else "failed", (), errors)
    return replace(case, seconds=time.perf_counter() - started)


def _judge(deck: Path, options: Options, update: bool, min_beta: float | None) -> Case:
    path = expectation_path(deck)
    old = read_expectation(path) if path.exists() else None
    if old is None and not update:
        message, hint = f"there is no {path.name}", "rely test --update writes it"
        return Case(deck, "failed", (), (error("no-expectation", message, Place(str(deck)), hint),))
    if old:
        seed = old.seed if options.seed is None and old.has_one_seed else options.seed
        options = replace(options, seed=seed, defines={**old.defines, **options.defines})
    new, errors = _run(deck, options, old, min_beta, update)
    found = tuple(differences(old, new)) if old else ()
    if errors or not update:
        return Case(deck, "failed" if found or errors else "passed", found, errors)
    if old and not found and _conditions(old) == _conditions(new):
        return Case(deck, "unchanged")
    write_expectation(path, new)
    return Case(deck, "written", found)


def _conditions(expectation: Expectation) -> object:
    """What an update must store anew even when all figures are within their tolerance."""
    return expectation.seed, expectation.defines, [analysis.warnings for analysis in expectation.analyses]


def _run(
    deck: Path, options: Options, old: Expectation | None, min_beta: float | None, update: bool
) -> tuple[Expectation, tuple[Diagnostic, ...]]:
    options = replace(options, inspect=partial(probe, old.models if old and not update else ()))
    results = require_beta(run_without_files(partial(plan_deck, deck), options), min_beta)
    errors = tuple(d for d in results.all_diagnostics if d.severity == "error")
    return expectation_of(results, options.defines, old.tolerance if old else Tolerance()), errors
