"""SUBS."""

from collections.abc import Iterator
from dataclasses import asdict, astuple

from rely.deck.options import Context
from rely.deck.plan import Step
from rely.deck.run import Run
from rely.deck.sampling.shared import check_memory, sampler_result, target_of
from rely.diagnostics import note, warning
from rely.methods.sampling.subset import subset_simulation, subset_to_target
from rely.results import Analysis, Table

_LEAST_CHAINS = 10
_RUNS_OF_A_SOLVER = 10
_VALUES_OF_A_FORMULA = 3 * 10**7


def check(step: Step, context: Context) -> None:
    record = step.record
    samples, p0, period = record.integer("NSPL"), record.number("P0"), abs(record.integer("NCS"))
    check_memory(record, 3 * step.problem.joint.dimension + 3, "a level's samples are held together")
    chains = min(max(round(samples * p0), 1), samples - 1)
    if chains < _LEAST_CHAINS:
        message = f"NSPL·P0 leaves only {chains} of the samples to start chains, too few for a reliable CoV"
        context.findings.add(warning("few-chains", message, record.place_of("NSPL"), "take NSPL 500 or more"))
    if record.given("NCS") and 0 < period * (samples - chains) / chains <= chains:
        message = f"only the sign of NCS matters here: with {chains} chains the scale adapts after every step"
        context.findings.add(note("unused-item", message, record.place_of("NCS")))


def run(run: Run) -> Iterator[Analysis]:
    record, g = run.record, run.limit_state()
    samples, p0, scale, period = (
        record.integer("NSPL"),
        record.number("P0"),
        record.number("LMDA"),
        record.integer("NCS"),
    )
    if target := target_of(record):
        most = max(
            _RUNS_OF_A_SOLVER * samples, _VALUES_OF_A_FORMULA // max(g.dimension, 10) if g.cheap else 0
        )
        found = subset_to_target(
            g,
            samples=samples,
            most=most,
            target=target,
            rng=run.rng(),
            p0=p0,
            scale=scale,
            adapt_every=period,
        )
    else:
        found = subset_simulation(g, samples=samples, rng=run.rng(), p0=p0, scale=scale, adapt_every=period)
    rows = tuple((number, *astuple(level)) for number, level in enumerate(found.levels, 1))
    table = Table("Levels", ("Level", "Threshold", "Probability", "Acceptance", "Scale"), rows, detail=True)
    details = {"levels": [asdict(level) for level in found.levels], "runs": found.runs}
    yield sampler_result(run, found.estimate, details=details, tables=[table])
