"""A joint distribution that is a weighted sum of normal ones."""

import hashlib
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from rely.arrays import Array, Matrix, Vector
from rely.probability.marginals import normal_log_pdf, score

_STEP = 1e-5


class GaussianMixture:
    """Mapped by Rosenblatt's transformation: each variable, given those before it, is again a mixture."""

    def __init__(self, names: Sequence[str], weights: Vector, centres: Matrix, covariances: Array) -> None:
        """`centres` and `covariances` have one entry for each component."""
        self.name = names[0]
        self.names = self.axes = tuple(names)
        self.weights, self.centres, self.covariances = weights, centres, covariances
        self._factors = np.linalg.cholesky(covariances)

    def __repr__(self) -> str:
        digest = hashlib.sha256(b"".join(a.tobytes() for a in (self.weights, self.centres, self.covariances)))
        return f"GaussianMixture({self.names}, {digest.hexdigest()})"

    def columns(self, start: int) -> Mapping[str, int | slice]:
        return {name: start + i for i, name in enumerate(self.names)}

    def means(self) -> Vector:
        return self.weights @ self.centres

    def covariance(self) -> Matrix:
        offsets = self.centres - self.means()
        return np.tensordot(self.weights, self.covariances, 1) + (offsets.T * self.weights) @ offsets

    def stds(self) -> Vector:
        return np.sqrt(np.diag(self.covariance()))

    def marginal_pdf(self, column: int, x: Vector) -> Vector:
        stds = np.sqrt(self.covariances[:, column, column])
        densities = np.exp(normal_log_pdf((x[:, np.newaxis] - self.centres[:, column]) / stds)) / stds
        return np.asarray(densities @ self.weights)

    def to_x(self, u: Matrix) -> Matrix:
        x = np.empty(u.shape, order="F")

        def place(column: int, log_weights: Matrix, centres: Matrix, stds: Matrix) -> Vector:
            x[:, column] = _quantile(u[:, column], log_weights, centres, stds)
            return x[:, column]

        self._condition(len(u), place)
        return x

    def to_u(self, x: Matrix) -> Matrix:
        u = np.empty(x.shape, order="F")

        def place(column: int, log_weights: Matrix, centres: Matrix, stds: Matrix) -> Vector:
            scores = (x[:, column] - centres) / stds
            u[:, column] = score(*(log_sum(log_weights + log_ndtr(sign * scores)) for sign in (1, -1)))
            return x[:, column]

        self._condition(len(x), place)
        return u

    def directions(self, u: Vector, alpha: Vector) -> Mapping[str, float]:
        """The gradient in x, times the standard deviations of the map linearised at u."""
        steps = _STEP * np.eye(len(u))
        with np.errstate(all="ignore"):
            jacobian = (self.to_x(u + steps) - self.to_x(u - steps)).T
        gamma = np.linalg.solve(jacobian.T, alpha) * np.linalg.norm(jacobian, axis=1)
        gamma *= np.linalg.norm(alpha) / (np.linalg.norm(gamma) or 1.0)
        return dict(zip(self.names, gamma.tolist(), strict=True))

    def _condition(self, count: int, place: Callable[[int, Matrix, Matrix, Matrix], Vector]) -> None:
        """Hand `place` each column's conditional mixture, by component and point; it returns that column."""
        log_weights = np.log(self.weights)[:, np.newaxis].repeat(count, axis=1)
        residuals: list[Matrix] = []
        for column in range(len(self.names)):
            row = self._factors[:, column, :, np.newaxis]
            centres = self.centres[:, [column]] + np.zeros(count)
            for earlier, residual in enumerate(residuals):
                centres += row[:, earlier] * residual
            stds = np.asarray(row[:, column], dtype=np.float64)
            residuals.append((place(column, log_weights, centres, stds) - centres) / stds)
            log_weights = log_weights + normal_log_pdf(residuals[-1]) - np.log(stds)
            log_weights -= log_sum(log_weights)


def log_sum(logarithms: Matrix) -> Vector:
    """log Σ exp over the rows."""
    top = logarithms.max(axis=0)
    return np.asarray(top + np.log(np.exp(logarithms - top).sum(axis=0)))


def _quantile(u: Vector, log_weights: Matrix, centres: Matrix, stds: Matrix) -> Vector:
    """It lies between the quantiles of the components. The upper half is mirrored, to keep its digits."""
    if len(centres) == 1:
        return np.asarray(centres[0] + stds[0] * u)
    from scipy.optimize.elementwise import find_root

    sign, target = np.where(u > 0, -1.0, 1.0), -np.abs(u)
    centres, least = centres * sign, stds.min()

    def residual(x: Vector, points: Array) -> Vector:
        chosen = points.astype(np.intp)
        below = log_sum(log_weights[:, chosen] + log_ndtr((x - centres[:, chosen]) / stds))
        return np.asarray(ndtri_exp(np.minimum(below, -1e-300)) - target[chosen])

    quantiles = centres + stds * target
    bracket = quantiles.min(axis=0) - 1e-3 * least, quantiles.max(axis=0) + 1e-3 * least
    tolerances = {"xatol": 1e-13 * least, "fatol": 1e-13}
    return np.asarray(sign * find_root(residual, bracket, args=(np.arange(len(u)),), tolerances=tolerances).x)
