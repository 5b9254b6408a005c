"""How well a fitted distribution suits its data."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from rely.arrays import Matrix, Vector
from rely.probability.marginals import Marginal

LEAST_P_VALUE = 1e-10
_TERMS = 40
_NODES = 300
_FAR = 38.0


class Goodness(NamedTuple):
    kolmogorov: float
    """The largest distance between the fitted and the empirical distribution function."""
    anderson_darling: float
    p_value: float
    """Of the Anderson-Darling statistic, allowing for the fitted parameters; at least LEAST_P_VALUE."""


def goodness(marginal: Marginal, data: Vector, scores: Sequence[Callable[[Vector], Vector]]) -> Goodness:
    """`scores` are the derivatives of the log density by the fitted parameters that are no bounds."""
    data = np.sort(data)
    low, high = marginal.support()
    u = np.where(data <= low, -np.inf, np.where(data >= high, np.inf, marginal.to_u(data)))
    gaps = ndtr(u) - np.arange(len(u)) / len(u)
    distance = max(gaps.max(), 1 / len(u) - gaps.min())
    # The datum on which a bound was put says nothing about the rest, and would make the statistic infinite.
    u = u[int(data[0] <= low) : len(u) - int(data[-1] >= high)].clip(-_FAR, _FAR)
    count = len(u)
    statistic = -count - (2 * np.arange(count) + 1) @ (log_ndtr(u) + log_ndtr(-u[::-1])) / count
    # Stephens' (1974) factor for small samples, which is about the same for all families.
    p_value = _exceedance(_weights(marginal, scores), statistic * (1 + 0.75 / count))
    return Goodness(float(distance), float(statistic), p_value)


def _weights(marginal: Marginal, scores: Sequence[Callable[[Vector], Vector]]) -> Vector:
    """In large samples A² = Σ zⱼ²/(j(j + 1)), where zⱼ is the data's component along the Legendre polynomial
    j of F(x). Fitting removes from z its projection on the scores (Durbin, Knott and Taylor 1975).
    """
    u, roots, polynomials = _legendre()
    covariance = np.eye(_TERMS)
    if scores:
        x = marginal.to_x(u)
        directions = np.array([np.nan_to_num(score(x), posinf=0, neginf=0) * roots for score in scores])
        projection = polynomials @ np.linalg.qr(directions.T)[0]
        covariance -= projection @ projection.T
    degrees = np.arange(1, _TERMS + 1)
    scale = 1 / np.sqrt(degrees * (degrees + 1))
    return np.linalg.eigvalsh(covariance * np.outer(scale, scale)).astype(float)


@cache
def _legendre() -> tuple[Vector, Vector, Matrix]:
    """Gauss points in F as values of u, the roots of their weights, and the polynomials times those roots."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    roots = np.sqrt(weights / 2)
    polynomials = np.polynomial.legendre.legvander(nodes, _TERMS) * np.sqrt(2 * np.arange(_TERMS + 1) + 1)
    return ndtri((nodes + 1) / 2), roots, np.asarray(polynomials.T[1:] * roots, dtype=np.float64)


def _exceedance(weights: Vector, statistic: float) -> float:
    """P(Σ weight·χ₁² > statistic) by Imhof's (1961) integral. The terms left out count with their mean."""
    step = 0.2
    t = np.arange(step / 2, 400, step)
    scaled = np.outer(t, weights)
    angle = (np.arctan(scaled).sum(axis=1) - t * (min(statistic, 25) - 1 / (_TERMS + 1))) / 2
    integral = step * np.sum(np.sin(angle) / t * np.exp(-np.log1p(scaled**2).sum(axis=1) / 4))
    return float(np.clip(0.5 + integral / np.pi, LEAST_P_VALUE, 1))
