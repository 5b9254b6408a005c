"""Bounds on the probability of a union of half-spaces α·u ≥ β."""

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


def correlations(alphas: Matrix) -> Matrix:
    matrix: Matrix = np.clip(alphas @ alphas.T, -1, 1)
    np.fill_diagonal(matrix, 1.0)
    return matrix


def both_fail(beta: float, betas: Vector, rho: Vector) -> Vector:
    """Φ₂(−β, −βᵢ; ρᵢ), by integrating its density over ρ = sin θ, which keeps the digits of a far tail."""
    top, others = np.arcsin(rho), betas[:, np.newaxis]
    angles = np.outer(top, (_NODES + 1) / 2)
    sines, side = np.sin(angles), np.where(rho < 0, -1.0, 1.0)[:, np.newaxis]
    # The exponent, rearranged so that it does not cancel as |ρ| nears 1.
    exponent = (beta - side * others) ** 2 / (2 * np.cos(angles) ** 2) + beta * others / (side + sines)
    one, other = special.ndtr(-beta), special.ndtr(-betas)
    joint = one * other + np.exp(-exponent) @ _WEIGHTS * top / (4 * np.pi)
    return np.asarray(np.clip(joint, np.maximum(one + other - 1, 0), np.minimum(one, other)))


def ditlevsen_bounds(alphas: Matrix, betas: Vector) -> tuple[float, float]:
    """Ditlevsen (1979), with the likeliest event first. For two events they coincide."""
    order = np.argsort(betas, kind="stable")
    betas, rho = betas[order], correlations(alphas[order])
    lower = upper = 0.0
    for i, single in enumerate(special.ndtr(-betas).tolist()):
        pairs = both_fail(float(betas[i]), betas[:i], rho[i, :i])
        lower += max(single - float(pairs.sum()), 0.0)
        upper += single - float(pairs.max(initial=0.0))
    return min(lower, upper, 1.0), min(upper, 1.0)
