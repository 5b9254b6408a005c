"""Sampling in cache-sized blocks on several threads, with one result for a seed whatever their number."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from numpy.random import SFC64, Generator, SeedSequence

T = TypeVar("T")

_VALUES_PER_BLOCK = 2**16


def map_blocks(
    work: Callable[[Generator, int], T], *, samples: int, dimension: int, rng: Generator, threads: int
) -> Iterator[T]:
    """Yield `work(generator, size)` for each block, in order. Each block has a random stream of its own."""
    size = max(_VALUES_PER_BLOCK // max(dimension, 1), 1024)
    entropy = int(rng.integers(np.iinfo(np.int64).max))

    def run(start: int) -> T:
        return work(Generator(SFC64(SeedSequence([entropy, start]))), min(size, samples - start))

    starts = range(0, samples, size)
    if threads == 1:
        yield from map(run, starts)
        return
    with ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[T]] = deque()
        for start in starts:
            pending.append(pool.submit(run, start))
            if len(pending) > 4 * threads:
                yield pending.popleft().result()
        for future in pending:
            yield future.result()
