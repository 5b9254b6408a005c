"""The density that importance sampling draws from."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector
from rely.methods.estimate import unseen
from rely.methods.sampling.tally import Shares

_CLOUD = 400


@dataclass(frozen=True)
class Mixture:
    """Standard normal densities, each moved to one row of `centres`. The weights sum to 1."""

    centres: Matrix
    weights: Vector

    @classmethod
    def around(cls, design_points: Matrix) -> Self:
        """Each point is weighted by its first-order probability Φ(−|u|)."""
        logarithms = special.log_ndtr(-np.linalg.norm(design_points, axis=1))
        weights = np.maximum(special.softmax(logarithms), 1e-300)
        return cls(design_points, weights)

    def place(self, normals: Matrix) -> Matrix:
        """Points of the mixture, from standard normal ones whose extra last column picks the centre."""
        if len(self.centres) == 1:
            return np.asarray(np.add(normals[:, :-1], self.centres[0], order="F"))
        u: Matrix = self.centres.T.take(self.members(normals), axis=1).T
        u += normals[:, :-1]
        return u

    def members(self, normals: Matrix) -> np.ndarray:
        limits = special.ndtri(np.minimum(np.cumsum(self.weights[:-1]), 1.0))
        return np.searchsorted(limits, normals[:, -1])

    def ratio(self, u: Matrix) -> Vector:
        """φ(u) over the mixture's density."""
        exponents = np.einsum("kd,dn->kn", self.centres, u.T)
        exponents += (np.log(self.weights) - (self.centres**2).sum(axis=1) / 2)[:, np.newaxis]
        with np.errstate(over="ignore"):
            return np.asarray(1 / np.maximum(np.exp(exponents).sum(axis=0), 1e-100))

    def shares(self, u: Matrix, g: Vector, *, complement: bool) -> Shares:
        """The weights of the points that fail or, with `complement`, of those that survive."""
        ratio, safe, undefined = self.ratio(u), g > 0, np.isnan(g)
        otherwise = ratio * ((safe | undefined) == complement) if undefined.any() else None
        return Shares(ratio * (safe == complement), otherwise, (u[:_CLOUD].copy(), g[:_CLOUD].copy()))

    def bound(self, samples: int) -> float:
        """The largest probability of an event that so many points all missed, with 95 % confidence.

        By Neyman and Pearson's lemma the worst such event is a half-space that faces away from the centre.
        """
        seen = special.ndtri(np.minimum(unseen(samples) / self.weights, 1.0))
        return float(special.ndtr(seen + np.linalg.norm(self.centres, axis=1)).min())
