"""The distribution of the values in a sample."""

import hashlib
from collections.abc import Hashable
from dataclasses import field

import numpy as np
from scipy.special import ndtr, ndtri

from rely.arrays import Vector
from rely.probability.family import Family
from rely.probability.marginals import Marginal, Numbers


class Empirical(Marginal):
    """The i-th of n values has F = (i − ½)/n (Hazen), with straight lines between them.

    The least and the greatest value keep the probability 1/(2n) that is left at each end. So F stays within
    1/(2n) of the staircase and has its mean, and a search finds a gradient.
    """

    slow = False
    digest: str
    values: Vector = field(compare=False, repr=False)
    """In rising order."""

    def structure(self) -> Hashable:
        return self

    def to_x(self, u: Numbers) -> Numbers:
        count = len(self.values)
        return np.interp(ndtr(u) * count - 0.5, np.arange(count), self.values)

    def to_u(self, x: Numbers) -> Numbers:
        """A value that several data share gets the middle of their ranks."""
        first, last = (np.searchsorted(self.values, x, side) for side in ("left", "right"))
        between = np.interp(x, self.values, np.arange(len(self.values)), np.nan, np.nan) + 0.5
        return ndtri(np.where(first < last, (first + last) / 2, between) / len(self.values))

    def log_pdf(self, x: Numbers) -> Numbers:
        cell = np.searchsorted(self.values, x, "right").clip(1, len(self.values) - 1)
        return -np.log(len(self.values) * (self.values[cell] - self.values[cell - 1]))

    def slope(self, u: Numbers) -> Numbers:
        x = self.to_x(u)
        return np.where(np.isin(x, self.values[[0, -1]]), 0.0, super().slope(u))

    def support(self) -> tuple[Numbers, Numbers]:
        return self.values[0], self.values[-1]

    def _moments(self) -> tuple[Numbers, Numbers]:
        # A straight piece has a mean square that is width²/6 below that of its two ends.
        lost = np.sum(np.diff(self.values) ** 2) / (6 * len(self.values))
        return self.values.mean(), np.sqrt(self.values.var() - lost)


def empirical_family(data: Vector) -> Family:
    """A family with one member and no parameters."""
    values = np.sort(data)
    marginal = Empirical(hashlib.sha256(values.tobytes()).hexdigest(), values)
    return Family(-1, "empirical", "", lambda: marginal, digest=marginal.digest)
