"""System FORM: each component is replaced by the tangent plane at its own design point."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector
from rely.diagnostics import AnalysisError, Diagnostic, error, note, warning
from rely.methods.limit_state import LimitState
from rely.methods.search.inspection import DOUBTFUL_FACTOR
from rely.methods.search.paraboloid import hazard
from rely.methods.search.plane import length
from rely.methods.search.polyhedra import multipliers
from rely.methods.search.probe import REACH
from rely.methods.search.result import FormResult
from rely.methods.search.systems.structure import CutSet, Structure, cut_sets, minimal
from rely.methods.search.systems.union import Union, union

_CHECKED_SHARE = 0.05
_NOTABLE_FACTOR = 1.15
_SAMPLE = "check Pf with IS, SUBS or AUTO and LSF SYSTEM"


class Component(NamedTuple):
    name: str
    g: LimitState
    point: FormResult | None
    """None if it has no surface."""
    beta: float
    """That of its point, or a second-order one; ∞ if it never fails and −∞ if it always does."""


class Mode(NamedTuple):
    """A cut set, and the design point of its planes."""

    members: tuple[int, ...]
    pf: float
    share: float
    beta: float
    alpha: Vector
    pulls: Vector
    """The members' Lagrange multipliers at that point."""


@dataclass(frozen=True)
class SystemResult:
    pf: float
    beta: float
    bounds: tuple[float, float] | None
    error: float
    modes: tuple[Mode, ...]
    """The likeliest first."""
    shares: Vector
    """Of the components. A cut set's share goes to its members in proportion to their multipliers."""
    diagnostics: tuple[Diagnostic, ...]


def system_form(components: Sequence[Component], structure: Structure) -> SystemResult:
    """Raises AnalysisError where the planes give no probability."""
    idle = np.eye(1, components[0].g.dimension)[0]
    alphas = np.array([part.point.alpha if part.point else idle for part in components])
    betas = np.array([part.beta for part in components])
    cuts = _possible(cut_sets(structure), betas)
    if not cuts or not all(cuts):
        message = f"there is no design point: the system seems {'always' if cuts else 'never'} to fail"
        raise AnalysisError(error("no-failure-found", message, hint="check the signs of the functions"))
    found = union(alphas, betas, cuts)
    modes = sorted(_modes(alphas, betas, cuts, found), key=lambda mode: -mode.pf)
    pf, beta, survival = found.pf, -float(special.ndtri(found.pf)), None
    if pf > 0.5 and len(cuts) > 1:  # 1 − Pf has the digits
        with suppress(AnalysisError):
            survival = union(-alphas, -betas, _possible(cut_sets(structure, dual=True), -betas))
            pf, beta = 1 - survival.pf, float(special.ndtri(survival.pf))
    if not (modes and abs(beta) <= REACH):
        message = f"the components' tangent planes leave no {'safe' if pf else 'failure'} domain"
        hint = f"either the system has none, or its surfaces are too curved; {_SAMPLE}"
        raise AnalysisError(error("no-design-point", message, hint=hint))
    shares = np.zeros(len(components))
    for mode in modes:
        shares[list(mode.members)] += mode.share * mode.pulls / mode.pulls.sum()
    curved = list(_corner_doubts(components, modes)) or _curvature_doubts(components, modes)
    doubts = (*(survival or found).diagnostics, *curved)
    return SystemResult(pf, beta + 0.0, found.bounds, (survival or found).error, tuple(modes), shares, doubts)


def _possible(cuts: Sequence[CutSet], betas: Vector) -> list[CutSet]:
    """Without the components whose state is certain."""
    never, always = (frozenset(np.flatnonzero(betas == limit).tolist()) for limit in (np.inf, -np.inf))
    return minimal(cut - always for cut in cuts if not cut & never)


def _modes(alphas: Matrix, betas: Vector, cuts: Sequence[CutSet], found: Union) -> Iterator[Mode]:
    for cut, pf, share in zip(cuts, found.singles.tolist(), found.shares.tolist(), strict=True):
        rows = sorted(cut)
        last = rows[int(betas[rows].argmax())]
        if len(rows) == 1 or betas[last] <= 1e-9:
            # Where the origin fails, the design point is the nearest at which one member recovers.
            pulls = (np.array(rows) == last).astype(float)
            yield Mode(tuple(rows), pf, share, float(betas[last]), alphas[last], pulls)
        elif pf and (weights := multipliers(alphas[rows], betas[rows])) is not None:
            u = weights @ alphas[rows]
            yield Mode(tuple(rows), pf, share, length(u), u / length(u), weights)


def _curvature_doubts(components: Sequence[Component], modes: Sequence[Mode]) -> Iterator[Diagnostic]:
    """What the components' own errors add up to. In a parallel system each counts with its multiplier."""
    shifts = np.array([_shift(part.point) if part.point else 0.0 for part in components])
    factor = 1.0
    for mode in modes:
        if mode.beta > 0:
            pulls = mode.pulls / mode.beta if len(mode.members) > 1 else mode.pulls
            log = -hazard(mode.beta) * float(pulls @ shifts[list(mode.members)])
            factor += mode.share * math.expm1(min(log, 50))
    side = "higher" if factor > 1 else "lower"
    hint = f"SORM LSF SYSTEM corrects for that; or {_SAMPLE}"
    if not 1 / DOUBTFUL_FACTOR < factor < DOUBTFUL_FACTOR:
        message = f"the components are curved, so the true Pf may be {side} by more than a factor of"
        yield warning("curved-surface", f"{message} {DOUBTFUL_FACTOR:g}", hint=hint)
    elif not 1 / _NOTABLE_FACTOR < factor < _NOTABLE_FACTOR:
        message = f"the components are curved, so the true Pf is probably {side}, by roughly"
        yield note("curved-surface", f"{message} {5 * round(20 * abs(factor - 1))} %", hint=hint)


def _shift(point: FormResult) -> float:
    """How much β would grow if the plane had the probability of the surface."""
    return -math.copysign(1.0, point.beta) * point.plane_error / hazard(abs(point.beta))


def _corner_doubts(components: Sequence[Component], modes: Sequence[Mode]) -> Iterator[Diagnostic]:
    """Planes meet far from their own design points. One call for each tells whether the surfaces do."""
    for mode in modes:
        if len(mode.members) == 1 or mode.beta <= 0 or (mode.share < _CHECKED_SHARE and mode is not modes[0]):
            continue
        u, drift = mode.beta * mode.alpha, 0.0
        for number, pull in zip(mode.members, mode.pulls.tolist(), strict=True):
            part = components[number]
            assert part.point is not None
            gap = part.g.at(u) / length(part.point.gradient)
            # ∂ ln Pf/∂β is about −λ. A member with λ = 0 matters only if it holds where its plane fails.
            drift += (
                pull * abs(gap - part.point.beta + part.point.alpha @ u) if pull else mode.beta * max(gap, 0)
            )
        if not drift < math.log(DOUBTFUL_FACTOR):
            names = " and ".join(components[number].name for number in mode.members)
            message = f"where {names} fail together, their surfaces have left their tangent planes"
            yield warning("curved-surface", f"{message}, so Pf may be far off", hint=_SAMPLE)
