"""Where Monte Carlo's points come from."""

from collections.abc import Iterator
from functools import partial
from typing import Literal, Protocol, TypeAlias

import numpy as np
from numpy.random import Generator

from rely.methods import designs
from rely.methods.sampling.blocks import Draw, Normals

Design: TypeAlias = Literal["random", "latin", "optimal latin", "sobol"]
SCRAMBLES = 16
_VALUES_PER_HYPERCUBE = 2**23


class Source(Protocol):
    def take(self, count: int) -> Iterator[Draw]:
        """The next points of standard normal space, in batches."""


def source_of(design: Design, dimension: int, rng: Generator, batch: int) -> Source:
    if design == "random":
        return Normals(dimension, rng, batch)
    if design == "sobol":
        return _Scrambles(dimension, rng, batch)
    return _Hypercubes(dimension, rng, batch, optimal=design == "optimal latin")


class _Hypercubes:
    """One Latin hypercube for each request, or several if one would take too much memory."""

    def __init__(self, dimension: int, rng: Generator, batch: int, *, optimal: bool) -> None:
        self._make = designs.optimal_latin_hypercube if optimal else designs.latin_hypercube
        self._dimension, self._rng, self._batch = dimension, rng, batch

    def take(self, count: int) -> Iterator[Draw]:
        largest = _VALUES_PER_HYPERCUBE // max(self._dimension, 1)
        for done in range(0, count, largest):
            cube = self._make(min(largest, count - done), self._dimension, self._rng)
            for start in range(0, len(cube), self._batch):
                yield partial(designs.to_normal, cube[start : start + self._batch])


class _Scrambles:
    """Independently scrambled Sobol' sequences that take turns; their scatter gives the error."""

    def __init__(self, dimension: int, rng: Generator, batch: int) -> None:
        self._sequences = [designs.SobolSequence(dimension, child) for child in rng.spawn(SCRAMBLES)]
        self._dimension, self._batch = dimension, batch
        self._taken = 0

    def take(self, count: int) -> Iterator[Draw]:
        for done in range(0, count, self._batch):
            cube = np.empty((min(self._batch, count - done), self._dimension), order="F")
            for turn in range(min(SCRAMBLES, len(cube))):
                rows = cube[turn::SCRAMBLES]
                rows[:] = self._sequences[(self._taken + turn) % SCRAMBLES].take(len(rows))
            self._taken += len(cube)
            yield partial(designs.to_normal, cube)
