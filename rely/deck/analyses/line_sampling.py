"""LS."""

from collections.abc import Iterator

from rely.deck.estimates import estimate_result
from rely.deck.points import starting_points
from rely.deck.run import Run
from rely.diagnostics import AnalysisError, error
from rely.methods.sampling.line_sampling import line_sampling
from rely.results import Analysis


def run(run: Run) -> Iterator[Analysis]:
    record = run.record
    point = starting_points(run, "SPNT")[0]
    if point.alpha is None:
        raise AnalysisError(error("no-direction", "line sampling has no direction", hint="write SPNT COMP"))
    run.expect(3 * record.integer("NSPL"))
    estimate = line_sampling(
        run.limit_state(),
        point.alpha,
        lines=record.integer("NSPL"),
        rng=run.rng(),
        distance=point.beta,
        step=record.number("GSTP"),
        tolerance=record.number("EPSC"),
    )
    yield estimate_result(run, estimate)
