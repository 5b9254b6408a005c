"""The design points of the regions that a sample of failure points shows."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from rely.diagnostics import AnalysisError
from rely.methods.automatic.budget import Budget, OutOfCallsError
from rely.methods.automatic.outcome import Journal, Outcome
from rely.methods.automatic.proposal import cluster
from rely.methods.automatic.regions import Sample, reach
from rely.methods.search.form import FormResult, form

_STARTS = 8
_SAME_POINT = 0.25


def design_points(budget: Budget, sample: Sample, rng: Generator) -> tuple[FormResult, ...]:
    """FORM from the likeliest point of each cluster, nearest first. They are extras: none may be found."""
    labels = cluster(sample.u, sample.weights, min(_STARTS, len(sample.u)), rng)
    distances = np.linalg.norm(sample.u, axis=1)
    starts = [np.where(labels == label, distances, np.inf).argmin() for label in np.unique(labels)]
    found: list[FormResult] = []
    for start in sorted(starts, key=lambda row: distances[row]):
        g = replace(budget.part(30 * (budget.g.dimension + 4)).g, log=lambda _: None)
        with suppress(AnalysisError, OutOfCallsError):
            point = form(g, sample.u[start])
            new = all(np.linalg.norm(point.u - other.u) > _SAME_POINT for other in found)
            if new and 0 < point.beta < reach(sample.pf):
                found.append(point)
    return tuple(sorted(found, key=lambda point: point.beta))


def with_points(
    outcome: Outcome, journal: Journal, budget: Budget, sample: Sample, rng: Generator
) -> Outcome:
    points = design_points(budget, sample, rng)
    journal.add("FORM", f"design points for the report and the store: {len(points)} found")
    return replace(outcome, points=points, exact=True)
