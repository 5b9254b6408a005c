"""What the stochastic model says about a design point u = β·α, without calling the limit state.

With z = L·u and R = L·Lᵀ, the vector w = L⁻ᵀ·α is the normal of the limit state in z. At a fixed x*,
dβ = w·dz − β/2·wᵀ·dR·w (Hohenbichler and Rackwitz 1986; FERUM's equation for a parameter).
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rely.arrays import Vector
from rely.probability.joint import JointDistribution
from rely.probability.marginals import Marginal
from rely.probability.nataf import Pair, hermite_series
from rely.probability.variable import UNBOUNDED, ModelError, Variable

_STEP = 1e-4
"""Of a mean or a standard deviation, in standard deviations."""
_NEAR_BOUND = 0.02
"""A search that differences across UMIN or UMAX may stop this far short of it."""


class Sensitivities(NamedTuple):
    """Derivatives of β. One that does not exist is left out."""

    mean: dict[str, float]
    std: dict[str, float]
    correlation: dict[Pair, float]


def importance_vector(joint: JointDistribution, beta: float, alpha: Vector) -> dict[str, float]:
    """Der Kiureghian's unit vector γ, by variable. Unlike α it does not depend on the variables' order."""
    normal = _normal_in_z(joint, alpha)
    normal /= np.linalg.norm(normal) or 1.0
    gamma = {name: float(normal[joint.axis_of[name]]) for name in joint.variables if name in joint.axis_of}
    for group, axes, _ in joint.groups:
        gamma |= group.directions(beta * alpha[axes], normal[axes])
    return gamma


def bound_variables(joint: JointDistribution, u: Vector) -> dict[str, str]:
    """Those whose UMIN or UMAX binds at a point, with the name of the bound."""
    z = joint.to_z(u[np.newaxis])[0]
    return {
        name: "UMIN" if z[joint.axis_of[name]] <= low + _NEAR_BOUND else "UMAX"
        for name, (low, high) in joint.u_ranges.items()
        if not low + _NEAR_BOUND < z[joint.axis_of[name]] < high - _NEAR_BOUND
    }


def sensitivities(
    joint: JointDistribution, beta: float, alpha: Vector, uncorrelated: Iterable[Pair] = ()
) -> Sensitivities:
    """To each mean, standard deviation and correlation; also to the correlations 0 of `uncorrelated`."""
    u = beta * alpha[np.newaxis]
    z, x = joint.to_z(u)[0], dict(zip(joint.names, joint.to_x(u)[0].tolist(), strict=True))
    w = dict(zip(joint.axes, _normal_in_z(joint, alpha).tolist(), strict=True))
    found = Sensitivities({}, {}, {})
    by_series: dict[str, Vector] = {}
    bound = bound_variables(joint, u[0])
    with np.errstate(all="ignore"):
        if nataf := joint.nataf:
            by_normal = np.array([-beta * w[first] * w[second] for first, second in nataf.pairs])
            slopes = by_normal / nataf.correlation_at(nataf.normal)[1]
            found.correlation.update(zip(nataf.pairs, slopes.tolist(), strict=True))
            by_series = dict(zip(nataf.names, nataf.series_gradient(by_normal), strict=True))
        for pair in uncorrelated:
            linear = [hermite_series(joint.marginals[name])[0] for name in pair]
            found.correlation[pair] = float(-beta * w[pair[0]] * w[pair[1]] / (linear[0] * linear[1]))
        for name, variable in joint.variables.items():
            if name not in joint.axis_of or name in bound:
                continue
            try:
                changes = _changes(joint, variable.resolved(x), z[joint.axis_of[name]], name in by_series)
            except ModelError:  # a moment lies on the edge of what the family allows
                continue
            for table, (shift, series) in zip((found.mean, found.std), changes, strict=True):
                slope = w[name] * shift + (0.0 if series is None else by_series[name] @ series)
                if np.isfinite(slope):
                    table[name] = float(slope) + 0.0
    if bound:
        return found._replace(correlation={})
    return found


def _normal_in_z(joint: JointDistribution, alpha: Vector) -> Vector:
    normal = np.array(alpha, dtype=float)
    if joint.nataf:
        normal[joint.correlated_axes] = alpha[joint.correlated_axes] @ joint.nataf.inverse_factor
    return normal


def _changes(
    joint: JointDistribution, variable: Variable, z: float, correlated: bool
) -> Sequence[tuple[float, Vector | None]]:
    """How z at a fixed x, and the Hermite series, change with the mean and the standard deviation."""
    marginal = joint.marginals.get(variable.name) or variable.marginal()
    slope = marginal.slope(z)
    if not variable.family.moments:
        # The distribution is shifted and stretched, and keeps its shape.
        mean, std = marginal.moments()
        return (-1 / slope if np.isfinite(mean) else np.nan, None), (
            (mean - marginal.to_x(z)) / std / slope,
            None,
        )
    step, varied = _varied(replace(variable, name=""))
    changes = []
    for pair in varied:
        lower, upper = (joint.marginal_of(v) if joint.hermite else marginal for v, marginal in pair)
        series = (hermite_series(upper) - hermite_series(lower)) / (2 * step) if correlated else None
        changes.append(((lower.to_x(z) - upper.to_x(z)) / (2 * step * slope), series))
    return changes


@lru_cache(maxsize=256)
def _varied(variable: Variable) -> tuple[float, list[list[tuple[Variable, Marginal]]]]:
    """The step, and the variable with its mean and then its standard deviation one step down and up."""
    mean, std = map(float, replace(variable, x_range=UNBOUNDED).marginal().moments())
    if not np.isfinite(std):
        raise ModelError("no finite standard deviation")
    # Where the mean is near a bound, as in a very skewed variable, the step must be small beside that gap.
    gap = min(abs(mean - bound) for bound in replace(variable, x_range=UNBOUNDED).marginal().support())
    step = _STEP * min(std, float(gap))
    pairs = [[(mean - step, std), (mean + step, std)], [(mean, std - step), (mean, std + step)]]
    moved = [[replace(variable, form="moments", values=(*m, *variable.values[2:])) for m in p] for p in pairs]
    return step, [[(v, v.marginal()) for v in pair] for pair in moved]
