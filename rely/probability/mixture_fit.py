"""Fits a Gaussian mixture by expectation maximisation (Dempster, Laird and Rubin 1977)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rely.arrays import Array, Matrix, Vector
from rely.probability.mixture import GaussianMixture, log_sum
from rely.probability.variable import ModelError

MOST_COMPONENTS = 8
"""Of those tried unasked."""
_STARTS = 8
_TRIAL_ROWS = 2000
_TRIAL_STEPS, _STEPS = 20, 400
_TOLERANCE = 1e-8
_COLLAPSED = 1e-6
"""A component with less than this share of the data's variance in some direction has caught single points."""


class MixtureFit(NamedTuple):
    mixture: GaussianMixture
    log_likelihood: float
    bic: float


class _State(NamedTuple):
    mean_log_density: float
    weights: Vector
    centres: Matrix
    covariances: Array


def least_rows(dimension: int) -> int:
    """That a component must hold."""
    return 2 * (dimension + 1)


def fit_mixtures(names: Sequence[str], data: Matrix, components: int | None = None) -> list[MixtureFit]:
    """With so many components, or with one, two and more until the BIC has risen twice. Raises ModelError.

    The result depends on the data alone, not on their order or a seed.
    """
    data = data[np.lexsort(data.T)]
    mean, covariance = data.mean(axis=0), np.atleast_2d(np.cov(data.T, ddof=0))
    stds = np.sqrt(np.diag(covariance))
    if not stds.all() or np.linalg.eigvalsh(covariance / np.outer(stds, stds))[0] < 1e-10:
        raise ModelError("one of the columns is constant, or a linear function of the others")
    factor = np.linalg.cholesky(covariance)
    white = np.linalg.solve(factor, (data - mean).T)
    fits: list[MixtureFit] = []
    for count in [components] if components else range(1, MOST_COMPONENTS + 1):
        if (state := _best_of_starts(white, ((data - mean) / stds).T, count)) is None:
            break
        order = np.argsort(-state.weights)
        weights, centres, covariances = (part[order] for part in state[1:])
        mixture = GaussianMixture(names, weights, mean + centres @ factor.T, factor @ covariances @ factor.T)
        likelihood = len(data) * (state.mean_log_density - float(np.log(np.diag(factor)).sum()))
        parameters = count * (len(names) + 1) * (len(names) + 2) // 2 - 1
        fits.append(MixtureFit(mixture, likelihood, parameters * math.log(len(data)) - 2 * likelihood))
        if len(fits) > 2 and min(fit.bic for fit in fits[-2:]) > fits[-3].bic:
            break
    if not fits:
        raise ModelError(f"the data do not carry {components} components: one collapses on a few points")
    return fits


def _best_of_starts(white: Matrix, standard: Matrix, count: int) -> _State | None:
    """Short runs on part of the data choose a start. The matrices have one column for each point."""
    rng = np.random.default_rng(count)
    chosen = np.sort(rng.permutation(white.shape[1])[:_TRIAL_ROWS])
    trials = []
    for start in range(_STARTS if count > 1 else 1):
        shares = _nearest_seeds((white if start % 2 else standard)[:, chosen], count, rng)
        trials.append(_iterate(white[:, chosen], shares, _TRIAL_STEPS))
    for trial in sorted(filter(None, trials), key=lambda state: -state.mean_log_density):
        if state := _iterate(white, _expect(white, *trial[1:])[1], _STEPS):
            return state
    return None


def _nearest_seeds(points: Matrix, count: int, rng: np.random.Generator) -> Matrix:
    """Each point goes to the nearest of the seeds that k-means++ draws."""
    distances: list[Vector] = []
    chances = np.ones(points.shape[1])
    for _ in range(count):
        seed = rng.choice(len(chances), p=chances / chances.sum())
        distances.append(((points - points[:, [seed]]) ** 2).sum(axis=0))
        chances = np.min(distances, axis=0) + 1e-300
    return np.eye(count)[:, np.argmin(distances, axis=0)]


def _iterate(points: Matrix, shares: Matrix, steps: int) -> _State | None:
    """None if a component collapses."""
    state = None
    for _ in range(steps):
        counts = shares.sum(axis=1)
        if counts.min() < least_rows(len(points)) - 1e-9:
            return None
        centres = shares @ points.T / counts[:, np.newaxis]
        offsets = points - centres[:, :, np.newaxis]
        covariances = (offsets * (shares / counts[:, np.newaxis])[:, np.newaxis]) @ offsets.mT
        if np.linalg.eigvalsh(covariances).min() < _COLLAPSED:
            return None
        parameters = counts / counts.sum(), centres, covariances
        density, shares = _expect(points, *parameters)
        settled = state is not None and density - state.mean_log_density < _TOLERANCE
        state = _State(density, *parameters)
        if settled:
            break
    return state


def _expect(points: Matrix, weights: Vector, centres: Matrix, covariances: Array) -> tuple[float, Matrix]:
    """The mean log density, and each component's share of each point."""
    inverses = np.linalg.inv(np.linalg.cholesky(covariances))
    residuals = inverses @ (points - centres[:, :, np.newaxis])
    scales = np.log(weights) + np.log(np.diagonal(inverses, axis1=1, axis2=2)).sum(axis=1)
    terms = scales[:, np.newaxis] - ((residuals**2).sum(axis=1) + len(points) * math.log(2 * math.pi)) / 2
    total = log_sum(terms)
    return float(total.mean()), np.exp(terms - total)
