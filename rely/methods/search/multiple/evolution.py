"""Further design points by an evolution strategy with exclusion spheres, after Barranco (2002)."""

import math

import numpy as np

from rely.arrays import Matrix, Vector
from rely.methods.search.multiple.survey import Survey
from rely.methods.search.plane import length


def evolve(survey: Survey, calls: int, searches: int) -> None:
    """One round: breed failure points outside the excluded regions, and polish the most novel of them."""
    failures = _bred_failures(survey, calls)
    for _ in range(searches):
        failures = failures[~survey.excluded(failures)]
        if not len(failures):
            break
        survey.polish_failure(failures[survey.most_novel(failures)])


def _bred_failures(survey: Survey, calls: int) -> Matrix:
    """Many lines of one parent and one child, side by side so that a generation is one batch.

    A failure point is the fitter the nearer it is to the origin. The paper gives all safe points the same
    fitness; here they are ranked by g, so that a line also finds a region too rare to hit by chance.
    """
    rng, dimension = survey.rng, survey.probe.dimension
    lines = math.ceil(1.5 * math.sqrt(calls))
    parents = survey.scatter(lines)
    failed, costs = _fitness(survey, parents)
    widest = survey.reach / 3
    spreads = np.full(lines, widest)
    for _ in range(calls // lines - 1):
        children = parents + spreads[:, np.newaxis] * rng.standard_normal(parents.shape)
        # With many variables, no blind mutation shortens a point as readily as this one.
        stretches = np.minimum(spreads * math.sqrt(dimension) / widest, 1) * rng.normal(0, 0.2, lines)
        children *= np.exp(stretches)[:, np.newaxis]
        fresh = ~failed & (rng.random(lines) < 0.5)
        children = np.where(fresh[:, np.newaxis], survey.scatter(lines), survey.bounded(children))
        fails, new_costs = _fitness(survey, children)
        better = (fails & ~failed) | ((fails == failed) & (new_costs < costs))
        parents[better], failed[better], costs[better] = children[better], fails[better], new_costs[better]
        # Rechenberg's rule keeps about one child in five successful.
        spreads = np.where(fresh, spreads, np.minimum(spreads * np.where(better, 1.5, 0.8), widest))
    return np.asarray(parents[failed])


def _fitness(survey: Survey, u: Matrix) -> tuple[np.ndarray, Vector]:
    """Whether each point fails, and its cost among its like. An excluded point costs no call."""
    admitted = ~survey.excluded(u)
    values = np.full(len(u), np.nan)
    values[admitted] = survey.probe(u[admitted])
    failed = values <= 0 if survey.probe.sign > 0 else values < 0
    if survey.points:  # g is measured against the known planes, or every line would run back to them
        slopes = np.array([length(point.gradient) for point in survey.points])
        values[admitted] /= (survey.margins(u[admitted]) * slopes).min(axis=1)
    return failed, np.where(failed, np.linalg.norm(u, axis=1), np.where(np.isnan(values), np.inf, values))
