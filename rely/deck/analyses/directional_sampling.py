"""DS."""

from collections.abc import Iterator

from rely.deck.idle_items import note_idle
from rely.deck.options import Context
from rely.deck.plan import Step
from rely.deck.run import Run
from rely.deck.sampling.shared import check_memory, most_samples, sampler_result, target_of
from rely.methods.sampling.directional import directional_sampling
from rely.results import Analysis


def check(step: Step, context: Context) -> None:
    dimension = step.problem.joint.dimension
    idle = {"GSTP": "in DS: the search along a ray takes no derivative"}
    if dimension == 1:
        idle |= dict.fromkeys(("NSPL", "DIRS"), "with one random variable: both directions are scanned")
    elif step.record.text("DIRS") == "EVEN":
        check_memory(step.record, 4 * dimension, "even directions are laid out all at once")
    note_idle(step.record, idle, context)


def run(run: Run) -> Iterator[Analysis]:
    record, g = run.record, run.limit_state()
    directions = most_samples(record, g, 1e7)
    run.expect(directions * (15 if g.cheap else 9))
    estimate = directional_sampling(
        g,
        directions=directions,
        rng=run.rng(),
        even=record.text("DIRS") == "EVEN",
        tolerance=record.number("EPSC"),
        target=target_of(record),
    )
    yield sampler_result(run, estimate)
