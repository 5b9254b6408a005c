"""Runs the steps of a plan."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from rely.deck.plan import Plan, Step
from rely.deck.run import Run
from rely.deck.seeds import Seeds
from rely.deck.session import Session
from rely.diagnostics import Diagnostic, Place, RelyError, error
from rely.models.model import Resources
from rely.observer import Observer
from rely.results import Analysis, ProblemSummary, Results
from rely.store.database import Store
from rely.version import __version__


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the results that were finished by then."""

    def __init__(self, results: Results) -> None:
        self.results = results


def execute(plan: Plan, store: Store, observer: Observer, scratch: Path | None = None) -> Results:
    """Run every analysis. One that fails does not stop the later ones."""
    seeds = Seeds(plan.context.options, store)
    options = plan.context.options
    resources = Resources(store, scratch, options.jobs, options.resume, options.scheduler)
    problems: list[ProblemSummary] = []
    analyses: list[Analysis] = []

    def results(*diagnostics: Diagnostic) -> Results:
        return Results(
            deck=plan.deck,
            source=plan.source,
            seed=seeds.of(plan.steps[0].settings if plan.steps else plan.settings),
            version=__version__,
            titles=plan.titles,
            problems=tuple(problems),
            analyses=tuple(analyses),
            diagnostics=(*plan.context.findings, *diagnostics),
            text_before=plan.text_before,
            text_after=plan.text_after,
        )

    try:
        for problem, steps in groupby(plan.steps, lambda step: step.problem):
            problems.append(
                ProblemSummary(problem.inputs.variables, problem.model.functions, problem.inputs.tables)
            )
            with problem.model.open(resources) as evaluator:
                session = Session(problem, len(problems) - 1, evaluator, store, plan.context, observer)
                for found in _run_steps(list(steps), session, seeds):
                    analyses += found
    except KeyboardInterrupt:
        message = "the run was interrupted, and the results are incomplete"
        raise Interrupted(results(error("interrupted", message, Place(plan.deck)))) from None
    return results()


def _run_steps(steps: Sequence[Step], session: Session, seeds: Seeds) -> Iterator[list[Analysis]]:
    records = [step.record for step in steps]
    for done, step in enumerate(steps, 1):
        run = Run(step, session, seeds.of(step.settings), records[done:])
        session.observer.begin(f"{step.method.title} of {step.lsf}", monitored=step.settings.imon != "NONE")
        try:
            found = list(step.handler.run(run))
        except RelyError as failure:
            found = [run.result(diagnostics=failure.diagnostics)]
        except MemoryError:
            hint = "lower NSPL or the number of variables"
            found = [
                run.result(diagnostics=[error("out-of-memory", "there is not enough memory", hint=hint)])
            ]
        session.observer.finish(found)
        yield found
