"""The choice of a kriging model's parameters: the mode of their posterior."""

import numpy as np
from scipy import optimize
from scipy.linalg import lapack

from rely.arrays import Matrix, Vector
from rely.methods.surrogates.covariance import (
    JITTER,
    MATERN,
    MATERN_POLYNOMIALS,
    NOISE,
    TERMS,
    Basis,
    distances,
    horner,
)

# Weak normal priors on the logarithms keep a fit to few points from extremes.
_WEIGHT_CENTRES = np.array([0, 0, -2, -3, -1, -2, -12, -6, -2, 0, -16.0])
_WEIGHT_SPREAD = 6.0
_LENGTH_SPREAD = 1.5
_WEIGHT_BOUNDS = (-30.0, 12.0)
_LENGTH_BOUNDS = (-5.0, 8.0)


class Posterior:
    """Minus the log posterior of θ: the logarithms of the terms' weights, then of the correlation lengths.

    The variance that multiplies all terms is concentrated out (Rasmussen and Williams 2006, chapter 5).
    """

    def __init__(self, basis: Basis, points: Matrix, values: Vector) -> None:
        self._z = basis.coordinates(points)
        self._values = values
        roots = basis.roots(points)
        self._trends = np.array([*(f @ f.T for f in basis.trends(points)), (roots @ roots.T) ** 2])
        self._usual_length = 0.5 * np.log(max(float(self._z.var(axis=0).sum()), 1.0))

    def first_guess(self) -> Vector:
        return np.concatenate([_WEIGHT_CENTRES, np.full(self._z.shape[1], self._usual_length)])

    def mode(self, start: Vector, iterations: int) -> tuple[Vector, float]:
        bounds = [_WEIGHT_BOUNDS] * len(TERMS) + [_LENGTH_BOUNDS] * self._z.shape[1]
        options = {"maxiter": iterations, "maxfun": 2 * iterations, "ftol": 1e-5, "gtol": 0.02}
        # Scaled, because the search's first step is as long as the gradient.
        scale = np.sqrt(len(self._values))

        def scaled(position: Vector) -> tuple[float, Vector]:
            cost, gradient = self(position / scale)
            return cost, gradient / scale

        options["gtol"] /= scale
        found = optimize.minimize(
            scaled,
            start * scale,
            jac=True,
            method="L-BFGS-B",
            bounds=np.multiply(bounds, scale),
            options=options,
        )
        return found.x / scale, float(found.fun)

    def __call__(self, theta: Vector) -> tuple[float, Vector]:
        """The value and the gradient."""
        count = len(self._values)
        weights, z = np.exp(theta[: len(TERMS)]), self._z / np.exp(theta[len(TERMS) :])
        r = distances(z, z)
        np.fill_diagonal(r, 0.0)
        decay = np.exp(-r)
        p = weights[MATERN] @ MATERN_POLYNOMIALS
        matrix = np.tensordot(weights[: len(self._trends)], self._trends, 1) + horner(p, r) * decay
        factor = factorise(matrix, weights[NOISE])
        alpha = lapack.dpotrs(factor, self._values, lower=True)[0]
        variance = max(float(self._values @ alpha) / count, 1e-300)
        cost = count / 2 * np.log(variance) + np.log(factor.diagonal()).sum()

        # The derivative of the cost is the sum of `slope` times that of the matrix.
        inverse = lapack.dpotri(factor, lower=True)[0]
        slope = (inverse + np.tril(inverse, -1).T - np.outer(alpha, alpha / variance)) / 2
        noise_slope = slope.trace()
        slope[np.diag_indices(count)] *= 1 + JITTER
        damped = slope * decay
        moments = [damped.sum(), np.vdot(damped, r), np.vdot(damped * r, r), np.vdot(damped * r, r * r)]
        by_weight = [*np.tensordot(self._trends, slope, 2), *(MATERN_POLYNOMIALS @ moments), noise_slope]
        # −k′(r)/r = (p − p′)/r·exp(−r)
        pull = horner(np.array([p[1] - 2 * p[2], p[2] - 3 * p[3], p[3]]), r)
        pull += np.divide(p[0] - p[1], r, out=np.zeros_like(r), where=r > 1e-6)
        pull *= damped
        by_length = 2 * (pull.sum(axis=1) @ z**2 - (z * (pull @ z)).sum(axis=0))
        penalty, restoring = self._prior(theta)
        return float(cost + penalty), np.concatenate([weights * by_weight, by_length]) + restoring

    def _prior(self, theta: Vector) -> tuple[float, Vector]:
        """The lengths scatter about their own mean, and that about the size of the design."""
        weights = (theta[: len(TERMS)] - _WEIGHT_CENTRES) / _WEIGHT_SPREAD
        lengths = theta[len(TERMS) :]
        scatter = (lengths - lengths.mean()) / _LENGTH_SPREAD
        shift = (lengths.mean() - self._usual_length) / _LENGTH_SPREAD
        gradient = np.concatenate(
            [weights / _WEIGHT_SPREAD, (scatter + shift / len(lengths)) / _LENGTH_SPREAD]
        )
        return float(weights @ weights + scatter @ scatter + shift**2) / 2, gradient


def factorise(matrix: Matrix, noise: float) -> Matrix:
    """The lower Cholesky factor of the matrix with noise, and with as little jitter as rounding allows."""
    for jitter in JITTER * 100.0 ** np.arange(7):
        padded = matrix.copy()
        padded[np.diag_indices(len(matrix))] += noise + jitter * matrix.diagonal()
        factor, failed = lapack.dpotrf(padded, lower=True, overwrite_a=True)
        if not failed:
            break
    return np.asarray(factor)
