"""Points that fill the unit cube more evenly than independent ones do.

Each point on its own is uniform, so a mean over a design is unbiased. No coordinate is 0 or 1.
"""

import warnings

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Matrix

SOBOL_DIMENSIONS = 21201
"""As far as Joe and Kuo's direction numbers go."""
SOBOL_BITS = 30
"""A sequence has 2³⁰ points."""
LARGEST_OPTIMISED = 2048
_EDGE = 2.0**-53


def to_normal(cube: Matrix) -> Matrix:
    """The points of standard normal space that belong to points of the unit cube."""
    u: Matrix = special.ndtri(cube)
    return u


def latin_hypercube(samples: int, dimension: int, rng: Generator) -> Matrix:
    """McKay, Beckman and Conover (1979): one point in each of `samples` equal strata of every axis."""
    return _within_strata(_strata(samples, dimension, rng), rng)


def optimal_latin_hypercube(samples: int, dimension: int, rng: Generator, swaps: int | None = None) -> Matrix:
    """A Latin hypercube whose points repel each other: Audze and Eglais's energy Σ 1/d² is lowered by swaps.

    Distances wrap round the cube, for otherwise the corners would be too empty and means biased.
    A design of more than 2048 points is left as drawn.
    """
    strata = _strata(samples, dimension, rng)
    if dimension > 1 and 2 < samples <= LARGEST_OPTIMISED:
        _repel(strata, min(4 * samples, 1000) if swaps is None else swaps, rng)
    return _within_strata(strata, rng)


class SobolSequence:
    """Sobol' points with a random linear scramble and digital shift. Counts that are powers of 2 are best."""

    def __init__(self, dimension: int, rng: Generator) -> None:
        from scipy.stats import qmc

        self._rng = rng
        self._engine = qmc.Sobol(dimension, bits=SOBOL_BITS, rng=int(rng.integers(2**63)))

    def take(self, samples: int) -> Matrix:
        """The next points. Digits beyond the sequence's own are random, so that the tails are not cut off."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The balance properties")
            cube = self._engine.random(samples)
        cube += self._rng.random(cube.shape) * 2.0**-SOBOL_BITS
        return _inside(cube)


def sobol_points(samples: int, dimension: int, rng: Generator) -> Matrix:
    """The first points of a scrambled Sobol' sequence."""
    return SobolSequence(dimension, rng).take(samples)


def _strata(samples: int, dimension: int, rng: Generator) -> Matrix:
    """One row for each axis."""
    strata = np.tile(np.arange(samples, dtype=float), (dimension, 1))
    return rng.permuted(strata, axis=1, out=strata)


def _within_strata(strata: Matrix, rng: Generator) -> Matrix:
    strata += rng.random(strata.shape)
    strata /= max(strata.shape[1], 1)
    return _inside(strata.T)


def _inside(cube: Matrix) -> Matrix:
    return np.clip(cube, _EDGE, 1 - _EDGE, out=cube)


def _repel(strata: Matrix, swaps: int, rng: Generator) -> None:
    """Each try takes a crowded point and an axis, and makes the best swap with one of a few partners."""
    dimension, samples = strata.shape

    def gaps(some: Matrix, line: Matrix) -> Matrix:
        apart = np.abs(some[:, np.newaxis] - line)
        shortest: Matrix = np.minimum(apart, samples - apart)
        return shortest * shortest

    squares = np.zeros((samples, samples))
    for line in strata:
        squares += gaps(line, line)
    np.fill_diagonal(squares, np.inf)
    for axis in rng.integers(dimension, size=swaps):
        rows = rng.choice(samples, min(samples, 12), replace=False)
        energy = (1 / squares[rows]).sum(axis=1)
        crowded = int(energy.argmax())
        along = gaps(strata[axis, rows], strata[axis])
        change = along - along[crowded]
        change[np.arange(len(rows)), rows] = change[:, rows[crowded]] = 0
        moved, partners = squares[rows[crowded]] + change, squares[rows] - change
        gain = energy[crowded] + energy - (1 / moved + 1 / partners).sum(axis=1)
        best = int(gain.argmax())
        if best != crowded and gain[best] > 0:
            first, second = rows[crowded], rows[best]
            strata[axis, [first, second]] = strata[axis, [second, first]]
            squares[first] = squares[:, first] = moved[best]
            squares[second] = squares[:, second] = partners[best]
