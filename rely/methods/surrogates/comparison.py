"""Compares a surface with a formula that it stands for. Both see the same points, so little noise remains."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector

Function = Callable[[Matrix], Vector]

_FEWEST_FAILURES = 50
"""Effective points in the true failure domain, below which agreement shows nothing."""


class BetaError(NamedTuple):
    """The surface's β less the true one."""

    clear: float
    """0 if the points show no clear difference."""
    bound: float
    """The largest size that the points leave possible."""


def plain_points(dimension: int) -> Matrix:
    """Always the same, so that a warning does not come and go with the seed."""
    count = int(np.clip(2**21 // dimension, 512, 2**13))
    return np.random.default_rng(0).standard_normal((count, dimension))


def beta_error(surface: Function, truth: Function, regions: Sequence[Vector], dimension: int) -> BetaError:
    """Half the points lie round the surface's design points `regions`.

    The others are spread wide about the origin, for the failure regions that the surface lacks.
    """
    u = plain_points(dimension)
    reach = float(np.linalg.norm(regions[0])) if regions else 4.0
    stretch = np.sqrt(1 + reach**2 / dimension)
    each = len(u) // (2 * len(regions)) if regions else 0
    for number, centre in enumerate(regions):
        u[number * each : (number + 1) * each] += centre
    wide = len(u) - each * len(regions)
    u[-wide:] *= stretch
    ratios = [np.log(each) + u @ centre - centre @ centre / 2 for centre in regions]
    ratios.append(np.log(wide) + (u**2).sum(axis=1) * (1 - stretch**-2) / 2 - dimension * np.log(stretch))
    weights = np.exp(-special.logsumexp(ratios, axis=0))
    fails = np.array([~(function(u) > 0) for function in (surface, truth)])
    sign = 1 if weights @ fails[1] < 0.5 else -1  # the rarer side is estimated better
    counted = weights * (fails if sign > 0 else ~fails)
    differences = counted[0] - counted[1]
    margin, (own, exact) = 2.5 * np.linalg.norm(differences), counted.sum(axis=1)
    true, on_surface, *ends = -special.ndtri(
        np.clip([exact, own, own - margin, own + margin], 1e-300, 1 - 1e-16)
    )
    telling = exact**2 > _FEWEST_FAILURES * (counted[1] @ counted[1])
    return BetaError(
        float(sign * (on_surface - true)) if abs(own - exact) > margin else 0.0,
        float(np.abs(np.array(ends) - true).max()) if telling else math.inf,
    )


def scatter_error(surface: Function, reference: Function, dimension: int) -> float:
    """The root mean square of their difference, as a share of the reference's standard deviation.

    NaN if the reference has none.
    """
    u = plain_points(dimension)
    expected = reference(u)
    known = np.isfinite(expected)
    if not known.any() or not (std := expected[known].std()):
        return math.nan
    return float(np.sqrt(np.mean((surface(u[known]) - expected[known]) ** 2)) / std)
