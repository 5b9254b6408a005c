"""Sobol' indices: the shares of a function's variance that independent inputs cause."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from rely.arrays import Array, Matrix, Vector
from rely.diagnostics import AnalysisError, Diagnostic, error, warning
from rely.methods.designs import sobol_points, to_normal
from rely.methods.limit_state import LimitState
from rely.methods.surrogates.fitting import require_moderate
from rely.methods.variability.expansion import Expansion
from rely.methods.variability.intervals import jackknife_margin, runs_left_out
from rely.methods.variability.tails import dominant_samples

_STRETCHES = 16
_VALUES_PER_BATCH = 2**21
_IMPRECISE = 0.05


class Shares(NamedTuple):
    """Indices with half the width of their 95 % intervals."""

    value: Array
    margin: Array


@dataclass(frozen=True)
class SobolIndices:
    first: Shares
    total: Shares
    second: Shares
    """A symmetric matrix, whose diagonal means nothing."""
    mean: float
    std: float
    diagnostics: tuple[Diagnostic, ...] = ()


def sobol_by_sampling(g: LimitState, *, samples: int, rng: Generator) -> SobolIndices:
    """Saltelli's (2002) scheme of samples·(2M + 2) calls, with the estimators of Azzini et al. (2021).

    These use differences alone, so an offset of g does no harm and an unused input gets exactly 0. The
    intervals come from the scatter among 16 stretches of the Sobol' sequence. They are on the safe side,
    since each stretch fills the gaps of the others.
    """
    m = g.dimension
    pairs = to_normal(sobol_points(samples, 2 * m, rng))
    stretch = np.arange(samples) * _STRETCHES // samples
    sums = np.zeros((_STRETCHES, m + 2, m))
    plain = []
    step = max(_VALUES_PER_BATCH // (m * (2 * m + 2)), 1)
    for rows in (slice(start, start + step) for start in range(0, samples, step)):
        values = g(_crossed(pairs[rows, :m], pairs[rows, m:])).reshape(2 * m + 2, -1)
        usable = np.isfinite(values).all(axis=0)
        require_moderate(values[:, usable])
        plain.append(values[:2, usable])
        for number in np.unique(stretch[rows]):
            sums[number] += _products(values[:, usable & (stretch[rows] == number)])
    both = np.hstack(plain)
    messages = runs_left_out(both.shape[1], samples)
    others = sums.sum(axis=0) - sums
    if not (others[:, -1] > 0).all():
        message = (
            "the function takes the same value at nearly all samples, so there is no variance to share out"
        )
        raise AnalysisError(error("flat-function", message))
    estimates = zip(_indices(sums.sum(axis=0)), zip(*map(_indices, others), strict=True), strict=True)
    first, total, second = (Shares(value, jackknife_margin(np.array(rest))) for value, rest in estimates)
    messages += _imprecision(first, total) + dominant_samples(both.ravel())
    return SobolIndices(first, total, second, float(both.mean()), float(both.std(ddof=1)), tuple(messages))


def sobol_from_chaos(expansion: Expansion) -> SobolIndices:
    """What the chaos leaves unexplained widens every interval.

    An index is the squared sine of an angle between functions, which a share e can turn by √e.
    """
    chaos, unexplained = expansion.fit.chaos, expansion.fit.error
    by_fold = zip(*(other.variance_shares() for other in expansion.fit.by_fold), strict=True)
    first, total, second = (
        Shares(
            value,
            jackknife_margin(np.array(rest))
            + 2 * np.sqrt(np.abs(value * (1 - value)) * unexplained)
            + unexplained,
        )
        for value, rest in zip(chaos.variance_shares(), by_fold, strict=True)
    )
    messages = (*expansion.diagnostics, *_imprecision(first, total))
    return SobolIndices(first, total, second, chaos.mean, chaos.std, messages)


def _crossed(a: Matrix, b: Matrix) -> Matrix:
    """A, B, then A with column i from B for each i, then B with column i from A."""
    m = a.shape[1]
    points = np.empty((m, 2 * m + 2, len(a)))
    points[:, 0], points[:, 1] = a.T, b.T
    points[:, 2 : m + 2], points[:, m + 2 :] = a.T[:, np.newaxis], b.T[:, np.newaxis]
    axes = np.arange(m)
    points[axes, 2 + axes], points[axes, m + 2 + axes] = b.T, a.T
    return points.reshape(m, -1).T


def _products(values: Matrix) -> Matrix:
    """Sums whose expectations are n times: Vᵢⱼ off the diagonal and −2Vᵢ on it; then 4Tᵢ; then 4V."""
    a, b = values[:2]
    mixed_a, mixed_b = np.split(values[2:], 2)
    from_a, from_b = mixed_a - a, mixed_b - b
    total = (from_a**2 + from_b**2).sum(axis=1)
    variance = ((a - b) ** 2 + (mixed_a - mixed_b) ** 2).sum(axis=1)
    return np.vstack([from_a @ from_b.T, total, variance])


def _indices(sums: Matrix) -> tuple[Vector, Vector, Matrix]:
    products, total, variance = sums[:-2], sums[-2], sums[-1]
    second = 4 * (products + products.T) / (variance + variance[:, np.newaxis])
    return -2 * products.diagonal() / variance, total / variance, second


def _imprecision(first: Shares, total: Shares) -> list[Diagnostic]:
    widest = max(first.margin.max(), total.margin.max())
    if widest <= _IMPRECISE:
        return []
    return [
        warning("imprecise-indices", f"the indices are uncertain by up to {widest:.2g}", hint="raise NSPL")
    ]
