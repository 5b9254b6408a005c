"""The second-order reliability method."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector
from rely.diagnostics import Diagnostic, note, warning
from rely.methods.limit_state import LimitState
from rely.methods.search.curvature_fitting import CurvatureFit, fit_curvatures
from rely.methods.search.options import Search
from rely.methods.search.paraboloid import FORMULAS, hazard, log_correction, multiplier
from rely.methods.search.plane import Plane
from rely.methods.search.point_fitting import fit_points
from rely.methods.search.result import FormResult

_HEADLINE = "hohenbichler"
_FAR_FROM_FORM = 3.0
_FAR_APART = 1.25
"""Between Hohenbichler-Rackwitz and Tvedt, which agree closely wherever a paraboloid is mild."""
_NOTHING_TO_FIT = CurvatureFit(np.empty((1, 0)))
_SAMPLE = "check Pf with IS, LS or AUTO"


class Figure(NamedTuple):
    pf: float
    beta: float


@dataclass(frozen=True)
class SormResult:
    first_order: Figure
    figures: Mapping[str, Figure]
    """Of the formulas that apply."""
    curvatures: Matrix | None
    """Positive where they lower Pf. One row, or for point fitting one for each side of the axes."""
    diagnostics: tuple[Diagnostic, ...]
    """With those of the search."""

    @property
    def formula(self) -> str:
        return _HEADLINE if _HEADLINE in self.figures else "form"

    @property
    def headline(self) -> Figure:
        return self.figures.get(_HEADLINE, self.first_order)


def sorm(g: LimitState, point: FormResult, search: Search, *, point_fitting: bool = False) -> SormResult:
    """Correct a design point's probability for the curvature of the surface, where that can be done.

    If the origin fails, the formulas give the probability of the safe domain.
    """
    first_order, sign = Figure(point.pf, point.beta), -1.0 if point.beta < 0 else 1.0
    plane = Plane(point.u, 0.0, sign * point.gradient)
    if not point.smooth and not point_fitting:
        doubt = _no_curvatures("there is no curvature at a kink", "FIT PNT needs none")
        return SormResult(first_order, {}, None, (*point.diagnostics, doubt))

    def oriented(u: Matrix) -> Vector:
        return sign * g(u)

    fit = fit_points if point_fitting else fit_curvatures
    curvatures, blur, misfit = fit(oriented, point, plane, search) if g.dimension > 1 else _NOTHING_TO_FIT
    if curvatures is None:
        reason = "g has no value beside the design point, or does not fall there"
        if point_fitting:
            reason = "a fitting point is missing, because its line does not meet the surface or g failed"
        doubt = _no_curvatures(reason, f"try FIT {'CURV' if point_fitting else 'PNT'}, or {_SAMPLE}")
        return SormResult(first_order, {}, None, (*point.diagnostics, doubt))
    beta = abs(point.beta)
    logs = {key: log for key in FORMULAS if (log := _log_probability(key, beta, curvatures)) is not None}
    figures = {key: _figure(log, sign) for key, log in logs.items()}
    kept = [d for d in point.diagnostics if d.code != "curved-surface" or _HEADLINE not in figures]
    doubts = (*kept, *_inapplicable(beta, curvatures, logs), *_doubts(beta, curvatures, logs, blur, misfit))
    return SormResult(first_order, figures, sign * curvatures + 0.0, doubts)


def _log_probability(formula: str, beta: float, curvatures: Matrix) -> float | None:
    correction = log_correction(formula, beta, curvatures)
    if correction is None:
        return None
    log = float(special.log_ndtr(-beta)) + correction
    return log if log < 0 else None


def _figure(log: float, sign: float) -> Figure:
    pf = math.exp(log) if sign > 0 else -math.expm1(log)
    return Figure(pf, 0.0 - sign * float(special.ndtri_exp(log)))


def _no_curvatures(reason: str, hint: str) -> Diagnostic:
    return warning("sorm-not-applicable", f"{reason}, so Pf is that of FORM", hint=hint)


def _inapplicable(beta: float, curvatures: Matrix, logs: Mapping[str, float]) -> Iterator[Diagnostic]:
    missing = [key for key in FORMULAS if key not in logs]
    if not missing:
        return
    names = " and ".join(FORMULAS[key] for key in missing)
    factor = min(multiplier(key, beta) for key in missing)
    least = float(curvatures.min())
    reason = "the result is no probability"
    if 1 + factor * least <= 0:
        reason = f"with the curvature {least:.4g}, the term 1 + {factor:.4g}·kappa is not positive"
    message = f"not applicable: {names}, because {reason}"
    if _HEADLINE in logs:
        yield (warning if least * beta < -0.5 else note)("sorm-not-applicable", message, hint=_SAMPLE)
    else:
        causes = "the surface hugs the sphere of radius beta, the point is not the nearest, or g is noisy"
        yield warning("sorm-not-applicable", f"{message}; Pf is that of FORM", hint=f"{causes}; {_SAMPLE}")


def _doubts(
    beta: float, curvatures: Matrix, logs: Mapping[str, float], blur: float, misfit: float
) -> Iterator[Diagnostic]:
    if _HEADLINE not in logs:
        return
    shift = abs(logs[_HEADLINE] - float(special.log_ndtr(-beta)))
    if shift > math.log(_FAR_FROM_FORM):
        size = f"{math.exp(shift):.3g}" if shift < 700 else "more than 1e300"
        message = f"FORM and SORM differ by a factor of {size}; a surface so curved may be no paraboloid"
        yield warning("curved-surface", message, hint=_SAMPLE)
    elif abs(logs.get("tvedt", logs[_HEADLINE]) - logs[_HEADLINE]) > math.log(_FAR_APART):
        message = "the formulas of Hohenbichler-Rackwitz and Tvedt disagree, so neither is accurate here"
        yield warning("curved-surface", message, hint=_SAMPLE)
    elif not abs(misfit) < math.log(_FAR_APART):
        message = "where failure is still likely the surface has left its paraboloid, so Pf may be far off"
        yield warning("curved-surface", message, hint=_SAMPLE)
    if (scatter := hazard(beta) * blur * math.sqrt(curvatures.shape[1]) / 2) > 0.02:
        message = f"through the curvatures, the noise of g makes Pf uncertain by about {scatter:.0%}"
        yield warning("noisy-curvatures", message, hint=_SAMPLE)
