"""MC."""

from collections.abc import Iterator

from rely.deck.estimates import estimate_result
from rely.deck.run import Run
from rely.methods.sampling.monte_carlo import monte_carlo
from rely.models.model import SYSTEM
from rely.results import Analysis


def run(run: Run) -> Iterator[Analysis]:
    names = list(run.problem.functions)
    if len(names) > 1 or run.lsf == SYSTEM or any(r.name == "SLSF" for r in run.problem.definitions):
        names.append(SYSTEM)
    samples = run.record.integer("NSPL")
    run.expect(samples)
    threads = run.calls.workers if run.problem.model.cheap else 1
    estimates = monte_carlo(
        run.responses(names), run.problem.joint.dimension, samples=samples, rng=run.rng(), threads=threads
    )
    for name, estimate in zip(names, estimates, strict=True):
        yield estimate_result(run, estimate, lsf=name)
