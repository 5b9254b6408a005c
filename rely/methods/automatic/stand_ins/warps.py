"""Rising maps of g that keep its zero. One that straightens g saves a surrogate most of its points."""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize

from rely.arrays import Matrix, Vector


class Warp(NamedTuple):
    kind: str = "none"
    size: float = 1.0
    """Where asinh starts to bend, or the pole of the logarithm."""

    def __call__(self, values: Vector) -> tuple[Vector, float]:
        """The mapped values, and the logarithm of the Jacobian that makes likelihoods comparable."""
        if self.kind == "asinh":
            scaled = values / self.size
            return self.size * np.arcsinh(scaled), -float(np.log(np.hypot(1, scaled)).sum())
        if self.kind == "log":
            # Straightens a constant minus a product (size > 0), or a product minus a constant (size < 0).
            logarithms = np.log1p(-np.minimum(values / self.size, 1 - 1e-15))
            return -self.size * logarithms, -float(logarithms.sum())
        return values, 0.0

    def admits(self, values: Vector) -> bool:
        return self.kind != "log" or bool((values / self.size < 1).all())


def warps(u: Matrix, values: Vector, typical: float) -> list[Warp]:
    """The candidates for a g whose values are about `typical`, with no warp first."""
    found = [Warp(), Warp("asinh", typical), Warp("asinh", typical / 8)]
    for side in (1, -1):
        extreme = side * max(float((side * values).max()), 1e-3 * typical)
        found += [Warp("log", 1.3 * extreme), _straightest(u, values, extreme)]
    return found


def _straightest(u: Matrix, values: Vector, extreme: float) -> Warp:
    """The logarithm under which a plane fits best (Box and Cox 1964), where the points can tell."""
    if len(u) < u.shape[1] + 4:
        return Warp("log", 1.05 * extreme)
    basis = np.linalg.qr(np.column_stack([np.ones(len(u)), u]))[0]

    def cost(log_gap: float) -> float:
        mapped, jacobian = Warp("log", extreme * (1 + math.exp(log_gap)))(values)
        misfit = np.linalg.norm((mapped - basis @ (basis.T @ mapped)) / extreme)
        return len(u) * math.log(misfit + 1e-300) - jacobian

    start = min(np.arange(-14.0, 4.0), key=cost)
    best = optimize.minimize_scalar(cost, bounds=(start - 1, start + 1), method="bounded").x
    return Warp("log", extreme * (1 + math.exp(best)))
