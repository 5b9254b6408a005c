"""The intersection of half-spaces α·u ≥ β."""

import numpy as np

from rely.arrays import Matrix, Vector


def multipliers(alphas: Matrix, betas: Vector) -> Vector | None:
    """The weights λ ≥ 0 for which λ·α is the point nearest to the origin; None if there is no point.

    Lawson and Hanson's (1974) least-distance programming. The planes that pass the point have λ > 0.
    """
    from scipy import optimize

    target = np.zeros(alphas.shape[1] + 1)
    target[-1] = 1.0
    weights, misfit = optimize.nnls(np.vstack([alphas.T, betas]), target, maxiter=100 * len(betas))
    return np.asarray(weights / misfit**2) if misfit > 1e-4 else None
