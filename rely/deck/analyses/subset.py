"""SUBS."""

from collections.abc import Iterator
from dataclasses import asdict

from rely.deck.estimates import estimate_result
from rely.deck.run import Run
from rely.methods.sampling.subset import subset_simulation
from rely.results import Analysis, Table


def run(run: Run) -> Iterator[Analysis]:
    record = run.record
    found = subset_simulation(
        run.limit_state(),
        samples=record.integer("NSPL"),
        rng=run.rng(),
        p0=record.number("P0"),
        scale=record.number("LMDA"),
        adapt_every=record.integer("NCS"),
    )
    rows = tuple((number, level.threshold, level.probability) for number, level in enumerate(found.levels, 1))
    yield estimate_result(
        run,
        found.estimate,
        details={"levels": [asdict(level) for level in found.levels]},
        tables=[Table("Levels", ("Level", "Threshold", "Probability"), rows, detail=True)],
    )
