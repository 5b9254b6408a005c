"""Sampling in cache-sized blocks on several threads, with one result for a seed whatever their number."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, partial
from itertools import islice
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.random import SFC64, Generator, SeedSequence

from rely.arrays import Matrix
from rely.methods.limit_state import LimitState
from rely.methods.sampling.ziggurat import standard_normals

T = TypeVar("T")
Draw: TypeAlias = Callable[[], Matrix]
"""Gives a block of points, in whichever thread is to evaluate them."""

_VALUES_PER_BLOCK = 2**19
_LEAST_BLOCK = 2048
_MOST_THREADS = 8
SOLVER_BATCH = 2048
_FIRST_STAGE = 100
_KEPT_BYTES = 30 * 2**20


def block_size(dimension: int, *, searched: bool = False) -> int:
    """Short enough to stay in the last cache, and so long that threads seldom wait for the interpreter.

    A sample that is `searched` along a line or ray takes several times the memory.
    """
    return max(_VALUES_PER_BLOCK // max(dimension, 3) // (4 if searched else 1), _LEAST_BLOCK)


@cache
def keep_freed_memory() -> None:
    """Have the allocator reuse a block's arrays for the next, rather than fault in new pages for each.

    glibc keeps freed memory up to twice the size of the largest allocation that it has seen freed.
    """
    np.empty(_KEPT_BYTES, dtype=np.uint8)


def threads_for(g: LimitState) -> int:
    """A solver has workers of its own. More threads would only wait for the interpreter, and take memory."""
    return min(g.workers, _MOST_THREADS) if g.cheap else 1


def batch_for(g: LimitState) -> int:
    """A solver's samples come in smaller batches, so that files and progress keep up with it."""
    return block_size(g.dimension) if g.cheap else SOLVER_BATCH


class Normals:
    """An endless sequence of standard normal points, in blocks that each have a random stream of their own.

    A longer run begins with the points of a shorter one, whose solver runs it can therefore reuse.
    """

    def __init__(
        self, dimension: int, rng: Generator, batch: int | None = None, *, searched: bool = False
    ) -> None:
        self._dimension = dimension
        self._size = block_size(dimension, searched=searched)
        self._batch = batch or self._size
        self._entropy = int(rng.integers(np.iinfo(np.int64).max))
        self._block = self._used = 0

    def take(self, count: int) -> Iterator[Draw]:
        """The next points, in column-major batches."""
        while count:
            size = min(count, self._length(self._block) - self._used, self._batch)
            yield partial(self._draw, self._block, self._used, size)
            count -= size
            self._used += size
            if self._used == self._length(self._block):
                self._block, self._used = self._block + 1, 0

    def _length(self, block: int) -> int:
        """A block is always drawn whole, so the first few are short."""
        return max(self._size >> max(6 - block, 0), _LEAST_BLOCK)

    def _draw(self, block: int, start: int, size: int) -> Matrix:
        stream, length = Generator(SFC64(SeedSequence([self._entropy, block]))), self._length(block)
        points = standard_normals(stream, self._dimension * length).reshape(-1, length)
        return points[:, start : start + size].T


def in_order(work: Callable[[Matrix], T], draws: Iterable[Draw], threads: int) -> Iterator[T]:
    """The results of `work` for each block. The first runs alone, for it fills the caches of the map to x."""

    def run(draw: Draw) -> T:
        return work(draw())

    keep_freed_memory()
    draws = iter(draws)
    yield from map(run, islice(draws, 1 if threads > 1 else None))
    if threads == 1:
        return
    pool = ThreadPoolExecutor(threads)
    try:
        pending: deque[Future[T]] = deque()
        for draw in draws:
            pending.append(pool.submit(run, draw))
            if len(pending) > threads + 1:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def stages(samples: int, target: float | None, cov: Callable[[], float | None]) -> Iterator[int]:
    """How many samples to add next, until there are `samples` or `cov()` has fallen to the target.

    A stage is finished before the next is sized, so that the number of threads decides nothing.
    """
    if target is None:
        yield samples
        return
    done, step = 0, _FIRST_STAGE
    while step := min(step, samples - done):
        yield step
        done += step
        reached = cov()
        if reached is not None and reached <= target:
            return
        missing = done if reached is None else 0.7 * done * (min(reached / target, 2.0) ** 2 - 1)
        step = int(min(max(missing, done / 20, 16), done))
