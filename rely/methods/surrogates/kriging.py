"""Kriging: a Gaussian process through the values of a function, which also says how unsure it is."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy.linalg import blas, lapack

from rely.arrays import Matrix, Vector
from rely.diagnostics import AnalysisError, error
from rely.methods.surrogates.covariance import NOISE, TERMS, Basis, Covariance
from rely.methods.surrogates.likelihood import Posterior, factorise

FORMAT = 1
MOST_POINTS = 3000
"""Time grows with the cube of the number of points."""
_MOST_POINTS_FOR_PARAMETERS = 600
_VALUES_PER_BLOCK = 2**15


class Kriging:
    """A fitted model. It interpolates, unless the likelihood finds noise in the values."""

    def __init__(
        self, points: Matrix, values: Vector, theta: Vector, *, regressors: int = 0, standardise: bool = True
    ) -> None:
        """Condition on the values with given parameters; `fit` chooses them."""
        self.points, self.values, self.theta = points, values, theta
        self._regressors, self._standardise = regressors, standardise
        self._centre, self._spread = _frame(points, regressors, standardise)
        self._offset, self._unit = _location_and_scale(values)
        z, y = (points - self._centre) / self._spread, (values - self._offset) / self._unit
        weights = np.exp(theta[: len(TERMS)])
        self._covariance = Covariance(Basis(z, regressors), weights, np.exp(theta[len(TERMS) :]))
        self._features = self._covariance.features(z)
        matrix = self._covariance.between(self._features, self._features)
        np.fill_diagonal(matrix, self._covariance.variance(self._features))
        factor = factorise(matrix, weights[NOISE])
        self._whitener = np.asfortranarray(lapack.dtrtri(factor, lower=True)[0])
        self._alpha = lapack.dpotrs(factor, y, lower=True)[0]
        variance = max(float(y @ self._alpha) / len(y), 1e-300)
        self._std = self._unit * float(np.sqrt(variance))
        self.noise = self._std * float(np.sqrt(weights[NOISE]))
        """The standard deviation of what the values hold beside a continuous function."""
        self.log_likelihood = -len(y) * float(np.log(self._std)) - float(np.log(factor.diagonal()).sum())
        """Up to a constant that depends on the number of points alone."""

    def __call__(self, points: Matrix) -> Vector:
        """The mean."""
        mean = np.empty(len(points))
        for rows, _, cross in self._blocks(points):
            mean[rows] = cross @ self._alpha
        return self._offset + self._unit * mean

    def predict(self, points: Matrix) -> tuple[Vector, Vector]:
        """The mean and its standard deviation, which leaves out `noise`."""
        mean, variance = np.empty(len(points)), np.empty(len(points))
        for rows, features, cross in self._blocks(points):
            mean[rows] = cross @ self._alpha
            explained = self._whiten(cross)
            prior = self._covariance.variance(features)
            variance[rows] = np.maximum(prior - np.einsum("ij,ij->j", explained, explained), 1e-14 * prior)
        return self._offset + self._unit * mean, self._std * np.sqrt(variance)

    def correlation(self, points: Matrix) -> Matrix:
        """Between the model's errors at the points."""
        features = self._covariance.features((points - self._centre) / self._spread)
        explained = self._whiten(self._covariance.between(features, self._features))
        matrix = self._covariance.between(features, features) - explained.T @ explained
        std = np.sqrt(np.maximum(matrix.diagonal(), 1e-14 * self._covariance.variance(features)))
        return np.asarray(np.clip(matrix / np.outer(std, std), -1.0, 1.0))

    def leave_one_out(self) -> tuple[Vector, Vector]:
        """Mean and standard deviation, with noise, of each value as the others predict it (Dubrule 1983)."""
        precision = (self._whitener**2).sum(axis=0)
        return self.values - self._unit * self._alpha / precision, self._std / np.sqrt(precision)

    def to_data(self) -> dict[str, Any]:
        """Plain JSON data."""
        return {
            "format": FORMAT,
            "points": self.points.tolist(),
            "values": self.values.tolist(),
            "theta": self.theta.tolist(),
            "regressors": self._regressors,
            "standardise": self._standardise,
        }

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> "Kriging":
        if data["format"] > FORMAT:
            message = f"the kriging model has format {data['format']}, and this rely reads up to {FORMAT}"
            raise AnalysisError(error("newer-format", message, hint="update rely, or fit the model again"))
        points, values, theta = (np.array(data[key], dtype=float) for key in ("points", "values", "theta"))
        return cls(points, values, theta, regressors=data["regressors"], standardise=data["standardise"])

    def _blocks(self, points: Matrix) -> Iterator[tuple[slice, tuple[Matrix, ...], Matrix]]:
        """The prior covariance with the model's own points, in pieces that fit the cache."""
        size = max(_VALUES_PER_BLOCK // len(self.points), 128)
        for start in range(0, len(points), size):
            rows = slice(start, start + size)
            features = self._covariance.features((points[rows] - self._centre) / self._spread)
            yield rows, features, self._covariance.between(features, self._features)

    def _whiten(self, cross: Matrix) -> Matrix:
        return np.asarray(blas.dtrmm(1.0, self._whitener, cross.T, lower=True, overwrite_b=True))


def fit(
    points: Matrix,
    values: Vector,
    *,
    regressors: int = 0,
    standardise: bool = True,
    start: Vector | None = None,
    iterations: int = 60,
) -> Kriging:
    """Fit a model to finite values at points, one a row, in any units.

    The last `regressors` columns enter through a linear trend alone. `standardise=False` keeps the origin
    and the units of the other columns, as suits standard normal space. `start` is an earlier model's `theta`.
    """
    if not 2 <= len(values) <= MOST_POINTS:
        message = f"kriging takes 2 to {MOST_POINTS} points, and there are {len(values)}"
        raise AnalysisError(error("kriging-size", message))
    if not (np.isfinite(values).all() and np.isfinite(points).all()):
        raise AnalysisError(error("kriging-values", "kriging takes finite points and values only"))
    centre, spread = _frame(points, regressors, standardise)
    offset, unit = _location_and_scale(values)
    z, y = (points - centre) / spread, (values - offset) / unit
    some = np.linspace(0, len(y) - 1, min(len(y), _MOST_POINTS_FOR_PARAMETERS)).round().astype(int)
    posterior = Posterior(Basis(z, regressors), z[some], y[some])
    theta = posterior.first_guess() if start is None else start
    if y.any():
        theta, _ = posterior.mode(theta, iterations)
    return Kriging(points, values, theta, regressors=regressors, standardise=standardise)


def nearly_plane(points: Matrix, values: Vector, *, regressors: int = 0) -> Kriging:
    """A model in standard normal space for points that show a slope and no more, as a gradient's do."""
    weights = {"constant": 3.0, "linear": 0.0, "regressors": 0.0, "squares": -7.0, "matern 7/2": -4.0}
    dimension = points.shape[1] - regressors
    lengths = np.full(dimension, np.log(2 * np.sqrt(dimension)))
    theta = np.concatenate([[weights.get(term, -22.0) for term in TERMS], lengths])
    return Kriging(points, values, theta, regressors=regressors, standardise=False)


def _frame(points: Matrix, regressors: int, standardise: bool) -> tuple[Vector, Vector]:
    """The origin and the unit of each column."""
    centre, spread = np.array([_location_and_scale(column) for column in points.T]).T
    if not standardise:
        coordinates = slice(points.shape[1] - regressors)
        centre[coordinates], spread[coordinates] = 0.0, 1.0
    return centre, spread


def _location_and_scale(values: Vector) -> tuple[float, float]:
    largest = float(np.abs(values).max()) or 1.0
    if values.min() == values.max():
        return float(values[0]), largest
    return largest * float((values / largest).mean()), largest * float((values / largest).std())
