"""Compares a surface with a formula that it stands for. Both see the same points, so little noise remains."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector

Function = Callable[[Matrix], Vector]


def plain_points(dimension: int) -> Matrix:
    """Always the same, so that a warning does not come and go with the seed."""
    count = int(np.clip(2**21 // dimension, 512, 2**13))
    return np.random.default_rng(0).standard_normal((count, dimension))


def beta_error(surface: Function, truth: Function, regions: Sequence[Vector], dimension: int) -> float:
    """The surface's β less the true one; 0 if the points show no clear difference.

    Half the points lie round the surface's design points `regions`. The others are spread wide about the
    origin, for the failure regions that the surface lacks.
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
    if abs(differences.sum()) <= 2.5 * np.linalg.norm(differences):
        return 0.0
    on_surface, true = -special.ndtri(np.clip(counted.sum(axis=1), 1e-300, 1 - 1e-16))
    return float(sign * (on_surface - true))


def scatter_error(surface: Function, reference: Function, dimension: int) -> float:
    """The root mean square of their difference, as a share of the reference's standard deviation."""
    u = plain_points(dimension)
    expected = reference(u)
    known = np.isfinite(expected)
    if not known.any() or not (std := expected[known].std()):
        return 0.0
    return float(np.sqrt(np.mean((surface(u[known]) - expected[known]) ** 2)) / std)
