"""Sampling densities that take the shape of a failure domain, in few dimensions or many.

A component is free along the few axes where its sample differs significantly from a sphere, and spherical
in the rest. Both parts have Student tails, which keep the importance weights bounded.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.methods.surrogates.covariance import distances

_MOST_CLUSTERS = 16
_CLUSTERED_POINTS = 3000


@dataclass(frozen=True)
class Component:
    mean: Vector
    axes: Matrix
    """Orthonormal columns."""
    variances: Vector
    """Along the axes."""
    rest: float
    """The variance in all other directions."""

    @classmethod
    def sphere(cls, dimension: int, std: float) -> "Component":
        return cls(np.zeros(dimension), np.empty((dimension, 0)), np.empty(0), std**2)

    def draw(self, count: int, rng: Generator) -> Matrix:
        (dimension, rank), (free, spherical) = self.axes.shape, self._degrees()
        u = rng.standard_normal((count, dimension))
        along = u @ self.axes
        stretch = np.sqrt(self.rest * spherical / rng.chisquare(spherical, (count, 1)))
        u *= stretch
        if rank:
            along *= np.sqrt(self.variances * free / rng.chisquare(free, (count, 1))) - stretch
            u += along @ self.axes.T
        u += self.mean
        return u

    def log_density(self, u: Matrix, squared_norms: Vector) -> Vector:
        (dimension, rank), (free, spherical) = self.axes.shape, self._degrees()
        along = np.square(self.axes.T @ u.T - (self.mean @ self.axes)[:, np.newaxis])
        total = np.full(len(u), -np.log(self.variances).sum() / 2)
        if rank:
            total += _log_student((1 / self.variances) @ along, rank, free)
        if rank < dimension:
            across = squared_norms - 2 * (u @ self.mean) + self.mean @ self.mean - along.sum(axis=0)
            total += _log_student(np.maximum(across, 0) / self.rest, dimension - rank, spherical)
            total -= (dimension - rank) / 2 * math.log(self.rest)
        return total

    def _degrees(self) -> tuple[float, float]:
        """Of freedom. They grow with the dimension, or few samples would have a typical radius."""
        dimension, rank = self.axes.shape
        return 4.0 + rank, 4.0 + 2 * (dimension - rank)


@dataclass(frozen=True)
class Proposal:
    components: tuple[Component, ...]
    shares: Vector

    def draw(self, count: int, rng: Generator) -> Matrix:
        counts = rng.multinomial(count, self.shares)
        return np.concatenate([part.draw(n, rng) for part, n in zip(self.components, counts, strict=True)])

    def weights(self, u: Matrix) -> Vector:
        """The standard normal density over this one."""
        squares = np.einsum("ij,ij->i", u, u)
        log_normal = -(squares + u.shape[1] * math.log(2 * math.pi)) / 2
        ratio = np.full(len(u), 1e-150)
        for part, share in zip(self.components, self.shares, strict=True):
            ratio += share * np.exp(np.clip(part.log_density(u, squares) - log_normal, -300, 300))
        return np.asarray(1 / ratio)


def blend(*parts: tuple[float, Proposal]) -> Proposal:
    """A mixture of proposals, each with its share."""
    shares = np.concatenate([share * proposal.shares for share, proposal in parts])
    return Proposal(tuple(c for _, proposal in parts for c in proposal.components), shares / shares.sum())


def spheres(dimension: int, stds: Sequence[float]) -> Proposal:
    return Proposal(
        tuple(Component.sphere(dimension, std) for std in stds), np.full(len(stds), 1 / len(stds))
    )


def effective_size(weights: Vector) -> float:
    """Kish's: as many independent points would be as informative."""
    relative = weights / weights.max()
    return float(relative.sum() ** 2 / (relative @ relative))


def fit_proposal(u: Matrix, weights: Vector, rng: Generator, independent: float = 1.0) -> Proposal:
    """One component for each cluster of weighted points, of which the share `independent` counts as such."""
    dimension = u.shape[1]
    weights = _tempered(weights, least=min(len(u) / 3, 100 + 3 * dimension))
    # A centre from n points is off by √(dimension/n), which widens the weights by exp(dimension/n).
    clusters = int(np.clip(independent * effective_size(weights) / (25 + 3 * dimension), 1, _MOST_CLUSTERS))
    labels = cluster(u, np.sqrt(weights), clusters, rng)
    members = [np.flatnonzero(labels == label) for label in np.unique(labels)]
    components = tuple(_fit_component(u[rows], weights[rows], independent) for rows in members)
    shares = np.array([weights[rows].sum() for rows in members]) ** 0.8
    return Proposal(components, shares / shares.sum())


def cluster(u: Matrix, weights: Vector, count: int, rng: Generator) -> np.ndarray:
    """Labels from k-means with Arthur and Vassilvitskii's start."""
    if count == 1:
        return np.zeros(len(u), dtype=int)
    some = u[rng.choice(len(u), min(len(u), _CLUSTERED_POINTS), p=weights / weights.sum())]
    centres, nearest = some[:0], np.full(len(some), 1e6)
    for _ in range(count):
        centres = np.vstack([centres, some[rng.choice(len(some), p=nearest / nearest.sum())]])
        nearest = np.minimum(nearest, distances(some, centres[-1:])[:, 0] ** 2 + 1e-300)
    for _ in range(8):
        belongs = distances(some, centres).argmin(axis=1) == np.arange(len(centres))[:, np.newaxis]
        belongs = belongs[belongs.any(axis=1)].astype(float)
        centres = belongs @ some / belongs.sum(axis=1, keepdims=True)
    return np.asarray(distances(u, centres).argmin(axis=1))


def _tempered(weights: Vector, least: float) -> Vector:
    """A power of the weights that leaves enough points with a say."""
    weights = np.maximum(weights / float(weights.max()), 1e-100)
    for _ in range(30):
        if effective_size(weights) >= least:
            break
        weights = weights**0.8
    return weights


def _fit_component(u: Matrix, weights: Vector, independent: float) -> Component:
    dimension, size = u.shape[1], max(independent * effective_size(weights), 1.0)
    weights = weights / weights.sum()
    mean = weights @ u
    if dimension > 8:
        # Breiman's garrote clears the coordinates that are noise.
        noise = weights @ (u - mean) ** 2 / size
        mean *= np.maximum(1 - 1.5 * noise / np.maximum(mean**2, 1e-300), 0)
    centred = (u - mean) * np.sqrt(weights)[:, np.newaxis]
    variances, axes = np.linalg.eigh(centred.T @ centred)
    variances = np.maximum(variances, 0) + 1e-10 + (1 / size**3 if size < 10 else 0)
    # The eigenvalues of a sphere's sample fill Marchenko and Pastur's band.
    width = 1.15 * math.sqrt(dimension / size) + 1 / math.sqrt(size)
    rest, spherical = float(variances.mean()), np.ones(dimension, dtype=bool)
    for _ in range(4):
        lowest = rest * (1 - width) ** 2 if width < 0.75 else 0.0
        spherical = (lowest <= variances) & (variances <= rest * (1 + width) ** 2)
        rest = float(variances[spherical].mean() if spherical.any() else np.median(variances))
    if spherical.sum() <= 3 and width < 0.75:
        spherical[:] = False
    return Component(mean, axes[:, ~spherical], variances[~spherical] * (1 + width / 2), rest)


def _log_student(squares: Vector, dimension: int, degrees: float) -> Vector:
    half = (degrees + dimension) / 2
    constant = math.lgamma(half) - math.lgamma(degrees / 2) - dimension / 2 * math.log(degrees * math.pi)
    return np.asarray(constant - half * np.log1p(squares / degrees))
