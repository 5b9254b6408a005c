"""Mean, standard deviation and quantiles of a function, by sampling and by polynomial chaos."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Matrix, Vector
from rely.diagnostics import Diagnostic, warning
from rely.methods.designs import SobolSequence, to_normal
from rely.methods.estimate import Z95
from rely.methods.limit_state import LimitState
from rely.methods.variability.expansion import Expansion
from rely.methods.variability.intervals import runs_left_out

Interval = tuple[float, float]

CLOUD = 2**17
"""The Sobol' points at which a surrogate is evaluated for its quantiles."""
_VALUES_PER_BATCH = 2**20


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


def sample(function: Callable[[Matrix], Vector], dimension: int, samples: int, rng: Generator) -> Vector:
    """The function's values at scrambled Sobol' points."""
    sequence, size = SobolSequence(dimension, rng), max(_VALUES_PER_BATCH // dimension, 1024)
    batches = (sequence.take(min(size, samples - start)) for start in range(0, samples, size))
    return np.concatenate([function(to_normal(cube)) for cube in batches])


def moments_by_sampling(g: LimitState, levels: Sequence[float], *, samples: int, rng: Generator) -> Moments:
    """The intervals are those of independent samples, and on the safe side for Sobol' points.

    A quantile that lies too far out for an interval is absent.
    """
    values = sample(g, g.dimension, samples, rng)
    values = np.sort(values[np.isfinite(values)])
    n = len(values)
    messages = runs_left_out(n, samples)
    mean, std = float(values.mean()), float(values.std(ddof=1))
    kurtosis = float(np.mean(((values - mean) / std) ** 4)) if std else 1.0
    std_error = math.sqrt(max(kurtosis - (n - 3) / (n - 1), 0.0) / (4 * n))
    if std_error > 0.05:
        message = f"the standard deviation is uncertain by {100 * Z95 * std_error:.0f} %"
        hint = "raise NSPL; if that does not help, the function may have no finite variance"
        messages.append(warning("imprecise-moments", message, hint=hint))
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


def moments_from_chaos(expansion: Expansion, levels: Sequence[float], *, rng: Generator) -> Moments:
    """Mean and standard deviation follow from the coefficients, the quantiles from sampling the chaos."""
    chaos = expansion.fit.chaos
    values = sample(chaos, len(chaos.basis.families), CLOUD, rng)
    unexplained = float(np.sqrt(np.nanmean(expansion.fit.left_out**2)))
    mean_margin = float(expansion.margin(lambda other: other.mean))
    std_margin = float(expansion.margin(lambda other: other.std))
    return Moments(
        chaos.mean,
        chaos.std,
        quantiles_of(values, levels),
        values,
        (chaos.mean - mean_margin, chaos.mean + mean_margin),
        (max(chaos.std - std_margin, 0.0), math.hypot(chaos.std, unexplained) + std_margin),
        diagnostics=(*expansion.diagnostics, *tail_doubt(chaos.std, values)),
    )


def quantiles_of(values: Vector, levels: Sequence[float]) -> dict[float, float]:
    return dict(zip(levels, np.quantile(values, levels, method="median_unbiased").tolist(), strict=True))


def tail_doubt(std: float, values: Vector) -> list[Diagnostic]:
    """A polynomial's exact variance may come from far tails, where nothing vouches for the polynomial."""
    if std <= 1.1 * values.std() + 1e-12 * np.abs(values).max():
        return []
    message = "much of the standard deviation comes from far tails, where the polynomial is extrapolated"
    return [warning("heavy-tails", message, hint="compare with METH MC")]


def _quantile_interval(ordered: Vector, level: float) -> Interval | None:
    """Between the order statistics that the binomial distribution gives."""
    n = len(ordered)
    if max(level, 1 - level) ** n > 0.025:
        return None
    lower, upper = (math.ceil(special.bdtrik(tail, n, level)) for tail in (0.025, 0.975))
    return float(ordered[max(lower - 1, 0)]), float(ordered[min(upper, n - 1)])
