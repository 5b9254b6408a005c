"""The error of subset simulation, from the descent of its samples."""

import math

import numpy as np

_LAG = 3


class Lineage:
    """Samples with a common ancestor are correlated, along a chain and across levels.

    The variance is therefore read from how unevenly the chains of a level share in the later ones (Chan and
    Lai, 2013). Each level is followed for three more (Olsson and Douc, 2019); by then few families are left.
    """

    def __init__(self) -> None:
        self._levels: list[tuple[np.ndarray, int]] = []

    def add(self, chain: np.ndarray, chains: int) -> None:
        """The chain of each sample within a level's threshold, in the order in which they seed the next."""
        self._levels.append((chain, chains))

    def log_variance(self) -> tuple[float, float]:
        """Of the probability of the last level, with its degrees of freedom."""
        last, total, within, families = len(self._levels) - 1, 0.0, 0.0, []
        for level in range(last + 1):
            end = min(level + _LAG, last)
            variance, count = self._between(level, end)
            total += variance - (self._between(level + 1, end)[0] if level < end else 0.0)
            within += self._between(level, level)[0]
            families.append(count)
        return max(total, within), min(families) * max(len(families) / (_LAG + 1), 1.0)

    def _between(self, first: int, last: int) -> tuple[float, float]:
        """The variance that these levels add, and the effective number of families behind it."""
        ancestor = self._levels[last][0]
        for chain, _ in reversed(self._levels[first:last]):
            ancestor = chain[ancestor]
        chains = self._levels[first][1]
        shares = np.bincount(ancestor) / len(ancestor)
        concentration = float((shares**2).sum())
        uneven = (concentration - 1 / chains) / (1 - 1 / chains) if chains > 1 else 1.0
        return -math.log1p(-min(max(uneven, 0.0), 0.9)), 1 / concentration
