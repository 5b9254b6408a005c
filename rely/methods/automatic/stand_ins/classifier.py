"""A Gaussian process of which only the signs are known, so that jumps and the scale of g do not matter.

The posterior is by expectation propagation (Rasmussen and Williams 2006, section 3.6), all sites at once.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.linalg import blas, lapack

from rely.arrays import Matrix, Vector
from rely.methods.surrogates.covariance import distances

_OFFSET = 4.0
_BLUR = 2e-3
"""Of a sign, as a distance in u. It keeps the sites' precisions finite."""
_DAMPING = 0.6
_REVIEW_GROWTH = 1.3
_ROWS_PER_BLOCK = 512


class Prior(NamedTuple):
    """A random plane, a random quadratic form and a Matérn 5/2 process, on axes scaled by their relevance."""

    relevance: Vector
    quadratic: float
    rough: float
    length: float

    def between(self, left: Matrix, right: Matrix) -> Matrix:
        left, right = left * self.relevance, right * self.relevance
        inner, r = left @ right.T, distances(left, right) * (math.sqrt(5) / self.length)
        matern = (1 + r * (1 + r / 3)) * np.exp(-r)
        return np.asarray(_OFFSET**2 + inner * (1 + self.quadratic**2 * inner) + self.rough**2 * matern)

    def variance(self, u: Matrix) -> Vector:
        inner = u**2 @ self.relevance**2
        return np.asarray(_OFFSET**2 + inner * (1 + self.quadratic**2 * inner) + self.rough**2)


_SHAPES = ((0.002, 0.03, 3), (0.03, 0.2, 3), (0.2, 0.5, 3), (0.1, 2, 4), (0.3, 6, 3), (0.3, 4, 1.2))


class _Posterior:
    def __init__(self, prior: Prior, u: Matrix, signs: Vector, sites: Matrix, sweeps: int) -> None:
        """`sites` holds a start for their precisions, and for their precisions times their means."""
        self.prior, self.u, self.sites = prior, u, sites.copy()
        matrix = prior.between(u, u)
        for sweep in range(sweeps + 1):
            precision, shift = self.sites
            root = np.sqrt(precision)
            scaled = root[:, np.newaxis] * matrix * root + np.eye(len(u))
            factor = lapack.dpotrf(scaled, lower=True)[0]
            self.whitener = np.asfortranarray(lapack.dtrtri(factor, lower=True)[0] * root)
            self.alpha = self.whitener.T @ (self.whitener @ (shift / precision))
            # The cavities are the leave-one-out predictions of the sites.
            inverse = np.einsum("ij,ij->j", self.whitener, self.whitener)
            mean = shift / precision - self.alpha / inverse
            variance = np.maximum(1 / inverse - 1 / precision, 1e-10)
            spread = np.sqrt(variance + _BLUR**2)
            z = signs * mean / spread
            ratio = np.exp(-(z**2) / 2 - special.log_ndtr(z)) / math.sqrt(2 * math.pi)
            shrink = np.clip(ratio * (z + ratio), 0, 1) / spread**2
            new = np.maximum(shrink / np.maximum(1 - variance * shrink, 1e-12), 1e-6)
            centre = mean + signs * ratio / spread * (variance + 1 / new)
            change = np.abs(new - precision) / (precision + 1 / variance)
            if sweep == sweeps or change.max() < 0.03:
                break
            self.sites += _DAMPING * (np.array([new, new * centre]) - self.sites)
        fit = np.log(factor.diagonal()).sum() + (shift / precision) @ self.alpha / 2
        sites_fit = (np.log(precision / inverse) + self.alpha**2 / inverse).sum() / 2
        self.evidence = float(np.nan_to_num(special.log_ndtr(z).sum() + sites_fit - fit, nan=-np.inf))


class Classifier:
    def __init__(self) -> None:
        self._posterior: _Posterior | None = None
        self._sites: dict[int, Vector] = {}
        self._reviewed = 0

    @property
    def posterior(self) -> _Posterior:
        assert self._posterior is not None
        return self._posterior

    def learn(self, rows: np.ndarray, u: Matrix, failing: np.ndarray) -> None:
        """Fit to these points. `rows` names them, so that the last fit can serve as a start."""
        signs, blank = np.where(failing, -1.0, 1.0), np.array([1e-3, 0.0])
        sites = np.array([self._sites.get(row, blank) for row in rows.tolist()]).T
        if self._posterior and len(u) < _REVIEW_GROWTH * self._reviewed:
            upset = (signs * np.divide(*self.predict(u))).min() < -3
            self._posterior = _Posterior(self._posterior.prior, u, signs, sites, 15)
        else:
            upset = True
        if upset:
            self._reviewed, self._posterior = len(u), self._review(u, signs, sites)
        self._sites = dict(zip(rows.tolist(), self.posterior.sites.T, strict=True))

    def __call__(self, u: Matrix) -> Vector:
        posterior = self.posterior
        return np.concatenate(
            [posterior.prior.between(part, posterior.u) @ posterior.alpha for part in _blocks(u)]
        )

    def predict(self, u: Matrix) -> tuple[Vector, Vector]:
        posterior, means, variances = self.posterior, [], []
        for part in _blocks(u):
            cross = posterior.prior.between(part, posterior.u)
            means.append(cross @ posterior.alpha)
            explained = blas.dtrmm(1.0, posterior.whitener, cross.T, lower=True, overwrite_b=True)
            variances.append(posterior.prior.variance(part) - np.einsum("ij,ij->j", explained, explained))
        return np.concatenate(means), np.sqrt(np.maximum(np.concatenate(variances), _BLUR**2 / 4))

    def correlation(self, u: Matrix) -> Matrix:
        prior = self.posterior.prior
        explained = self.posterior.whitener @ prior.between(self.posterior.u, u)
        matrix = prior.between(u, u) - explained.T @ explained
        std = np.sqrt(np.maximum(matrix.diagonal(), _BLUR**2 / 4))
        return np.asarray(np.clip(matrix / np.outer(std, std), -1.0, 1.0))

    def _review(self, u: Matrix, signs: Vector, sites: Matrix) -> _Posterior:
        """The prior with the best evidence: first its shape, then which variables matter."""
        dimension = u.shape[1]
        even = np.full(dimension, dimension**-0.5)
        relevance = self._posterior.prior.relevance if self._posterior else even
        trials = [_Posterior(Prior(relevance, *shape), u, signs, sites, 20) for shape in _SHAPES]
        best = max(trials, key=lambda trial: trial.evidence)
        if dimension <= 2:
            return best
        latest, best = best, _Posterior(best.prior._replace(relevance=even), u, signs, best.sites, 15)
        for _ in range(4):
            # MacKay's update for the variances of the plane's slopes, less what chance alone would give.
            variances = latest.prior.relevance**2
            slopes = variances * (latest.alpha @ u)
            known = variances * ((latest.whitener @ u) ** 2).sum(axis=0)
            variances = slopes**2 / np.maximum(known, 1e-9) * (slopes**2 > known * variances * (1 - known))
            variances = variances / (variances.sum() or 1.0) + 0.003 / dimension
            latest = _Posterior(
                latest.prior._replace(relevance=np.sqrt(variances)), u, signs, latest.sites, 15
            )
        chosen = int((variances > 0.1 / dimension).sum())
        return latest if latest.evidence - 1.5 * chosen > best.evidence else best


def _blocks(u: Matrix) -> list[Matrix]:
    return [u[start : start + _ROWS_PER_BLOCK] for start in range(0, max(len(u), 1), _ROWS_PER_BLOCK)]
