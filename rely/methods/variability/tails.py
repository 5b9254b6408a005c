"""The part of a variance that comes from the tails, where plain samples are scarce."""

import math

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.diagnostics import Diagnostic, warning
from rely.methods.designs import sobol_points, to_normal

_REACH = 4.0
_BEYOND_REACH = 3.2e-5
"""Φ(−4)."""
_SHARE = 0.02
_WIDTH = 6.0


def reaching_points(samples: int, dimension: int, rng: Generator) -> tuple[Matrix, Vector]:
    """Sobol' points from a mixture with long tails, and their weights for the standard normal density.

    Three quarters are plain. An eighth have one axis in turn spread evenly over ±6, and an eighth are
    stretched in all axes, for the tails between them.
    """
    cube = sobol_points(samples, dimension, rng)
    u, count = to_normal(cube), samples // 8
    rows, stretch = np.arange(samples - count, samples), 1 + 1 / math.sqrt(max(dimension, 2))
    axes = rng.permutation(dimension)[np.arange(count) * dimension // max(count, dimension)]
    u[rows, axes] = _WIDTH * (2 * cube[rows, axes] - 1)
    u[rows - count] *= stretch
    even = (np.abs(u) < _WIDTH) * np.exp(u**2 / 2) * math.sqrt(2 * math.pi) / (2 * _WIDTH)
    stretched = np.exp((u**2).sum(axis=1) * (1 - stretch**-2) / 2 - dimension * math.log(stretch))
    share = count / samples
    return u, 1 / (1 - 2 * share + share * (even.mean(axis=1) + stretched))


def tail_points(dimension: int) -> Matrix:
    """Both ends of each axis, further out than a few hundred samples go."""
    return _REACH * np.vstack([np.eye(dimension), -np.eye(dimension)])


def missed_tails(true: Vector, predicted: Vector, std: float) -> list[Diagnostic]:
    """A surrogate's miss at the tail points, weighted by the probability of lying even further out."""
    known = np.isfinite(true)
    misses = np.abs(true - predicted)[known]
    rounding = 1e-9 * np.abs(true[known]).max(initial=0.0)
    if math.sqrt(_BEYOND_REACH) * math.hypot(*misses) <= math.sqrt(_SHARE) * std + rounding:
        return []
    message = (
        f"at u = ±{_REACH:g} the polynomial misses the function by up to {misses.max():.3g}, "
        "so rare values may cause much more variance than it shows"
    )
    return [warning("heavy-tails", message, hint="sample the function itself, with a large NSPL")]


def extrapolated_tails(std: float, values: Vector) -> list[Diagnostic]:
    """A polynomial's exact variance may come from far tails, where nothing vouches for the polynomial."""
    if std <= 1.1 * values.std() + 1e-12 * np.abs(values).max():
        return []
    message = "much of the standard deviation comes from far tails, where the polynomial is extrapolated"
    return [warning("heavy-tails", message, hint="sample the function itself, with a large NSPL")]


def std_error(values: Vector) -> float:
    """The standard error of a sample's standard deviation, as a share of it."""
    n, std = len(values), values.std(ddof=1)
    kurtosis = float(np.mean(((values - values.mean()) / std) ** 4)) if std else 1.0
    return math.sqrt(max(kurtosis - (n - 3) / (n - 1), 0.0) / (4 * n))


def dominant_samples(values: Vector) -> list[Diagnostic]:
    """Shares of a variance that a few samples make up hold for those samples alone."""
    if std_error(values) <= max(0.02, 2 / math.sqrt(len(values))):  # a kurtosis of 17 at least
        return []
    message = "a few extreme samples cause much of the variance, so the intervals may be too narrow"
    hint = "raise NSPL; if that does not help, the function may have no finite variance"
    return [warning("heavy-tails", message, hint=hint)]
