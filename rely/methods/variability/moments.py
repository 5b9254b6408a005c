"""Mean, standard deviation and quantiles of a function, by sampling and by polynomial chaos."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Vector
from rely.diagnostics import Diagnostic, warning
from rely.methods.estimate import Z95
from rely.methods.limit_state import LimitState
from rely.methods.surrogates.fitting import require_moderate
from rely.methods.variability import tails
from rely.methods.variability.expansion import Expansion, sample
from rely.methods.variability.intervals import runs_left_out

Interval = tuple[float, float]


@dataclass(frozen=True)
class Moments:
    """Intervals hold 95 %; a method that cannot judge its error gives none."""

    mean: float
    std: float
    quantiles: Mapping[float, float]
    values: Vector
    """A sample of the function or of its surrogate."""
    mean_interval: Interval | None = None
    std_interval: Interval | None = None
    quantile_intervals: Mapping[float, Interval] = field(default_factory=dict)
    diagnostics: tuple[Diagnostic, ...] = ()


def moments_by_sampling(g: LimitState, levels: Sequence[float], *, samples: int, rng: Generator) -> Moments:
    """The intervals are those of independent samples, and on the safe side for Sobol' points.

    A quantile that lies too far out for an interval is absent.
    """
    values = sample(g, g.dimension, samples, rng)
    values = np.sort(values[np.isfinite(values)])
    n = len(values)
    messages = runs_left_out(n, samples)
    require_moderate(values)
    mean, std = float(values.mean()), float(values.std(ddof=1))
    std_error = tails.std_error(values)
    if std_error > 0.05:
        message = f"the standard deviation is uncertain by {100 * Z95 * std_error:.0f} %"
        hint = "raise NSPL; if that does not help, the function may have no finite variance"
        messages.append(warning("imprecise-moments", message, hint=hint))
    else:
        messages += tails.dominant_samples(values)
    margin = float(special.stdtrit(n - 1, 0.975)) * std / math.sqrt(n)
    intervals = {level: found for level in levels if (found := _quantile_interval(values, level))}
    return Moments(
        mean,
        std,
        quantiles_of(values, list(intervals)),
        values,
        (mean - margin, mean + margin),
        (std * math.exp(-Z95 * std_error), std * math.exp(Z95 * std_error)),
        intervals,
        tuple(messages),
    )


def moments_from_chaos(expansion: Expansion, levels: Sequence[float]) -> Moments:
    """Mean and standard deviation follow from the coefficients, the quantiles from sampling the chaos."""
    chaos, values = expansion.fit.chaos, expansion.cloud
    unexplained = chaos.std * math.sqrt(expansion.fit.error / (1 - expansion.fit.error))
    mean_margin = float(expansion.margin(lambda other: other.mean))
    std_margin = float(expansion.margin(lambda other: other.std)) + unexplained  # the triangle inequality
    return Moments(
        chaos.mean,
        chaos.std,
        quantiles_of(values, levels),
        values,
        (chaos.mean - mean_margin, chaos.mean + mean_margin),
        (max(chaos.std - std_margin, 0.0), chaos.std + std_margin),
        diagnostics=expansion.diagnostics,
    )


def quantiles_of(values: Vector, levels: Sequence[float]) -> dict[float, float]:
    return dict(zip(levels, np.quantile(values, levels, method="median_unbiased").tolist(), strict=True))


def _quantile_interval(ordered: Vector, level: float) -> Interval | None:
    """Between the order statistics that the binomial distribution gives."""
    n = len(ordered)
    if max(level, 1 - level) ** n > 0.025:
        return None
    lower, upper = (math.ceil(special.bdtrik(tail, n, level)) for tail in (0.025, 0.975))
    return float(ordered[max(lower - 1, 0)]), float(ordered[min(upper, n - 1)])
