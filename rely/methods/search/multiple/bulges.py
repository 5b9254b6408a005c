"""Further design points by deforming the surface, after Der Kiureghian and Dakessian (1998)."""

from dataclasses import replace

import numpy as np

from rely.arrays import Matrix, Vector
from rely.methods.limit_state import LimitState
from rely.methods.search.multiple.survey import Survey
from rely.methods.search.optimisers import sqp
from rely.methods.search.plane import length
from rely.methods.search.probe import Probe, within_reach

# The paper's γ, δ and ε.
_RADIUS = 1.1
_PUSH = 0.75
_OPPOSITE = 0.5


def search_with_bulges(survey: Survey, calls: int, searches: int) -> None:
    """One round of searches on the bulged surface, each polished on the true one.

    The first starts opposite the known points, as in the paper. That alone misses a region whose branch of
    g is not the least there, so the others start at scattered points that fail.
    """
    _search_from(survey, -_OPPOSITE * sum((p.u for p in survey.points), np.zeros(survey.probe.dimension)))
    u = survey.scatter(calls)
    u = u[~survey.excluded(u)]
    values = survey.probe(u)
    failures = u[values <= 0 if survey.probe.sign > 0 else values < 0]
    for _ in range(searches - 1):
        failures = failures[~survey.excluded(failures)]
        if not len(failures):
            break
        start, known = failures[survey.most_novel(failures)], len(survey.points)
        _search_from(survey, start)
        if len(survey.points) == known:  # a wide bulge can hide a neighbour
            survey.polish_failure(start)
        survey.spheres.append(start)


def _search_from(survey: Survey, start: Vector) -> None:
    g = LimitState(lambda u: survey.probe(u) + _bulges(survey, u), len(start), cheap=survey.probe.g.cheap)
    probe = Probe(g, replace(survey.probe.search, tolerance=0.05))
    if plane := probe.linearise(within_reach(start)):
        # Even a spurious point, at the foot of a bulge, may lie in the basin of a true one.
        survey.polish(sqp(probe, plane, iterations=15).u)


def _bulges(survey: Survey, u: Matrix) -> Vector:
    """Each is s·(r² − |u − u*|²)² within r = γβ of a known point, and pushes the surface back by about δβ."""
    heights = np.zeros(len(u))
    for point in survey.points:
        beta = max(abs(point.beta), 1.0)
        scale = _PUSH * beta * length(point.gradient) / (_RADIUS**2 - _PUSH**2) ** 2
        heights += scale * np.maximum(_RADIUS**2 - np.sum((u - point.u) ** 2, axis=1) / beta**2, 0) ** 2
    return heights
