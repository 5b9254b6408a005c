"""`rely run`."""

import sys
from argparse import Namespace
from contextlib import ExitStack, closing

from rely.cli import status
from rely.deck.executor import Interrupted, execute
from rely.deck.options import Options
from rely.deck.planner import plan_deck
from rely.observer import Observer, Observers
from rely.report.mti import Monitor
from rely.report.pti import pti_text
from rely.report.rti import rti_text
from rely.report.terminal import print_diagnostics, print_results
from rely.store.database import Store


def main(arguments: Namespace) -> int:
    options = Options(
        out=arguments.out,
        seed=arguments.seed,
        defines=dict(arguments.defines),
        jobs=arguments.jobs,
        resume=arguments.resume,
        scheduler=arguments.scheduler,
        sofistik=arguments.sofistik,
        trust=arguments.trust,
    )
    plan = plan_deck(arguments.deck, options)
    workspace = plan.context.workspace
    files = {
        s: workspace.claim(workspace.out / f"{arguments.deck.stem}.{s}") for s in ("RTI", "MTI", "PTI", "rdb")
    }
    workspace.out.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        store = stack.enter_context(closing(Store(files["rdb"])))
        observers: list[Observer] = [Monitor(stack.enter_context(files["MTI"].open("w", encoding="utf-8")))]
        if sys.stderr.isatty() and not arguments.quiet:
            from rely.report.progress import ProgressBar

            observers.append(bar := ProgressBar())
            stack.enter_context(bar.display)
        try:
            results = execute(plan, store, Observers(*observers), files["rdb"].with_suffix(".runs"))
            outcome = status.FAILED if any(a.status == "failed" for a in results.analyses) else status.DONE
        except Interrupted as interruption:
            results, outcome = interruption.results, status.INTERRUPTED
    document = pti_text(results)
    files["PTI"].write_text(document, encoding="utf-8")
    files["RTI"].write_text(rti_text(results, plan.settings.npri), encoding="utf-8")
    messages = [*results.diagnostics, *(d for analysis in results.analyses for d in analysis.diagnostics)]
    print_diagnostics(d for d in dict.fromkeys(messages) if d.severity != "note" or not arguments.quiet)
    if arguments.json:
        sys.stdout.write(document)
    elif not arguments.quiet:
        print_results(results)
    return outcome
