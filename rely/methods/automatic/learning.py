"""Active learning on top of a rare-event sampler."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.diagnostics import AnalysisError, error
from rely.methods.automatic import correction
from rely.methods.automatic.checks import Checks
from rely.methods.automatic.enrichment import first_design, first_size, most_telling
from rely.methods.automatic.outcome import Journal, complement
from rely.methods.automatic.population import SMALLEST, Population
from rely.methods.automatic.regions import reach
from rely.methods.automatic.runs import Role, Runs
from rely.methods.automatic.stand_ins.modes import Modes
from rely.methods.automatic.stand_ins.smooth import Inputs
from rely.methods.automatic.stand_ins.stand_in import Physical
from rely.methods.automatic.stand_ins.whole import Signs, Values
from rely.methods.automatic.tracker import Tracker

MOST_AXES = 300
_MOST_POINTS = 500
"""Beside two for each axis. Beyond that a fit takes seconds, and gains little."""
_FEWEST_CALLS = 5
_SURROGATE_SHARE = 0.6
"""Of the target CoV: a surrogate's own word for its error deserves a margin."""
_FIRST_CONTEST = 40
_CONTEST_GROWTH = 1.3
_MOST_CHECKS = 12


@dataclass(frozen=True)
class Goal:
    cov: float = 0.05
    gap: float | None = None
    """The largest distance between the bounds of β; None leaves it to `cov`."""
    batch: int = 4
    """The least number of points in a step. It is not the number of workers, on which no result depends."""
    first: int | None = None
    """Points of the first design."""


class Learner:
    """Runs the model where a surrogate is unsure until its bounds close, and then tries to refute it.

    One kriging model of g leads. If it is slow to settle, the others compete, and the narrowest bounds win.
    """

    def __init__(self, journal: Journal, goal: Goal, physical: Physical | None, rng: Generator) -> None:
        self.journal, self.goal, self.runs = journal, goal, Runs(journal.budget)
        self._budget, self._rng = journal.budget, rng
        if self._budget.left < _FEWEST_CALLS:
            message = f"no estimate is possible in {self._budget.left} model calls"
            raise AnalysisError(error("too-few-calls", message, hint="raise CMAX"))
        inputs = Inputs(physical, self.runs.dimension, rng)
        self._values, self._modes = Values(self.runs, inputs), Modes(self.runs, inputs, rng)
        self._rivals = [Tracker(s, self.runs, rng) for s in (self._values, self._modes, Signs(self.runs))]
        self.leader = self._rivals[0]
        self.checks = Checks(self.runs, journal, rng)
        self.history: list[tuple[int, float, float]] = []
        self.settled = False
        """Whether the bounds closed, and the surrogate passed its checks."""
        self._probability, self._next_contest = SMALLEST, 0

    def learn(self, *, to_correct: bool) -> None:
        """With `to_correct`, it stops once the calls that are left can make up for the surrogate's error."""
        runs, budget, goal = self.runs, self._budget, self.goal
        count = goal.first or min(first_size(runs.dimension), max(2 * budget.left // 3, _FEWEST_CALLS))
        runs(first_design(min(count, budget.left), runs.dimension, self._rng), Role.SPREAD)
        self.journal.add("First design", "points in all directions, for a first kriging model")
        population, self._next_contest = self._follow(afresh=True), len(runs) + _FIRST_CONTEST
        for _ in range(_MOST_CHECKS):
            population = self._improve(population, to_correct)
            last = budget.left <= self.checks.calls(population.probability)
            closed = self._closed(population, 0.9 if last else _SURROGATE_SHARE)
            probed = self.checks.cover(population.probability)
            self.settled = closed and probed and self.checks.vouch_for(self.leader)
            if self.settled or not budget.left or (probed and not closed):
                return
            if closed:
                self.checks.near(self.leader, population)
                if self.leader.stand_in is self._values and population.probability >= SMALLEST:
                    self._modes.adopt(self._values.smooth)
            alone = probed or self.checks.far(self.leader, population.probability)
            population = self._follow(afresh=True) if alone else self._contest()

    def _improve(self, population: Population, to_correct: bool) -> Population:
        """Until the bounds close, or no calls can be spared for it."""
        runs = self.runs
        while not self._closed(population):
            calls = self._budget.left - min(
                self.checks.calls(population.probability), self._budget.calls // 4
            )
            room = min(calls, _MOST_POINTS + 2 * runs.dimension - int(runs.useful.sum()))
            if room <= 0 or (to_correct and self._correction_pays(population, calls)):
                break
            if len(runs) >= self._next_contest:
                self._note(population)
                if np.ptp(runs.failing[runs.useful].astype(int)) == 0:
                    self.checks.far(self.leader, 0.0)
                population = self._contest()
            elif self._enrich(population, room):
                population = self._follow()
            else:
                break
        self._note(population)
        return population

    def figures(self, probability: float, cov: float) -> tuple[float | None, float | None]:
        """Of failure, from those of the event."""
        if not probability:
            return None, None
        return (probability, cov) if self.leader.side > 0 else complement(probability, cov)

    def _follow(self, *, afresh: bool = False) -> Population:
        if not self.leader.stand_in.update(reach(self._probability)):
            valued = len(self.runs) - sum(map(math.isnan, self.runs.values))
            message = f"{valued} of {len(self.runs)} model runs gave a value, too few to build a surrogate on"
            raise AnalysisError(error("too-few-values", message))
        return self._logged(self.leader.follow(afresh=afresh))

    def _logged(self, population: Population) -> Population:
        self._probability = max(population.probability, SMALLEST)
        pf, cov = self.figures(population.probability, population.surrogate_cov)
        if pf is not None and cov is not None:
            self.history.append((self._budget.spent, pf, cov))
            self._budget.g.log(f"{self._budget.spent} calls: Pf {pf:.4g}, CoV of the surrogate {cov:.3g}")
        return population

    def _contest(self) -> Population:
        before, entries = self.leader, []
        for rival in self._rivals:
            if rival.stand_in is self._modes and before.side < 0:
                continue
            if rival.stand_in.update(reach(self._probability)):
                population = rival.follow(afresh=True)
                doubt = math.hypot(population.surrogate_cov, population.sampling_cov / 3)
                self._budget.g.log(f"{rival.stand_in.name}: {population.probability:.3g}, CoV {doubt:.3g}")
                entries.append((doubt * (0.8 if rival is before else 1.0), rival, population))
        self._next_contest = max(int(_CONTEST_GROWTH * len(self.runs)), len(self.runs) + _FIRST_CONTEST)
        _, self.leader, population = min(entries, key=lambda entry: entry[0])
        if self.leader is not before or self.journal.unaccounted:
            reason = f"of {len(entries)} surrogates, {self.leader.stand_in.name} has the narrowest bounds"
            self.journal.add(
                "Choice of surrogate", reason, *self.figures(population.probability, population.cov)
            )
        return self._logged(population)

    def _closed(self, population: Population, share: float = _SURROGATE_SHARE) -> bool:
        lower, upper = population.bounds
        if upper < SMALLEST:
            return True
        if self.goal.gap is not None:
            return bool(lower and special.ndtri(upper) - special.ndtri(lower) <= self.goal.gap)
        return population.surrogate_cov <= share * min(self.goal.cov, 0.15)

    def _correction_pays(self, population: Population, calls: int) -> bool:
        """Learning gains ever less, so it gets no more calls than the correction would take."""
        needed = correction.calls_needed(population, self.goal.cov)
        return needed <= calls and (needed < len(self.runs) / 2 or calls < min(1.3 * needed, len(self.runs)))

    def _enrich(self, population: Population, room: int) -> bool:
        batch = self.goal.batch
        count = min(batch * max(len(self.runs) // (16 * batch), 1), room)
        u = most_telling(self.leader.stand_in, population, count, self._rng)
        return bool(len(self.runs(u, Role.TEST)))

    def _note(self, population: Population) -> None:
        if self.journal.unaccounted:
            state = "closed" if self._closed(population) else "are still apart"
            reason = f"runs where the surrogate was unsure; its bounds of β {state}"
            self.journal.add("Active learning", reason, *self.figures(population.probability, population.cov))
