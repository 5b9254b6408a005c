"""The result of a sampler."""

import math
from dataclasses import dataclass, replace

from scipy import special

from rely.arrays import Matrix, Vector
from rely.diagnostics import Diagnostic, warning

Z95 = 1.959963984540054
_FEW = 3
"""With no more failures the interval spans a factor of over 14."""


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
    values: Vector | None = None
    """g at points drawn from the variables' own distribution, for a histogram."""
    effective_samples: float | None = None
    """How many samples of equal weight would carry the estimate as well."""


def reliability_index(pf: float) -> float | None:
    """β = −Φ⁻¹(pf), where that is finite."""
    return 0.0 - float(special.ndtri(pf)) if 0 < pf < 1 else None


def lognormal_interval(pf: float, cov: float) -> tuple[float, float]:
    """For estimates that are positive and skewed to the right."""
    factor = math.exp(Z95 * math.sqrt(math.log1p(cov**2)))
    return pf / factor, min(pf * factor, 1.0)


def odds_interval(
    pf: float, error: float, freedom: float, slack: float = 0.0, skewness: float = 0.0
) -> tuple[float, float]:
    """Student's interval on the log odds, which stays within (0, 1) and treats Pf and 1 − Pf alike.

    `error` is the standard error of pf, and `slack` a bound on its numerical error. A run that has missed its
    few large contributions understates both pf and its error, so the side of the long tail is moved out by
    Cornish and Fisher's term for the `skewness`.
    """
    quantile, lean = float(special.stdtrit(max(freedom, 1.0), 0.975)), (2 * Z95**2 + 1) / 6 * skewness
    below, above = (math.hypot((quantile + max(side * lean, 0.0)) * error, slack) for side in (-1, 1))
    if not 0 < pf < 1:
        return max(pf - below, 0.0), min(pf + above, 1.0)
    centre, unit = special.logit(pf), pf * (1 - pf)
    low, high = special.expit([centre - below / unit, centre + above / unit])
    return min(float(low), pf), max(float(high), pf)


def unseen(samples: float) -> float:
    """The 95 % bound on the probability of an event that so many independent samples all missed."""
    return -math.expm1(math.log(0.05) / samples)


def no_failure(bound: float, samples: int, hint: str = "raise NSPL, or use SUBS or AUTO") -> Estimate:
    message = f"no sample failed, so there is no estimate; Pf is below {bound:.3g} with 95 % confidence"
    doubt = warning("no-failure", message, hint=hint)
    return Estimate(None, None, (0.0, bound), samples, diagnostics=(doubt,))


def no_survivor(bound: float, samples: int) -> Estimate:
    """`bound` is that of the probability of survival."""
    message = f"every sample failed, so there is no β; Pf is above {1 - bound:.4g} with 95 % confidence"
    doubt = warning("all-failed", message, hint="failure is g ≤ 0; check the sign of the limit state")
    return Estimate(1.0, 0.0, (1 - bound, 1.0), samples, diagnostics=(doubt,))


def from_count(failures: int, samples: int, failed_runs: int = 0) -> Estimate:
    """The estimate from independent samples, with Clopper and Pearson's exact interval."""
    if failures == 0:
        return no_failure(unseen(samples), samples)
    otherwise = (failures - failed_runs) / samples if failed_runs else None
    if failures == samples:
        return replace(no_survivor(unseen(samples), samples), pf_if_failed_runs_are_safe=otherwise)
    pf = failures / samples
    lower = special.betaincinv(failures, samples - failures + 1, 0.025)
    upper = special.betaincinv(failures + 1, samples - failures, 0.975)
    return Estimate(pf, math.sqrt((1 - pf) / failures), (float(lower), float(upper)), samples, otherwise)


def doubted_if_few(estimate: Estimate, failures: int, hint: str) -> Estimate:
    if not (0 < failures <= _FEW and estimate.interval[1] < 0.5):
        return estimate
    message = f"only {failures} of the samples failed, so Pf gives only the order of magnitude"
    return replace(estimate, diagnostics=(warning("few-failures", message, hint=hint),))
