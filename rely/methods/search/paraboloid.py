"""The probability beyond a paraboloid at a distance β ≥ 0 from the origin."""

import math

import numpy as np
from scipy import special

from rely.arrays import Matrix

FORMULAS = {"breitung": "Breitung", "hohenbichler": "Hohenbichler-Rackwitz", "tvedt": "Tvedt"}


def hazard(beta: float) -> float:
    """φ(β)/Φ(−β)."""
    return math.sqrt(2 / math.pi) / float(special.erfcx(beta / math.sqrt(2)))


def multiplier(formula: str, beta: float) -> float:
    """The largest m in the terms 1 + m·κ of a formula, all of which must be positive."""
    return {"breitung": beta, "hohenbichler": hazard(beta), "tvedt": beta + 1}[formula]


def log_correction(formula: str, beta: float, curvatures: Matrix) -> float | None:
    """The logarithm of the factor on Φ(−β), or None where the formula does not apply.

    `curvatures` has a column for each axis, and one row or else a row for each side of the axis. The sides'
    terms are averaged, after Der Kiureghian, Lin and Hwang (1987).
    """

    def log_product(factor: complex) -> complex:
        return complex(np.log(((1 + complex(factor) * curvatures) ** -0.5).mean(axis=0)).sum())

    largest = multiplier(formula, beta)
    if (1 + largest * curvatures <= 0).any():
        return None
    if formula != "tvedt":
        return log_product(largest).real
    # Tvedt's (1983) three terms, each divided by the first.
    first = log_product(beta).real
    with np.errstate(over="ignore", invalid="ignore"):
        second, third = (1 - np.exp(log_product(beta + shift) - first).real for shift in (1, 1j))
        total = 1 + (beta - hazard(beta)) * (second + (beta + 1) * third)
    return first + math.log(total) if 0 < total < math.inf else None
