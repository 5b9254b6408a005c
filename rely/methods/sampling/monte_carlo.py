"""Crude Monte Carlo simulation."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix
from rely.methods.estimate import Estimate, from_count
from rely.methods.sampling.blocks import map_blocks


def monte_carlo(
    responses: Callable[[Matrix], Matrix], dimension: int, *, samples: int, rng: Generator, threads: int = 1
) -> tuple[Estimate, ...]:
    """Count the failures of several limit states, one column of `responses` each, in constant memory."""

    def count(stream: Generator, size: int) -> np.ndarray:
        values = responses(stream.standard_normal((dimension, size)).T)
        return np.array([(size - np.count_nonzero(g > 0), np.count_nonzero(np.isnan(g))) for g in values.T])

    totals = np.asarray(
        sum(map_blocks(count, samples=samples, dimension=dimension, rng=rng, threads=threads))
    )
    return tuple(from_count(int(failures), samples, int(failed_runs)) for failures, failed_runs in totals)
