"""Runs the steps of a plan."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from pathlib import Path

from rely.deck.cross_check import CrossCheck
from rely.deck.plan import Plan, Step
from rely.deck.plots import with_section
from rely.deck.problem import Problem
from rely.deck.run import Run
from rely.deck.search.points import clear_earlier_points
from rely.deck.seeds import Seeds
from rely.deck.session import Session
from rely.diagnostics import Diagnostic, InputError, Place, RelyError, error, explain, note
from rely.models.model import Resources
from rely.observer import Observer
from rely.results import Analysis, ProblemSummary, Results
from rely.store.database import Store
from rely.version import __version__

_PLOTTED_ANALYSES = 24


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the results that were finished by then."""

    def __init__(self, results: Results) -> None:
        self.results = results


def execute(plan: Plan, store: Store, observer: Observer, scratch: Path | None = None) -> Results:
    """Run every analysis. One that fails does not stop the later ones."""
    execution = _Execution(plan, store, observer, scratch)
    try:
        for problem, steps in groupby(plan.steps, lambda step: step.problem):
            execution.solve(problem, list(steps))
    except KeyboardInterrupt:
        message = "the run was interrupted, and the results are incomplete"
        raise Interrupted(execution.results(error("interrupted", message, Place(plan.deck)))) from None
    except Exception as failure:
        if not execution.found.analyses:
            raise
        return execution.results(*explain(failure))
    return execution.results()


class _Execution:
    def __init__(self, plan: Plan, store: Store, observer: Observer, scratch: Path | None) -> None:
        options = plan.context.options
        self.found = CrossCheck()
        self._plan = plan
        self._observer = observer
        self._seeds = Seeds(options, store)
        self._resources = Resources(store, scratch, options.jobs, options.resume, options.scheduler)
        self._problems: list[ProblemSummary] = []
        self._session: Session | None = None
        self._estimates: set[tuple[str, float, float | None]] = set()

    def solve(self, problem: Problem, steps: Sequence[Step]) -> None:
        context, records = self._plan.context, [step.record for step in steps]
        with problem.model.open(self._resources) as evaluator:
            session = Session(
                problem, len(self._problems), evaluator, self._resources.store, context, self._observer
            )
            details = context.options.inspect(session) if context.options.inspect else {}
            inputs = problem.inputs
            self._problems.append(
                ProblemSummary(inputs.variables, problem.model.functions, inputs.tables, details)
            )
            if self._session:
                session.inherit_design(self._session)
            self._session = session
            for done, step in enumerate(steps, 1):
                self._take(Run(step, session, self._seeds.of(step.settings), records[done:]))

    def results(self, *diagnostics: Diagnostic) -> Results:
        plan = self._plan
        return Results(
            deck=plan.deck,
            source=plan.source,
            seed=self._seeds.of(plan.steps[0].settings if plan.steps else plan.settings),
            version=__version__,
            defines=plan.context.options.defines,
            titles=plan.titles,
            problems=tuple(self._problems),
            analyses=tuple(self.found.analyses),
            diagnostics=(*plan.context.findings, *diagnostics),
            text_before=plan.text_before,
            text_after=plan.text_after,
        )

    def _take(self, run: Run) -> None:
        step = run.step
        self._observer.begin(f"{step.method.title} of {step.lsf}", monitored=step.settings.imon != "NONE")
        try:
            clear_earlier_points(run)
            analyses = list(step.handler.run(run))
        except Exception as failure:
            details = {"bad_input": True} if isinstance(failure, InputError) else {}
            analyses = [run.result(diagnostics=explain(failure), details=details)]
        self._observer.finish(analyses)
        self._plan.context.findings.add(*self._notes(run, analyses))
        for analysis in analyses:
            if len(self.found.analyses) < _PLOTTED_ANALYSES and not self._plan.context.options.sandbox:
                with suppress(RelyError):  # a formula may refuse the grid's far corners
                    analysis = with_section(run, analysis)
            comparable = analysis.lsf and (analysis.pf is not None or analysis.interval)
            identity = f"{analysis.lsf} {run.identity(str(analysis.lsf))}" if comparable else None
            self.found.add(analysis, identity, run.record.place)

    def _notes(self, run: Run, analyses: Sequence[Analysis]) -> Iterator[Diagnostic]:
        record, functions = run.record, run.problem.functions
        if len(analyses) != 1 or analyses[0].pf is None or record.name == "RBDO":
            return
        if len(functions) > 1 and not record.given("LSF"):
            message = f"{record.name} analyses {analyses[0].lsf} alone, one of {len(functions)} functions"
            yield note(
                "default-function", message, record.place, "LSF names another; LSF SYSTEM takes them together"
            )
        if analyses[0].cov and (record.name, analyses[0].pf, analyses[0].cov) in self._estimates:
            message = (
                f"this {record.name} draws the same random numbers as an earlier one, and repeats its result"
            )
            hint = "for an independent check, set another CTRL SEED before it"
            yield note("same-random-numbers", message, record.place, hint)
        self._estimates.add((record.name, analyses[0].pf, analyses[0].cov))
