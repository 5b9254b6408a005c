"""KRIG."""

from collections.abc import Iterator

from rely.deck.options import Context
from rely.deck.plan import Step
from rely.deck.run import Run
from rely.deck.sampling.outcomes import outcome_result
from rely.methods.automatic.learning import Goal
from rely.methods.automatic.strategy import active_kriging
from rely.results import Analysis


def check(step: Step, context: Context) -> None:
    record = step.record
    if record.given("NINI") and record.integer("NINI") > record.integer("CMAX"):
        message = (
            f"the first design has {record.integer('NINI')} points, and CMAX is {record.integer('CMAX')}"
        )
        raise record.error("NINI", "too-few-calls", message, "lower NINI or raise CMAX")


def run(run: Run) -> Iterator[Analysis]:
    record, g = run.record, run.limit_state()
    goal = Goal(
        cov=record.number("COV"),
        gap=record.number("EPSB") if record.given("EPSB") else None,
        batch=record.integer("NBAT"),
        first=record.integer("NINI") if record.given("NINI") else None,
    )
    calls = record.integer("CMAX")
    outcome = active_kriging(g, calls=calls, goal=goal, rng=run.rng(), physical=run.problem.joint.to_x)
    yield outcome_result(run, g, outcome, calls)
