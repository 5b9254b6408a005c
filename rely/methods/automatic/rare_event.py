"""Importance sampling of every failure region, with an independent check that none is missing."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix
from rely.diagnostics import warning
from rely.methods.automatic.budget import Budget, OutOfCallsError
from rely.methods.automatic.design_points import with_points
from rely.methods.automatic.importance import VALUES_PER_BATCH, importance_sampling
from rely.methods.automatic.outcome import (
    Journal,
    Outcome,
    thinned,
    unsure_of_regions,
)
from rely.methods.automatic.regions import Coverage, Effort, Sample, fails, scout
from rely.methods.estimate import Estimate, from_count, lognormal_interval
from rely.methods.sampling.subset import subset_simulation

_VALUES_PER_LEVEL = 2**22
_ATTEMPTS = 3
_MOST_ADDITIONS = 5


class RareEvent:
    def __init__(self, journal: Journal, budget: Budget, target: float, rng: Generator) -> None:
        self._journal, self._budget, self._target, self._rng = journal, budget, target, rng
        self._effort = _effort(budget.g.dimension, budget.left)
        self._coverage = Coverage(budget.g.dimension, self._effort, rng)
        self._subsets: list[Estimate] = []
        self._subset_calls = 0
        self._settled = False
        """Whether the search for regions ended because it found no more."""

    def solve(self) -> Outcome:
        seeds = self._subset(self._effort.level, 0.3, "follows g down to the failure domain")
        self._coverage.pf = next((run.pf for run in self._subsets if run.pf), 1e-20)
        best: Outcome | None = None
        for attempt in range(_ATTEMPTS):
            self._survey(seeds)
            if not self._coverage.found:
                break
            outcome, heaviest = self._sample()
            level = self._effort.level * 4**attempt
            witnesses = self._subset(level, 0.4, "an independent search, to check for missed regions")
            seeds = self._missed(outcome, witnesses)
            if outcome and (best is None or _cov(outcome) < _cov(best) or len(seeds) == 0):
                best = self._with_doubts(outcome, missed=len(seeds) > 0)
            if best and heaviest and not len(seeds) and _cov(best) <= self._target:
                return with_points(best, self._journal, self._budget, heaviest, self._rng)
            if heaviest:
                seeds = np.vstack([seeds, witnesses, heaviest.u[np.argsort(heaviest.weights)[-10:]]])
            if self._budget.left < self._budget.calls / 4:
                break
        return self._fall_back(best)

    def _subset(self, level: int, share: float, reason: str) -> Matrix:
        """Runs subset simulation within a share of the calls that are left. Returns its failure points."""
        budget = self._budget.part(share * self._budget.left)
        try:
            found = subset_simulation(replace(budget.g, log=lambda _: None), samples=level, rng=self._rng)
        except OutOfCallsError:
            self._journal.add("Subset simulation", "ran out of calls before it reached the failure domain")
            return np.empty((0, budget.g.dimension))
        self._subsets.append(found.estimate)
        self._subset_calls += budget.spent
        reason = reason if found.estimate.pf else "reached no failure domain"
        self._journal.add("Subset simulation", reason, found.estimate.pf, found.estimate.cov)
        return found.failures

    def _survey(self, seeds: Matrix) -> None:
        """Cover the regions of the seeds, then those of the scouts until one adds nothing."""
        coverage, g = self._coverage, self._budget.part(0.6 * self._budget.left).g
        self._settled, additions = False, 0
        with suppress(OutOfCallsError):
            if len(seeds):
                coverage.add(g, seeds)
                coverage.adapt(g)
            scouted = scout(g, self._effort.scouts, coverage.pf, self._rng)
            if not coverage.found and not any(map(len, scouted)):
                scouted = scout(g, min(10 * self._effort.scouts, self._budget.left // 3), 1e-20, self._rng)
            while additions < _MOST_ADDITIONS and not self._settled:
                strays, before = coverage.strays(scouted), coverage.pf * coverage.found
                if len(strays):
                    coverage.add(g, strays)
                    sample = coverage.adapt(g)
                self._settled = not len(strays) or sample.pf < before * (1.03 + 2 * min(sample.cov, 0.1))
                additions += not self._settled
        reason = "looks for regions whatever the values of g suggest; "
        reason += "found more" if additions else "found no more" if coverage.found else "found none"
        self._journal.add("Widened sampling", reason)

    def _sample(self) -> tuple[Outcome | None, Sample | None]:
        tight = self._budget.left < 10 * self._subset_calls
        budget = self._budget.part((0.8 if tight else 0.6) * self._budget.left)
        worthwhile = max(self._calls_for_subsets() / 2, 20_000)
        proposal, pf = self._coverage.proposal, self._coverage.pf
        tally, heaviest = importance_sampling(budget, proposal, pf, self._target, self._rng, worthwhile)
        if not tally.size:
            self._journal.add("Importance sampling", "no sample failed")
            return None, None
        self._coverage.pf, offset = tally.pf, self._journal.budget.spent - budget.spent
        tally.history = [(calls + offset, pf, cov) for calls, pf, cov in tally.history]
        self._journal.add("Importance sampling", "from a mixture fitted to all regions", tally.pf, tally.cov)
        return Outcome.of(replace(tally.estimate(), cloud=thinned(*budget.latest))), heaviest

    def _calls_for_subsets(self) -> float:
        """That subset simulation alone would take to reach the target."""
        pooled = _pooled(self._subsets)
        if pooled is None or (pooled.pf or 0) < self._coverage.pf / 5:
            return math.inf
        return self._subset_calls * ((pooled.cov or 0) / self._target) ** 2

    def _missed(self, outcome: Outcome | None, witnesses: Matrix) -> Matrix:
        """The failure points that importance sampling could hardly have drawn, if they carry weight."""
        if outcome is None or not len(witnesses):
            return witnesses
        missed = self._coverage.uncovered(witnesses, rarity=max(outcome.estimate.samples / 10, 300))
        mass = (self._subsets[-1].pf or 0.0) * len(missed) / len(witnesses)
        return missed if mass > max(self._target, 0.02) * self._coverage.pf else missed[:0]

    def _with_doubts(self, outcome: Outcome, missed: bool) -> Outcome:
        if self._settled and not missed:
            return outcome
        return replace(outcome, estimate=replace(outcome.estimate, diagnostics=(unsure_of_regions(),)))

    def _fall_back(self, best: Outcome | None) -> Outcome:
        """No mixture fits well enough. Subset simulation needs none, but it may be led astray."""
        while (needed := self._calls_for_subsets() - self._subset_calls) > 0 and math.isfinite(needed):
            levels = 2 - math.log10(self._coverage.pf)
            level = min(1.2 * needed, 0.9 * self._budget.left) / levels
            level = min(max(level, self._effort.level), _VALUES_PER_LEVEL / self._budget.g.dimension)
            if level * levels > self._budget.left or not len(
                self._subset(int(level), 1.0, "importance sampling fell short, and this needs no mixture")
            ):
                break
        pooled = _pooled(self._subsets)
        if pooled is None:
            return best or Outcome.of(self._nothing_found())
        if best is None:
            return self._with_doubts(Outcome.of(pooled), missed=False)
        gap = math.log((best.estimate.pf or 0.0) / (pooled.pf or 0.0))
        agree = abs(gap) < 3 * math.hypot(_cov(best), pooled.cov or 0.0)
        if (agree and (pooled.cov or 0.0) < _cov(best)) or (not agree and gap < 0):
            return self._with_doubts(Outcome.of(pooled), missed=False)
        return best

    def _nothing_found(self) -> Estimate:
        """Where g gives subset simulation nothing to follow, only counting yields a bound."""
        g, samples, failures = self._budget.g, 0, 0
        batch, most = VALUES_PER_BATCH // g.dimension + 100, _VALUES_PER_LEVEL // g.dimension
        while count := min(batch, most - samples, self._budget.left):
            failures += int(fails(g(self._rng.standard_normal((count, g.dimension)))).sum())
            samples += count
        self._journal.add("Monte Carlo", f"for a bound: {failures} of {samples} samples fail")
        if failures:
            return replace(from_count(failures, samples), diagnostics=(unsure_of_regions(),))
        bound = min([3 / max(samples, 3), *(run.interval[1] for run in self._subsets)])
        message = f"no failure was found, so there is no estimate; the searches suggest Pf below {bound:.3g}"
        doubt = warning(
            "no-failure", message, hint="failure is g ≤ 0: check that the limit state can get there"
        )
        return Estimate(None, None, (0.0, bound), self._budget.spent, diagnostics=(doubt,))


def _effort(dimension: int, calls: int) -> Effort:
    scale = min(calls / 500_000, 1.0)
    return Effort(
        level=int(max(2000 * scale, min(500, calls / 40), 100)),
        scouts=int(min(np.clip(4e5 / dimension, 2e4, 1e5), calls / 12)),
        chains=int(max((200 + 2 * dimension) * scale, min(60, calls / 400), 15)),
        patience=6 if scale > 0.2 else 3,
        batch=int(max((2000 + 50 * dimension) * scale, min(1000, calls / 40), 150)),
    )


def _pooled(runs: list[Estimate]) -> Estimate | None:
    """The mean of independent runs, each weighted by its size. A weight by its CoV would be biased."""
    if not any(run.pf for run in runs):
        return None
    sizes = np.array([run.samples for run in runs], dtype=float)
    parts = sizes / sizes.sum() * [run.pf or 0.0 for run in runs]
    pf = float(parts.sum())
    cov = float(np.linalg.norm(parts / pf * [run.cov or 0.0 for run in runs]))
    safe = [
        run.pf or 0.0 if run.pf_if_failed_runs_are_safe is None else run.pf_if_failed_runs_are_safe
        for run in runs
    ]
    some_failed = any(run.pf_if_failed_runs_are_safe is not None for run in runs)
    otherwise = float(np.average(safe, weights=sizes)) if some_failed else None
    return Estimate(pf, cov, lognormal_interval(pf, cov), int(sizes.sum()), otherwise, cloud=runs[-1].cloud)


def _cov(outcome: Outcome) -> float:
    return math.inf if outcome.estimate.cov is None else outcome.estimate.cov
