"""The two methods of this package, and AUTO's choice between a surrogate and the model itself."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from numpy.random import Generator
from threadpoolctl import threadpool_limits

from rely.diagnostics import AnalysisError, error, warning
from rely.methods.automatic.budget import Budget
from rely.methods.automatic.conclusion import conclude
from rely.methods.automatic.direct import sample_directly
from rely.methods.automatic.learning import MOST_AXES, Goal, Learner
from rely.methods.automatic.outcome import Journal, Outcome
from rely.methods.automatic.stand_ins.stand_in import Physical
from rely.methods.limit_state import LimitState

_AMPLE_CALLS = 100_000
_ENOUGH_TO_SAMPLE = 5000
_FEWEST_TO_SAMPLE = 500
_LEEWAY = 1.15


@contextmanager
def _one_thread() -> Iterator[None]:
    """The matrices are small, and idle BLAS threads spin: on a busy machine that costs a factor of 20."""
    with threadpool_limits(limits=1, user_api="blas"):
        yield


@_one_thread()
def active_kriging(
    g: LimitState, *, calls: int, goal: Goal, rng: Generator, physical: Physical | None = None
) -> Outcome:
    """Pf from a kriging model that picks its own points, in at most `calls` calls of g."""
    journal = _journal(g, calls)
    if g.dimension > MOST_AXES:
        message = f"kriging takes up to {MOST_AXES} random variables, and there are {g.dimension}"
        raise AnalysisError(error("too-many-variables", message, hint="use AUTO or SUBS"))
    learner = Learner(journal, goal, physical, rng)
    learner.learn(to_correct=False)
    return _finished(
        conclude(learner, rng, correct=False), journal, goal.cov if goal.gap is None else math.inf
    )


@_one_thread()
def automatic(
    g: LimitState, *, calls: int, goal: Goal, rng: Generator, physical: Physical | None = None
) -> Outcome:
    """Pf to the goal's CoV in at most `calls` calls of g, by whatever suits their cost and number."""
    journal = _journal(g, calls)
    if g.cheap and calls >= _AMPLE_CALLS:
        journal.add("Choice", "calls are cheap and ample, so the model itself is sampled")
        return _finished(sample_directly(journal, goal.cov, rng), journal, goal.cov)
    if g.dimension > MOST_AXES:
        if calls < _FEWEST_TO_SAMPLE:
            message = f"no estimate is possible for {g.dimension} random variables in {calls} model calls"
            raise AnalysisError(error("too-few-calls", message, hint="raise CMAX"))
        journal.add("Choice", "there are too many variables for kriging, so the model itself is sampled")
        return _finished(sample_directly(journal, goal.cov, rng), journal, goal.cov)
    journal.add(
        "Choice", f"calls are {'few' if g.cheap else 'dear'}, so a kriging model stands in for the model"
    )
    return _finished(_learn_first(journal, goal, physical, rng), journal, goal.cov)


def _learn_first(journal: Journal, goal: Goal, physical: Physical | None, rng: Generator) -> Outcome:
    budget, outcome = journal.budget, None
    learner = Learner(journal, goal, physical, rng)
    try:
        learner.learn(to_correct=True)
        outcome = conclude(learner, rng, correct=True)
    except AnalysisError as failure:
        if budget.left < _ENOUGH_TO_SAMPLE or failure.diagnostics[0].code not in (
            "no-estimate",
            "too-few-values",
        ):
            raise
    enough = outcome is not None and _doubt(outcome) <= (False, goal.cov)
    if outcome and (budget.left < _ENOUGH_TO_SAMPLE or (enough and not budget.g.cheap)):
        return outcome
    reason = "calls are cheap, so a second opinion is too" if enough else "the surrogate fell short"
    journal.add("Choice", f"{reason}: the model itself is sampled with the calls that are left")
    sampled = sample_directly(journal, goal.cov, rng)
    return _reconciled(outcome, sampled, journal) if outcome else sampled


def _reconciled(learnt: Outcome, sampled: Outcome, journal: Journal) -> Outcome:
    """The better of two results. If they contradict each other, the lower has most likely missed a region."""
    low, high = sorted((learnt, sampled), key=lambda outcome: outcome.estimate.pf or 0.0)
    if low.estimate.pf and high.estimate.interval[0] <= _LEEWAY * low.estimate.interval[1]:
        best = min(low, high, key=_doubt)
        journal.add("Comparison", "the two agree, and the surer stands", best.estimate.pf, best.estimate.cov)
        return best
    estimate = high.estimate
    if estimate.pf:
        journal.add("Comparison", "the two differ, and the larger Pf stands", estimate.pf, estimate.cov)
    if estimate.pf and not low.estimate.diagnostics:
        message = (
            f"two methods disagree: the other gives Pf = {low.estimate.pf:.3g}, and may have missed a region"
        )
        doubt = warning("methods-disagree", message, hint="raise CMAX")
        return replace(high, estimate=replace(estimate, diagnostics=(*estimate.diagnostics, doubt)))
    return high


def _doubt(outcome: Outcome) -> tuple[bool, float]:
    estimate = outcome.estimate
    return bool(estimate.diagnostics), math.inf if estimate.cov is None else estimate.cov


def _journal(g: LimitState, calls: int) -> Journal:
    if not g.dimension:
        raise AnalysisError(error("no-random-variable", "the limit state has no random variable"))
    return Journal(Budget(g, calls))


def _finished(outcome: Outcome, journal: Journal, target: float) -> Outcome:
    estimate, budget = outcome.estimate, journal.budget
    if estimate.cov is not None and estimate.cov > target:
        message = (
            f"the CoV is {estimate.cov:.3g} after {budget.spent} model calls, short of the target {target:g}"
        )
        doubt = warning("target-missed", message, hint="raise CMAX, or accept a larger COV")
        estimate = replace(estimate, diagnostics=(*estimate.diagnostics, doubt))
    return replace(outcome, estimate=estimate, stages=tuple(journal.stages))
