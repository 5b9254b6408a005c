"""What Monte Carlo's samples tell of each variable's influence, at no further model call."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector

LEAST_FAILURES = 10


class FailureSensitivity(NamedTuple):
    """One entry for each axis."""

    alpha: Vector
    """The unit vector towards the mean of the failed points."""
    shift: Vector
    """∂β/∂(mean of u)."""
    shift_error: Vector
    spread: Vector
    """∂β/∂(standard deviation of u)."""
    spread_error: Vector


def failure_sensitivity(failed: Matrix, pf: float) -> FailureSensitivity | None:
    """Wu's (1994) score functions: ∂Pf/∂μ = Pf·E[u | failure], and ∂Pf/∂σ = Pf·E[u² − 1 | failure]."""
    if len(failed) < LEAST_FAILURES or pf == 1:
        return None
    slope = pf * math.sqrt(2 * math.pi) * math.exp(float(special.ndtri(pf)) ** 2 / 2)  # Pf / φ(β)
    mean, squares = failed.mean(axis=0), failed**2 - 1
    scale = slope / math.sqrt(len(failed))
    return FailureSensitivity(
        mean / np.linalg.norm(mean),
        -slope * mean,
        scale * failed.std(axis=0, ddof=1),
        -slope * squares.mean(axis=0),
        scale * squares.std(axis=0, ddof=1),
    )


def correlations(x: Matrix, g: Vector) -> list[float | None]:
    """Pearson's coefficient between g and each column of x; None where one of them does not vary."""
    usable = np.isfinite(g) & np.isfinite(x).all(axis=1)
    if usable.sum() < 3:
        return [None] * x.shape[1]
    with np.errstate(all="ignore"):
        columns = np.vstack([g[usable], x.T[:, usable]])
        columns -= columns[:, :1].copy()
        columns /= np.abs(columns).max(axis=1, keepdims=True)
        columns -= columns.mean(axis=1, keepdims=True)
        norms = np.sqrt(np.einsum("ij,ij->i", columns, columns))
        found = np.einsum("ij,j->i", columns[1:], columns[0]) / (norms[1:] * norms[0])
    return [value if math.isfinite(value) else None for value in found.clip(-1, 1).tolist()]
