"""Importance sampling of the model from a given proposal, until a target CoV."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from rely.methods.automatic.budget import Budget
from rely.methods.automatic.proposal import Proposal
from rely.methods.automatic.regions import Sample, draw
from rely.methods.estimate import Estimate, lognormal_interval

VALUES_PER_BATCH = 2**19
_FIRST_BATCH = 5000
"""A CoV from fewer samples is itself too unsure to stop on."""
_LEAST_EFFECTIVE_SIZE = 50


@dataclass
class Tally:
    """Importance samples of one proposal, summed."""

    drawn: int = 0
    total: float = 0.0
    squares: float = 0.0
    without_failed_runs: float = 0.0
    history: list[tuple[int, float, float]] = field(default_factory=list)

    def add(self, sample: Sample, calls: int) -> None:
        self.drawn += sample.drawn
        self.total += float(sample.weights.sum())
        self.squares += float(sample.weights @ sample.weights)
        self.without_failed_runs += float(sample.weights[~np.isnan(sample.values)].sum())
        if self.total:
            self.history.append((calls, self.pf, self.cov))

    @property
    def pf(self) -> float:
        return min(self.total / self.drawn, 1.0)

    @property
    def size(self) -> float:
        return self.total**2 / self.squares if self.squares else 0.0

    @property
    def cov(self) -> float:
        return math.sqrt(max(1 / self.size - 1 / self.drawn, 0)) if self.size else math.inf

    def estimate(self) -> Estimate:
        interval = lognormal_interval(self.pf, self.cov)
        history = tuple(self.history[:: -math.ceil(len(self.history) / 40)][::-1])
        otherwise = self.without_failed_runs / self.drawn if self.without_failed_runs < self.total else None
        return Estimate(self.pf, self.cov, interval, self.drawn, otherwise, history)


def importance_sampling(
    budget: Budget, proposal: Proposal, pf: float, target: float, rng: Generator, worthwhile: float = math.inf
) -> tuple[Tally, Sample | None]:
    """Until the target or the budget is reached, or it shows that over `worthwhile` samples are needed.

    Also returns the batch with the heaviest point.
    """
    tally, heaviest, wanted = Tally(), None, np.clip(budget.left / 10, 200, _FIRST_BATCH)
    while count := int(min(wanted, budget.left, VALUES_PER_BATCH / budget.g.dimension + 100)):
        sample = draw(budget.g, proposal, count, pf, rng)
        tally.add(sample, budget.spent)
        if sample.size and (heaviest is None or sample.weights.max() > heaviest.weights.max()):
            heaviest = sample
        needed = tally.drawn * max((tally.cov / target) ** 2, _LEAST_EFFECTIVE_SIZE / max(tally.size, 1))
        if needed <= tally.drawn or (needed > worthwhile and tally.drawn > worthwhile / 20):
            break
        if tally.drawn > 20 * budget.calls:
            break
        wanted = min(max(1.05 * needed - tally.drawn, tally.drawn / 10), tally.drawn)
    return tally, heaviest
