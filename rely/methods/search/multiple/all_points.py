"""All design points that matter, and the series system of their tangent planes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Matrix, Vector
from rely.diagnostics import AnalysisError, Diagnostic, error, warning
from rely.methods.limit_state import LimitState
from rely.methods.search.form import FormResult, form
from rely.methods.search.messages import no_design_point
from rely.methods.search.multiple.bulges import search_with_bulges
from rely.methods.search.multiple.evolution import evolve
from rely.methods.search.multiple.survey import Survey
from rely.methods.search.options import Search
from rely.methods.search.plane import length
from rely.methods.search.probe import REACH
from rely.methods.search.result import OTHER_REGIONS
from rely.methods.search.systems.bounds import correlations
from rely.methods.search.systems.union import series

_ROUNDS = {"ES": evolve, "BULG": search_with_bulges}
_NOTABLE_SHARE = 0.05
_SAMPLE = "check Pf with SUBS, DS or AUTO"


@dataclass(frozen=True)
class DesignPoints:
    points: tuple[FormResult, ...]
    """The nearest first."""
    correlations: Matrix
    shares: Vector
    pf: float
    beta: float
    bounds: tuple[float, float]
    incomplete: bool
    """There are signs of failure regions that these points do not stand for."""
    diagnostics: tuple[Diagnostic, ...]


def all_design_points(
    g: LimitState,
    search: Search,
    *,
    rng: Generator,
    strategy: Literal["ES", "BULG"] = "ES",
    most: int = 20,
    calls: int | None = None,
    radius: float = 1.0,
) -> DesignPoints:
    """Explore in rounds of about `calls` points until they bring nothing new. Raises AnalysisError.

    No finite search can prove that it missed nothing. If the origin fails, the points are those of the
    safe domain.
    """
    survey = _surveyed(g, search, rng, strategy, most, calls or (4000 if g.cheap else 120), radius)
    if not survey.points:
        failure = no_design_point(survey.probe)
        raise AnalysisError(replace(failure, hint=_SAMPLE) if survey.unsolved else failure)
    points, sign = survey.relevant[:most], survey.probe.sign
    alphas = np.array([point.alpha for point in points])
    found = series(sign * alphas, sign * np.array([point.beta for point in points]))
    if found.bounds is None or found.pf >= 1:
        raise AnalysisError(error("no-design-point", "the tangent planes give no probability", hint=_SAMPLE))
    lower, upper = found.bounds
    gaps = tuple(_gaps(survey, most, found.pf))
    return DesignPoints(
        points=tuple(points),
        correlations=correlations(alphas),
        shares=found.shares,
        pf=found.pf if sign > 0 else 1 - found.pf,
        beta=0.0 - sign * float(special.ndtri(found.pf)),
        bounds=(lower, upper) if sign > 0 else (1 - upper, 1 - lower),
        incomplete=bool(gaps),
        diagnostics=(*gaps, *_point_doubts(points, found.shares), *found.diagnostics),
    )


def _surveyed(
    g: LimitState, search: Search, rng: Generator, strategy: str, most: int, calls: int, radius: float
) -> Survey:
    survey = Survey(g, search, radius, rng)
    survey.probe.at(np.zeros(g.dimension))
    try:
        survey.add(form(g, None, replace(search, look_round=False)))
    except AnalysisError as failure:
        if failure.diagnostics[-1].code not in ("no-design-point", "no-failure-found"):
            raise
    searches, idle = 12 if g.cheap else 3, 0
    while idle < _patience(survey, strategy) and len(survey.relevant) <= most:
        before = {id(point) for point in survey.relevant}
        _ROUNDS[strategy](survey, calls, searches)
        idle = idle + 1 if before.issuperset(map(id, survey.relevant)) else 0
        if not survey.points and not survey.unsolved and survey.blind_reach < REACH:
            survey.blind_reach, idle = min(2.2 * survey.blind_reach, REACH), 0
    return survey


def _patience(survey: Survey, strategy: str) -> int:
    """How many rounds may bring nothing. On a solver, one small round of ES can miss one of many regions."""
    return 2 if survey.probe.g.cheap or (strategy == "ES" and len(survey.relevant) > 1) else 1


def _gaps(survey: Survey, most: int, pf: float) -> Iterator[Diagnostic]:
    if len(survey.relevant) > most:
        message = f"there are more design points than the {most} that NMAX allows, so Pf leaves some out"
        yield warning("too-many-points", message, hint=f"raise NMAX, or {_SAMPLE}")
        return
    unsolved = {id(u) for u in survey.unsolved}
    for u in sorted(survey.failures, key=length):
        # In front of every plane: by far, or else with no design point to account for it.
        margin = float(survey.margins(u[np.newaxis]).min())
        if margin > (0.2 if id(u) in unsolved else 1.0) and special.ndtr(-length(u)) > _NOTABLE_SHARE * pf:
            message = f"g changes its sign at a distance of {length(u):.3g}, where no tangent plane does"
            yield warning("uncovered-failure", f"{message}, so Pf may be far off", hint=_SAMPLE)
            return


def _point_doubts(points: list[FormResult], shares: Vector) -> Iterator[Diagnostic]:
    """The warnings of the points that carry weight, each kind once."""
    told = set(OTHER_REGIONS)
    for number, (point, share) in enumerate(zip(points, shares.tolist(), strict=True), 1):
        for doubt in point.diagnostics if share > _NOTABLE_SHARE / len(points) else ():
            if doubt.severity == "warning" and doubt.code not in told:
                told.add(doubt.code)
                yield replace(doubt, message=f"point {number}: {doubt.message}")
