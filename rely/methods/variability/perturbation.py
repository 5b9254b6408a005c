"""Moments of a function from its Taylor series of second order about the means of the inputs."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.diagnostics import AnalysisError, Diagnostic, error, warning
from rely.methods.designs import latin_hypercube, sobol_points, to_normal
from rely.methods.limit_state import LimitState
from rely.methods.surrogates.fitting import require_moderate
from rely.methods.surrogates.polynomial import Order, Polynomial
from rely.methods.variability.expansion import CLOUD, sample
from rely.methods.variability.moments import Moments, quantiles_of
from rely.methods.variability.tails import extrapolated_tails, missed_tails, tail_points

_CHECKS = 16
_POOR_SERIES = 0.1


class Coordinates(NamedTuple):
    """The variables in which the series is written, one for each axis."""

    from_u: Callable[[Matrix], Matrix]
    to_u: Callable[[Matrix], Matrix]
    independent: bool


def perturbation_calls(dimension: int) -> int:
    return 1 + dimension * (dimension + 3) + _CHECKS


def moments_by_perturbation(
    g: LimitState, coordinates: Coordinates, levels: Sequence[float], *, step: float, rng: Generator
) -> Moments:
    """The exact moments of the series, in one batch of calls. `step` is in standard deviations.

    A few points from the whole distribution and its tails show whether the series describes the function.
    """
    m = g.dimension
    mean, std, skewness, kurtosis = _input_moments(coordinates, m, rng)
    stencil = _to_u(g, coordinates, mean + std * step * _stencil(m), std)
    checks = to_normal(latin_hypercube(_CHECKS, m, rng))
    ends = tail_points(m)
    near, far, at_ends = np.split(g(np.vstack([stencil, checks, ends])), [len(stencil), -len(ends)])
    if not np.isfinite(near).all():
        message = "the function has no value at or next to the means of the variables"
        raise AnalysisError(error("no-derivatives", message, hint="use METH MC or METH PCE"))
    require_moderate(near)
    standardised = _series(near, m, step)

    def series(u: Matrix) -> Vector:
        return standardised((coordinates.from_u(u) - mean) / std)

    values = sample(series, m, CLOUD if levels or not coordinates.independent else CLOUD // 32, rng)
    moments = float(values.mean()), float(values.std())
    if coordinates.independent:
        moments = _exact_moments(standardised, skewness, kurtosis)
    messages = (
        _series_doubt(far, series(checks))
        or missed_tails(at_ends, series(ends), moments[1])
        or extrapolated_tails(moments[1], values)
    )
    return Moments(*moments, quantiles_of(values, levels), values, diagnostics=tuple(messages))


def _input_moments(coordinates: Coordinates, m: int, rng: Generator) -> tuple[Vector, Vector, Vector, Vector]:
    """By the trapezoidal rule in u; for dependent inputs, from Sobol' points."""
    if coordinates.independent:
        grid = np.linspace(-10, 10, 4001)
        y, weights = coordinates.from_u(np.tile(grid, (m, 1)).T), np.exp(-(grid**2) / 2)
    else:
        y, weights = coordinates.from_u(to_normal(sobol_points(2**13, m, rng))), np.ones(2**13)
    weights /= weights.sum()
    with np.errstate(all="ignore"):
        mean = weights @ y
        std = np.sqrt(weights @ (y - mean) ** 2)
        return mean, std, weights @ ((y - mean) / std) ** 3, weights @ ((y - mean) / std) ** 4


def _stencil(m: int) -> Matrix:
    """The centre, then steps along each axis and each pair of axes, then the same steps backwards."""
    unit = np.eye(m)
    first, second = np.triu_indices(m, 1)
    forward = np.vstack([unit, unit[first] + unit[second]])
    return np.vstack([np.zeros(m), forward, -forward])


def _to_u(g: LimitState, coordinates: Coordinates, y: Matrix, std: Vector) -> Matrix:
    with np.errstate(all="ignore"):
        u = coordinates.to_u(y)
        reached = np.isclose(coordinates.from_u(np.nan_to_num(u)), y, rtol=1e-12, atol=1e-5 * std).all(axis=0)
    if not (reached.all() and np.isfinite(u).all()):
        message = f"{g.axis(int(reached.argmin()))} cannot be varied in small steps about its mean"
        raise AnalysisError(error("no-derivatives", message, hint="use METH MC or METH PCE"))
    return u


def _series(values: Vector, m: int, step: float) -> Polynomial:
    """Central differences on the stencil."""
    forward, backward = np.split(values[1:] - values[0], 2)
    bends = (forward + backward) / (2 * step**2)
    first, second = np.triu_indices(m, 1)
    slopes, mixed = (forward - backward)[:m] / (2 * step), bends[m:] - bends[first] - bends[second]
    return Polynomial.from_coefficients(
        Order.QUADRATIC, m, np.concatenate([values[:1], slopes, bends[:m], mixed])
    )


def _exact_moments(series: Polynomial, skewness: Vector, kurtosis: Vector) -> tuple[float, float]:
    """Of a quadratic in independent variables of mean 0 and variance 1."""
    slopes, squares = series.linear, series.quadratic.diagonal()
    alone = slopes**2 + 2 * slopes * squares * skewness + squares**2 * (kurtosis - 1)
    variance = alone.sum() + (np.triu(series.quadratic, 1) ** 2).sum()
    return float(series.constant + squares.sum()), float(np.sqrt(max(variance, 0.0)))


def _series_doubt(true: Vector, predicted: Vector) -> list[Diagnostic]:
    hint = "use METH PCE or METH MC"
    if not np.isfinite(true).all():
        return [warning("poor-series", "the function has no value in part of the distribution", hint=hint)]
    miss, scatter = float(np.sqrt(np.mean((true - predicted) ** 2))), max(true.std(), predicted.std())
    if miss <= _POOR_SERIES * scatter + 1e-9 * np.abs(true).max():
        return []
    message = f"the Taylor series misses the function by {miss:.3g} where that scatters by {true.std():.3g}"
    return [warning("poor-series", message, hint=hint)]
