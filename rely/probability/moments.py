"""The means and standard deviations of all columns of x. UMIN and UMAX do not count."""

from dataclasses import replace
from functools import cache, lru_cache

import numpy as np
from scipy.special import ndtri

from rely.arrays import Matrix, Vector
from rely.probability.joint import JointDistribution
from rely.probability.marginals import normal_grid
from rely.probability.variable import UNBOUNDED, Variable

_GRIDS = {1: (12.0, 1 / 64), 2: (9.0, 1 / 4), 3: (8.0, 1 / 2), 4: (6.75, 3 / 4)}
"""The reach and the step of the trapezoidal rule, by dimension. Above these, Sobol' points serve."""
_RIM = 1.5
_RIM_SHARE = 3e-3
"""A moment that owes more than this to the grid's outer rim is taken not to exist."""
_POINT_SHARE = 0.05
"""The same for a single Sobol' point."""


@lru_cache(maxsize=8)
def means_and_stds(joint: JointDistribution) -> tuple[Vector, Vector]:
    """One for each column of x; NaN for a moment that does not exist."""
    moments = np.zeros((len(joint.names), 2))
    with np.errstate(all="ignore"):
        for name, value in joint.constants.items():
            moments[joint.column_of[name], 0] = value
        for name, marginal in joint.marginals.items():
            moments[joint.column_of[name]] = marginal.moments()
        for group, _, columns in joint.groups:
            moments[columns] = np.column_stack([group.means(), group.stds()])
        for names in _integrated_together(joint):
            part = _unbounded(joint.restricted(names))
            u, weights = quadrature(part.dimension)
            x = part.to_x(u)
            for name in names:
                moments[joint.column_of[name]] = _integrated(x[:, part.column_of[name]], u, weights)
    moments[~np.isfinite(moments)] = np.nan
    moments.flags.writeable = False
    return moments[:, 0], moments[:, 1]


def inadmissible_share(joint: JointDistribution, name: str) -> float:
    """About how likely the links of a variable give it parameters that it cannot have."""
    parents = joint.restricted(joint.linked[name].links)
    u, weights = quadrature(parents.dimension)
    x = parents.to_x(u)
    linked = {link: x[:, parents.column_of[link]] for link in joint.linked[name].links}
    with np.errstate(all="ignore"):
        admissible = joint.linked[name].conditional(linked)[1]
    return float(weights @ (~admissible & np.isfinite(x).all(axis=1)))


def is_shallow(joint: JointDistribution, name: str) -> bool:
    """Whether a variable depends on so few axes that a grid integrates over them."""
    found: set[str] = set()
    waiting = [name]
    while waiting and len(found) <= len(_GRIDS):
        if (current := waiting.pop()) in joint.linked:
            waiting += joint.linked[current].links
        found |= {current} & joint.axis_of.keys()
    return len(found) <= len(_GRIDS)


@cache
def _grid(dimension: int) -> tuple[Matrix, Vector]:
    reach, step = _GRIDS[dimension]
    line, weights = normal_grid(reach, step)
    index = np.indices([len(line)] * dimension).reshape(dimension, -1).T
    index = index[np.linalg.norm(line[index], axis=1) <= reach]
    return np.asfortranarray(line[index]), weights[index].prod(axis=1)


def quadrature(dimension: int) -> tuple[Matrix, Vector]:
    """Points and weights for an expectation over standard normal space. Always the same ones."""
    if dimension in _GRIDS:
        return _grid(dimension)
    from scipy.stats import qmc

    points = qmc.Sobol(dimension, rng=np.random.default_rng(0)).random_base2(16 if dimension <= 64 else 13)
    return ndtri(points.clip(1e-12, None)), np.full(len(points), 1 / len(points))


def _integrated_together(joint: JointDistribution) -> list[list[str]]:
    deep = {name: None for name in joint.linked if not is_shallow(joint, name)}
    return [[name] for name in joint.linked if name not in deep] + ([list(deep)] if deep else [])


def _unbounded(joint: JointDistribution) -> JointDistribution:
    if not joint.u_ranges:
        return joint
    parts = [replace(p, u_range=UNBOUNDED) if isinstance(p, Variable) else p for p in joint.parts]
    return JointDistribution(parts, joint.correlations)


def _integrated(x: Vector, u: Matrix, weights: Vector) -> tuple[float, float]:
    """The mean and the standard deviation over the points with admissible parameters."""
    kept = ~np.isnan(x)
    x, weights = x[kept], weights[kept] / weights[kept].sum()
    mean = weights @ x
    sizes = np.abs(x - mean) ** np.array([[1], [2]]) * weights
    if u.shape[1] in _GRIDS:
        rim = np.linalg.norm(u[kept], axis=1) > _GRIDS[u.shape[1]][0] - _RIM
        exists = sizes[:, rim].sum(axis=1) <= _RIM_SHARE * sizes.sum(axis=1)
    else:
        exists = sizes.max(axis=1, initial=0) <= _POINT_SHARE * sizes.sum(axis=1)
    return mean if exists[0] else np.nan, np.sqrt(sizes[1].sum()) if exists.all() else np.nan
