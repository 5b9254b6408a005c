"""Rising maps of g that keep its zero. One that straightens g saves a surrogate most of its points."""

from typing import NamedTuple

import numpy as np

from rely.arrays import Vector


class Warp(NamedTuple):
    kind: str = "none"
    size: float = 1.0

    def __call__(self, values: Vector) -> tuple[Vector, float]:
        """The mapped values, and the logarithm of the Jacobian that makes likelihoods comparable."""
        if self.kind == "asinh":
            scaled = values / self.size
            return self.size * np.arcsinh(scaled), -float(np.log(np.hypot(1, scaled)).sum())
        if self.kind == "log":
            # Straightens a constant minus a product (size > 0), or a product minus a constant (size < 0).
            side = np.sign(self.size)
            pole = self.size * max(float((side * values).max()), 0.05 * float(np.abs(values).max()), 1e-300)
            logarithms = np.log1p(-values / pole)
            return -pole * logarithms, -float(logarithms.sum())
        return values, 0.0


def warps(typical: float) -> list[Warp]:
    """The candidates, for a g whose values are about `typical`."""
    logarithms = [Warp("log", size) for size in (1.05, 1.5, -1.05, -1.5)]
    return [Warp(), Warp("asinh", typical), Warp("asinh", typical / 8), *logarithms]
