"""Subset simulation."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Matrix, Vector
from rely.diagnostics import warning
from rely.methods.estimate import Estimate, doubted_if_few, from_count, no_failure, odds_interval
from rely.methods.limit_state import LimitState
from rely.methods.sampling.blocks import keep_freed_memory
from rely.methods.sampling.chains import Population, grow, ranked
from rely.methods.sampling.lineage import Lineage

_SMALLEST_PF = 1e-25
_MOST_LEVELS = 1000
_CLOUD = 100
_HISTOGRAM = 10_000
_VALUES_IN_A_RUN = 10**7
_STUCK = 0.05
_UNSURE = 1.0
"""The CoV from which an estimate gives no more than the order of magnitude."""


@dataclass(frozen=True)
class Level:
    threshold: float
    probability: float
    """Of g ≤ threshold."""
    acceptance: float | None = None
    """The share of the chains' moves that were accepted; the first level has no chains."""
    scale: float | None = None


@dataclass(frozen=True)
class SubsetResult:
    estimate: Estimate
    levels: tuple[Level, ...]
    failures: Matrix
    """The failure points of the last level."""
    runs: int = 1


def subset_simulation(
    g: LimitState, *, samples: int, rng: Generator, p0: float = 0.1, scale: float = 0.6, adapt_every: int = 15
) -> SubsetResult:
    """Au and Beck (2001): Pf as a product of conditional probabilities, each a counted fraction near `p0`.

    A failure region that g does not lead to, by falling, is found late or never.
    """
    keep_freed_memory()
    u = rng.standard_normal((g.dimension, samples)).T
    population, lineage = Population(u, ranked(g(u)), samples), Lineage()
    unselected = population.values[:_HISTOGRAM]
    levels: list[Level] = []
    cloud: list[tuple[Matrix, Vector]] = []
    pf = 1.0
    while True:
        u, values, chains, acceptance, last_scale = population
        threshold = _threshold(values, p0)
        inside = rng.permutation(np.flatnonzero(values <= threshold))
        pf *= len(inside) / samples
        lineage.add(inside % chains, chains)
        levels.append(Level(min(threshold, np.finfo(float).max), pf, acceptance, last_scale))
        cloud.append((u[-_CLOUD:].copy(), values[-_CLOUD:].copy()))
        g.log(f"level {len(levels)}: threshold {threshold:.6g}, probability {pf:.4g}")
        stalled = len(inside) == samples
        if threshold == 0 or stalled or pf < _SMALLEST_PF or len(levels) == _MOST_LEVELS:
            break
        seeds = Population(u.T.take(inside, axis=1).T, values[inside], len(inside))
        population = grow(
            g, seeds, threshold, samples=samples, scale=last_scale or scale, adapt_every=adapt_every, rng=rng
        )
    failed = inside if threshold == 0 else inside[:0]
    if len(levels) == 1:
        estimate = from_count(len(failed), samples, int(np.isneginf(values).sum()))
        estimate = doubted_if_few(estimate, len(failed), "raise NSPL or P0")
    else:
        estimate = _from_levels(levels, lineage, values[failed], samples * len(levels))
    if stalled and threshold > 0:
        message = f"the threshold stalls at g = {threshold:.6g} in level {len(levels)}, where g is flat"
        hint = "subset simulation needs a g that falls towards failure; else use MC, DS or ADS"
        estimate = replace(
            estimate, diagnostics=(warning("stalled", message, hint=hint), *estimate.diagnostics)
        )
    cloud.append((u[failed[:_CLOUD]], values[failed[:_CLOUD]]))
    shown_u, shown_g = map(np.concatenate, zip(*cloud, strict=True))
    estimate = replace(
        estimate, cloud=(shown_u, np.where(np.isneginf(shown_g), np.nan, shown_g)), values=unselected
    )
    return SubsetResult(estimate, tuple(levels), u[failed])


def subset_to_target(
    g: LimitState,
    *,
    samples: int,
    most: int,
    target: float,
    rng: Generator,
    p0: float = 0.1,
    scale: float = 0.6,
    adapt_every: int = 15,
) -> SubsetResult:
    """Add independent runs, weighted by their size, until the CoV is at the target.

    The first has `samples` in a level, and all together at most `most`. The levels are those of the last.
    """
    sizes: list[int] = []
    estimates: list[Estimate] = []
    size = samples
    while True:
        found = subset_simulation(g, samples=size, rng=rng, p0=p0, scale=scale, adapt_every=adapt_every)
        sizes.append(size)
        estimates.append(found.estimate)
        pooled, done = _pooled(estimates, sizes), sum(sizes)
        if pooled.cov is None or pooled.cov <= target or most - done < samples:
            return replace(found, estimate=pooled, runs=len(sizes))
        missing = done * (1.1 * min(pooled.cov / target, 3.0) ** 2 - 1)
        size = int(max(min(missing, most - done, _VALUES_IN_A_RUN / g.dimension), samples))


def _threshold(values: Vector, p0: float) -> float:
    """Just below the first value that is left out, which makes the counted fraction unbiased.

    On a plateau that would leave too few seeds, so the plateau is taken in, unless nothing lies above it.
    """
    wanted = min(max(round(len(values) * p0), 1), len(values) - 1)
    first_out = float(np.partition(values, wanted)[wanted])
    below = values[values < first_out]
    if first_out <= 0 or (len(below) and below.max() <= 0 and len(below) >= wanted / 2):
        return 0.0
    if not len(below) or (len(below) < wanted / 2 and values.max() > first_out):
        return first_out
    return 0.0 if below.max() <= 0 else math.nextafter(first_out, 0.0)


def _from_levels(levels: list[Level], lineage: Lineage, failures: Vector, samples: int) -> Estimate:
    pf = levels[-1].probability
    variance, freedom = lineage.log_variance()
    # The logarithm of an unbiased product lies low by half its variance.
    margin = float(special.stdtrit(max(freedom, 2.0), 0.975)) * math.sqrt(variance)
    low, high = (math.log(pf) + variance / 2 + side * margin for side in (-1, 1))
    interval = min(math.exp(min(low, 0.0)), pf), math.exp(min(high, 0.0))
    if not len(failures):
        return no_failure(
            interval[1], samples, f"g stays above 0 through {len(levels)} levels; can it fail at all?"
        )
    cov, doubts = math.sqrt(math.expm1(min(variance, 100.0))), []
    slowest = min(level.acceptance for level in levels if level.acceptance is not None)
    if slowest < _STUCK:
        message = f"the chains of one level accept only {slowest:.1%} of their moves, so Pf may be far off"
        doubts.append(warning("stuck-chains", message, hint="lower LMDA, or let it adapt with NCS 15"))
    elif cov > _UNSURE:
        message = "the failures descend from so few samples that Pf gives only the order of magnitude"
        doubts.append(warning("few-effective-samples", message, hint="raise NSPL"))
    undefined = float(np.isneginf(failures).mean())
    otherwise = pf * (1 - undefined) if undefined else None
    return Estimate(pf, cov, interval, samples, otherwise, diagnostics=tuple(doubts))


def _pooled(runs: list[Estimate], sizes: list[int]) -> Estimate:
    """A run that found no failure counts as 0."""
    if len(runs) == 1:
        return runs[0]
    weights = np.array(sizes) / sum(sizes)
    values = np.array([run.pf or 0.0 for run in runs])
    pf, samples = float(weights @ values), sum(run.samples for run in runs)
    errors = [run.cov * value if run.cov is not None else pf for run, value in zip(runs, values, strict=True)]
    error = math.hypot(*(weights * errors))
    readings = [run.pf_if_failed_runs_are_safe for run in runs]
    otherwise = weights @ [
        value if safe is None else safe for safe, value in zip(readings, values, strict=True)
    ]
    largest = runs[int(weights.argmax())]
    return replace(
        largest,
        pf=pf,
        cov=error / pf,
        interval=odds_interval(pf, error, 30.0),
        samples=samples,
        pf_if_failed_runs_are_safe=None if all(safe is None for safe in readings) else float(otherwise),
        diagnostics=tuple(doubt for doubt in largest.diagnostics if doubt.code != "no-failure"),
    )
