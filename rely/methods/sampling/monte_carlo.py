"""Crude Monte Carlo simulation."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.methods.estimate import Estimate, doubted_if_few, from_count, odds_interval
from rely.methods.sampling.blocks import block_size, in_order, stages
from rely.methods.sampling.sources import SCRAMBLES, Design, source_of
from rely.methods.sampling.tally import History

_MOST_KEPT = 10_000
_KEPT_VALUES = 10**6
_CLOUD = 200


@dataclass(frozen=True)
class MonteCarloResult:
    """For one limit state. Few points are kept, however many were drawn."""

    estimate: Estimate
    failures: int
    first: tuple[Matrix, Vector]
    """The first points with their g."""
    failed: Matrix
    """The first points that failed."""


def monte_carlo(
    responses: Callable[[Matrix], Matrix],
    dimension: int,
    *,
    samples: int,
    rng: Generator,
    threads: int = 1,
    batch: int | None = None,
    design: Design = "random",
    target: float | None = None,
    leading: int = 0,
    earlier: tuple[Matrix, Matrix] | None = None,
    sink: Callable[[Matrix, Matrix], None] | None = None,
) -> tuple[MonteCarloResult, ...]:
    """Count the failures of several limit states, one column of `responses` each, in constant memory.

    Sampling stops early once column `leading` has the `target` CoV. `earlier` holds the points and values
    of a run that this one continues. `sink` receives each new batch, in order.
    """
    source = source_of(design, dimension, rng, batch or block_size(dimension))
    counters: list[_Counter] = []

    def count(u: Matrix, values: Matrix, scrambled: bool) -> None:
        if not counters:
            room = min(max(_KEPT_VALUES // max(dimension * values.shape[1], 1), _CLOUD), _MOST_KEPT)
            counters.extend(_Counter(room) for _ in values.T)
        for counter, g in zip(counters, values.T, strict=True):
            counter.add(u, g, scrambled)

    def reached() -> float | None:
        return counters[leading].estimate().cov

    if earlier and len(earlier[0]):
        count(*earlier, scrambled=False)
    for size in stages(samples, target, reached):
        for u, values in in_order(lambda u: (u, responses(u)), source.take(size), threads):
            count(u, values, design == "sobol")
            if sink:
                sink(u, values)
    return tuple(counter.result() for counter in counters)


class _Kept:
    """The first so many points that it is offered."""

    def __init__(self, room: int) -> None:
        self.room = room
        self._parts: list[tuple[Matrix, Vector]] = []

    def add(self, u: Matrix, g: Vector, rows: np.ndarray) -> None:
        rows = rows[: self.room]
        if len(rows) or not self._parts:
            self._parts.append((u[rows], g[rows]))
        self.room -= len(rows)

    def points(self) -> tuple[Matrix, Vector]:
        return np.concatenate([u for u, _ in self._parts]), np.concatenate([g for _, g in self._parts])


class _Counter:
    def __init__(self, room: int) -> None:
        self._samples = self._failures = self._failed_runs = self._scrambled = 0
        self._by_scramble = np.zeros(SCRAMBLES)
        self._first, self._failed = _Kept(room), _Kept(room)
        self._history = History()

    def add(self, u: Matrix, g: Vector, scrambled: bool) -> None:
        failed = np.flatnonzero(~(g > 0))
        for part, ends_stage in self._history.split(self._samples, len(g)):
            if ends_stage and (failures := self._failures + int(np.searchsorted(failed, part.stop))):
                pf = failures / (self._samples + part.stop)
                self._history.note(self._samples + part.stop, pf, math.sqrt((1 - pf) / failures))
        self._samples += len(g)
        self._failures += len(failed)
        self._failed_runs += int(np.count_nonzero(np.isnan(g[failed])))
        if scrambled:
            self._by_scramble += np.bincount((self._scrambled + failed) % SCRAMBLES, minlength=SCRAMBLES)
            self._scrambled += len(g)
        if self._first.room:
            self._first.add(u, g, np.arange(len(g)))
        if self._failed.room:
            self._failed.add(u, g, failed)

    def estimate(self) -> Estimate:
        counted = from_count(self._failures, self._samples, self._failed_runs)
        seen = self._by_scramble.sum()
        if counted.pf is None or min(seen, self._scrambled - seen) < 2 * SCRAMBLES:
            return counted
        # Counts are whole numbers, so equal ones do not show that there is no scatter.
        variance = SCRAMBLES * max(float(self._by_scramble.var(ddof=1)), 0.25)
        variance += (self._samples - self._scrambled) * counted.pf * (1 - counted.pf)
        error = math.sqrt(variance) / self._samples
        return replace(
            counted, cov=error / counted.pf, interval=odds_interval(counted.pf, error, SCRAMBLES - 1)
        )

    def result(self) -> MonteCarloResult:
        (u, g), (failed_u, failed_g) = self._first.points(), self._failed.points()
        safe = np.flatnonzero(g > 0)[:_CLOUD]
        cloud = np.concatenate([u[safe], failed_u[:_CLOUD]]), np.concatenate([g[safe], failed_g[:_CLOUD]])
        estimate = replace(self._history.ending_in(self.estimate()), cloud=cloud, values=g)
        estimate = doubted_if_few(estimate, self._failures, "raise NSPL, or use SUBS or AUTO")
        return MonteCarloResult(estimate, self._failures, (u, g), failed_u)
