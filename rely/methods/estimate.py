"""The result of a sampler."""

import math
from dataclasses import dataclass

from scipy import special

from rely.arrays import Matrix, Vector
from rely.diagnostics import Diagnostic, warning

Z95 = 1.959963984540054


@dataclass(frozen=True)
class Estimate:
    """`pf` is None when no failure was seen; the interval then runs from 0 to an upper bound."""

    pf: float | None
    cov: float | None
    interval: tuple[float, float]
    """95 %."""
    samples: int
    pf_if_failed_runs_are_safe: float | None = None
    """The other reading of points where the model failed; None if there were none."""
    history: tuple[tuple[int, float, float], ...] = ()
    """Samples so far, pf and CoV, at a few dozen stages at most."""
    cloud: tuple[Matrix, Vector] | None = None
    """Some of the points u with their g, for plots."""
    diagnostics: tuple[Diagnostic, ...] = ()


def reliability_index(pf: float) -> float | None:
    """β = −Φ⁻¹(pf), where that is finite."""
    return 0.0 - float(special.ndtri(pf)) if 0 < pf < 1 else None


def lognormal_interval(pf: float, cov: float) -> tuple[float, float]:
    """For estimates that are positive and skewed to the right."""
    factor = math.exp(Z95 * math.sqrt(math.log1p(cov**2)))
    return pf / factor, min(pf * factor, 1.0)


def no_failure(bound: float, samples: int) -> Estimate:
    message = f"no sample failed, so there is no estimate; Pf is below {bound:.3g} with 95 % confidence"
    doubt = warning("no-failure", message, hint="raise NSPL, or use a method for rare events")
    return Estimate(None, None, (0.0, bound), samples, diagnostics=(doubt,))


def from_count(failures: int, samples: int, failed_runs: int = 0) -> Estimate:
    """The estimate from independent samples, with Clopper and Pearson's exact interval."""
    if failures == 0:
        return no_failure(-math.expm1(math.log(0.05) / samples), samples)
    pf = failures / samples
    lower = special.betaincinv(failures, samples - failures + 1, 0.025)
    upper = special.betaincinv(failures + 1, samples - failures, 0.975) if failures < samples else 1.0
    otherwise = (failures - failed_runs) / samples if failed_runs else None
    return Estimate(pf, math.sqrt((1 - pf) / failures), (float(lower), float(upper)), samples, otherwise)
