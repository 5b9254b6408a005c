"""An estimate from the model itself, for budgets of thousands of calls and more."""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix
from rely.methods.automatic.budget import Budget
from rely.methods.automatic.design_points import with_points
from rely.methods.automatic.importance import VALUES_PER_BATCH
from rely.methods.automatic.outcome import (
    Journal,
    Outcome,
    mirrored,
    mirrored_values,
    thinned,
)
from rely.methods.automatic.rare_event import RareEvent
from rely.methods.automatic.regions import Sample, fails
from rely.methods.estimate import from_count

_MOST_CRUDE_SAMPLES = 200_000


def sample_directly(journal: Journal, target: float, rng: Generator) -> Outcome:
    """Crude sampling where that is enough; else importance sampling of every region, with a check."""
    budget = journal.budget
    values = budget.g(rng.standard_normal((min(4000, budget.left // 20), budget.g.dimension)))
    failing = fails(values)
    rarer = min(failing.mean(), 1 - failing.mean())
    if rarer * len(values) >= 10 and (1 - rarer) / rarer / target**2 <= min(
        budget.left / 2, _MOST_CRUDE_SAMPLES
    ):
        return _crude(journal, values, target, rng)
    event = "failure" if failing.mean() <= 0.5 else "survival"
    journal.add("Monte Carlo", f"{failing.sum()} of {len(values)} samples fail: {event} is too rare to count")
    if event == "failure":
        return RareEvent(journal, budget.part(budget.left), target, rng).solve()
    first = len(journal.stages)
    safe = Budget(replace(budget.g, function=lambda u: mirrored_values(budget.g(u))), budget.left)
    outcome = mirrored(RareEvent(journal, safe, target, rng).solve())
    journal.mirror(first)
    failed_runs = float(np.isnan(values[failing]).mean())
    otherwise = (outcome.estimate.pf or 0.0) * (1 - failed_runs) if failed_runs else None
    cloud = outcome.estimate.cloud and (outcome.estimate.cloud[0], -outcome.estimate.cloud[1])
    return replace(
        outcome, estimate=replace(outcome.estimate, pf_if_failed_runs_are_safe=otherwise, cloud=cloud)
    )


def _crude(journal: Journal, values: Matrix, target: float, rng: Generator) -> Outcome:
    """The target holds for the rarer of failure and survival, so that β is as exact on either side of 0."""
    budget, dimension = journal.budget, journal.budget.g.dimension
    samples = failures = failed_runs = 0
    history, seen = [], []
    while len(values):
        seen.append(budget.latest[0][fails(values)][:200])
        samples += len(values)
        failures += int(fails(values).sum())
        failed_runs += int(np.isnan(values).sum())
        history.append((budget.spent, failures / samples, math.sqrt(1 / failures - 1 / samples)))
        rarer = min(failures, samples - failures)
        missing = math.ceil((samples - rarer) / rarer / target**2) - samples
        count = min(max(missing, samples // 20), samples, budget.left, VALUES_PER_BATCH // dimension + 100)
        values = budget.g(rng.standard_normal((dimension, count)).T) if missing > 0 and count else values[:0]
    estimate = from_count(failures, samples, failed_runs)
    journal.add(
        "Monte Carlo", "Pf is large enough to count, which misses no region", estimate.pf, estimate.cov
    )
    outcome = Outcome.of(replace(estimate, history=tuple(history[-40:]), cloud=thinned(*budget.latest)))
    if failures > samples / 2 or not len(u := np.concatenate(seen)[:1000]):
        return outcome
    sample = Sample(u, np.zeros(len(u)), np.full(len(u), failures / samples), len(u))
    return with_points(outcome, journal, budget, sample, rng)
