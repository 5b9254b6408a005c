"""AUTO."""

from collections.abc import Iterator

from rely.deck.run import Run
from rely.deck.sampling.outcomes import outcome_result
from rely.methods.automatic.learning import Goal
from rely.methods.automatic.strategy import automatic
from rely.results import Analysis

_FORMULA_CALLS = 20_000_000
_FORMULA_VALUES = 400_000_000
"""Calls times variables: this bounds the time of a hopeless case."""
_SOLVER_CALLS = 1000


def run(run: Run) -> Iterator[Analysis]:
    record, g = run.record, run.limit_state()
    if record.given("CMAX"):
        calls = record.integer("CMAX")
    elif g.cheap:
        calls = max(min(_FORMULA_CALLS, _FORMULA_VALUES // max(g.dimension, 1)), 200_000)
    else:
        calls = _SOLVER_CALLS
    goal = Goal(cov=record.number("COV"), batch=record.integer("NBAT"))
    outcome = automatic(g, calls=calls, goal=goal, rng=run.rng(), physical=run.problem.joint.to_x)
    yield outcome_result(run, g, outcome, calls)
