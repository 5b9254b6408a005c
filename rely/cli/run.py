"""`rely run`."""

import sys
from argparse import Namespace
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from rely.cli import status
from rely.cli.options import options_from
from rely.deck.executor import Interrupted
from rely.deck.planning.planner import plan_deck
from rely.diagnostics import InputError, Place, error
from rely.observer import Observer
from rely.regression.min_beta import require_beta
from rely.report.pti import pti_text
from rely.report.terminal import print_diagnostics, print_results
from rely.results import Results, status_of
from rely.runner import Unsaved, run_with_files
from rely.workspace import is_file


def main(arguments: Namespace) -> int:
    _check_deck_name(arguments.deck)
    try:
        results = _run(arguments)
        outcome = _outcome(results)
    except Interrupted as interruption:
        results, outcome = interruption.results, status.INTERRUPTED
    except Unsaved as failure:
        results, outcome = failure.results, status.BAD_INPUT
    print_diagnostics(d for d in results.all_diagnostics if d.severity != "note" or not arguments.quiet)
    if arguments.json:
        sys.stdout.write(pti_text(results))
    elif not arguments.quiet:
        print_results(results)
    return outcome


def _check_deck_name(path: Path) -> None:
    """The slips of a first session, which would otherwise read as a missing or an empty deck."""
    deck, place = Path(f"{path}.dat"), Place(str(path))
    if not is_file(path) and is_file(deck):
        raise InputError(error("unreadable-file", "there is no such deck", place, f"did you mean {deck}?"))
    if path.suffix.upper() == ".PTI":
        hint = f"rely report {path} writes its HTML report"
        raise InputError(error("bad-file", "a .PTI file holds results, and is no deck", place, hint))


def _run(arguments: Namespace) -> Results:
    with ExitStack() as stack:
        observers: list[Observer] = []
        if sys.stderr.isatty() and not arguments.quiet:
            from rely.report.progress import ProgressBar

            observers.append(bar := ProgressBar())
            stack.enter_context(bar.display)
        return run_with_files(
            partial(plan_deck, arguments.deck),
            options_from(arguments),
            *observers,
            html=arguments.html,
            review=partial(require_beta, least=arguments.min_beta),
        )


def _outcome(results: Results) -> int:
    if any(analysis.details.get("bad_input") for analysis in results.analyses):
        return status.BAD_INPUT
    return status.FAILED if status_of(results.all_diagnostics) == "failed" else status.DONE
