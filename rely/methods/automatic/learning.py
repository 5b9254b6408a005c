"""Active-learning kriging on top of a rare-event sampler."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Matrix, Vector
from rely.diagnostics import AnalysisError, Diagnostic, error, warning
from rely.methods.automatic import challenge, correction
from rely.methods.automatic.budget import Budget, OutOfCallsError
from rely.methods.automatic.design_points import design_points
from rely.methods.automatic.enrichment import first_design, first_size, most_telling, resample, spot_checks
from rely.methods.automatic.outcome import (
    Journal,
    Outcome,
    complement,
    mirrored,
    mirrored_values,
    unsure_of_regions,
)
from rely.methods.automatic.population import SMALLEST, SURE, Population, Tracker
from rely.methods.automatic.regions import Sample, fails, reach
from rely.methods.automatic.stand_in import Physical, StandIn
from rely.methods.estimate import Estimate, lognormal_interval, reliability_index
from rely.methods.limit_state import LimitState
from rely.methods.search.form import FormResult

MOST_AXES = 300
MOST_POINTS = 700
"""Beyond this a fit takes seconds, and gains little."""
_FEWEST_CALLS = 5
_SPOT_CHECKS = 10
_SURROGATE_SHARE = 0.6
_SAMPLING_SHARE = 0.25
"""Of the target CoV. Samples of the surrogate are cheap, and its stated error deserves a margin."""
_MATTERS = 0.3
"""The share of Pf in the regions that the probes look for."""
_BLIND_DISTANCES = (3.0, 4.5, 6.5, 9.5)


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
    """Runs the model where the surrogate is unsure until its bounds close, and then tries to refute it."""

    def __init__(self, journal: Journal, goal: Goal, physical: Physical | None, rng: Generator) -> None:
        self._journal, self._budget, self._goal, self._rng = journal, journal.budget, goal, rng
        self._dimension = dimension = journal.budget.g.dimension
        if self._budget.left < _FEWEST_CALLS:
            message = f"no estimate is possible in {self._budget.left} model calls"
            raise AnalysisError(error("too-few-calls", message, hint="raise CMAX"))
        self._stand_in = StandIn(dimension, physical, rng)
        self._tracker = Tracker(self._stand_in, rng)
        self._u, self._values = np.empty((0, dimension)), np.empty(0)
        """All runs, also those too far out to help the surrogate."""
        self._history: list[tuple[int, float, float]] = []
        self._probed = False
        """Whether the latest search for other regions was complete and found none."""
        self.converged = False

    def learn(self, calls: int) -> None:
        """Stops adding points at about that many calls. The checks may take more."""
        count = self._goal.first or min(first_size(self._dimension), max(2 * calls // 3, _FEWEST_CALLS))
        u = first_design(min(count, self._budget.left), self._dimension, self._rng)
        self._stand_in.learn(u, self._run(u))
        self._journal.add("First design", "points in all directions, for a first kriging model")
        checks = challenge.most_probes(self._dimension) + _SPOT_CHECKS
        limit = min(calls, self._budget.calls - min(checks, self._budget.calls // 4))
        checked, late_checks = False, 0
        while True:
            population = self._follow()
            self.converged = self._closed(population)
            room = min(limit - self._budget.spent, MOST_POINTS - len(self._stand_in.u))
            if not self.converged and room > 0 and self._enrich(population, room):
                continue
            if self._budget.spent > sum(stage.calls for stage in self._journal.stages):
                reason = (
                    "until its bounds of β closed" if self.converged else "but its bounds of β stayed apart"
                )
                self._note(
                    "Active learning", f"added points where the surrogate was unsure, {reason}", population
                )
            late_checks += room <= 0
            if checked or not self._budget.left or late_checks > 2:
                self.converged &= checked
                return
            checked = self._check(population)

    def outcome(self, *, correct: bool) -> Outcome:
        """With `correct`, calls that are left make up for bounds that did not close."""
        population = self._tracker.refine(_SAMPLING_SHARE * self._goal.cov)
        seen = self._happened(self._values).any()
        if population.probability < SMALLEST or not seen:
            return self._oriented(Outcome.of(self._nothing_found(population, bool(seen))))
        pf, sampling, (lower, upper) = population.probability, population.sampling_cov, population.bounds
        cov = math.hypot(population.surrogate_cov, sampling)
        low, high = lognormal_interval(1e-9, sampling)
        interval = (lower * low / 1e-9, min(upper * high / 1e-9, 1.0))
        self._note("Importance sampling", f"{len(population.u)} samples of the surrogate", population)
        doubts: list[Diagnostic] = [] if self._probed else [unsure_of_regions()]
        trusted = self.converged and cov <= self._goal.cov
        if correct and not trusted and (better := self._correct(population)):
            pf, cov = better.probability, math.hypot(better.cov, sampling)
            interval = lognormal_interval(pf, cov)
        elif not self.converged:
            doubts.append(_unsettled(self._budget.spent))
        estimate = Estimate(pf, cov, interval, len(population.u), diagnostics=tuple(doubts))
        bounds = reliability_index(interval[1]), reliability_index(interval[0])
        outcome = replace(Outcome.of(estimate), points=self._points(population), bounds=bounds)
        outcome = self._oriented(outcome)
        return replace(outcome, estimate=self._with_runs(outcome.estimate, population))

    def _run(self, u: Matrix) -> Vector:
        values = self._budget.g(u) if len(u) else np.empty(0)
        self._u, self._values = np.vstack([self._u, u]), np.concatenate([self._values, values])
        return values

    def _facing(self, values: Vector) -> Vector:
        """Values that are at most 0, or NaN, in the event that is tracked."""
        return values if self._tracker.side > 0 else mirrored_values(values)

    def _happened(self, values: Vector) -> np.ndarray:
        return fails(self._facing(values))

    def _margin(self, u: Matrix) -> Vector:
        mean, std = self._stand_in.predict(u)
        return self._tracker.side * mean / std

    def _follow(self) -> Population:
        population = self._tracker.follow()
        if population.probability:
            pf, cov = self._as_failure(population.probability, population.surrogate_cov)
            self._history.append((self._budget.spent, pf, cov))
            self._budget.g.log(f"{self._budget.spent} calls: Pf {pf:.4g}, CoV of the surrogate {cov:.3g}")
        return population

    def _closed(self, population: Population) -> bool:
        lower, upper = population.bounds
        if upper < SMALLEST:
            return True
        if self._goal.gap is not None:
            return bool(lower and special.ndtri(upper) - special.ndtri(lower) <= self._goal.gap)
        return population.surrogate_cov <= _SURROGATE_SHARE * min(self._goal.cov, 0.15)

    def _enrich(self, population: Population, room: int) -> bool:
        batch = self._goal.batch
        count = min(batch * max(len(self._stand_in.u) // (12 * batch), 1), room)
        u = most_telling(self._stand_in, population, count, self._rng)
        if len(u):
            self._stand_in.learn(u, self._run(u), test=True)
        return bool(len(u))

    def _check(self, population: Population) -> bool:
        """Whether the surrogate passes spot checks near its surface, and probes far from it."""
        u = spot_checks(population, min(_SPOT_CHECKS, self._budget.left // 3), self._rng)
        wrong = 0
        if len(u):
            margin, values = self._margin(u), self._run(u)
            wrong = int(((self._happened(values) != (margin <= 0)) & (np.abs(margin) > SURE)).sum())
            self._stand_in.learn(u, values, test=True)
            self._journal.add(
                "Spot checks", f"{wrong} of {len(u)} runs near the surface refuted the surrogate"
            )
        known = population.probability >= SMALLEST
        distances = (max(reach(population.probability, _MATTERS), 1.5),) if known else _BLIND_DISTANCES
        self._probed = True
        found = any(self._probe(distance, population.probability) for distance in distances)
        self._probed &= not found
        result = "found one" if found else "found none" if self._probed else "ran out of calls"
        self._journal.add("Probes", f"looked for regions that the surrogate does not show, and {result}")
        return not (wrong or found)

    def _probe(self, distance: float, probability: float) -> bool:
        """Whether a region turns up that may matter."""
        safe = self._u[~self._happened(self._values)]
        u = challenge.probes(self._margin, safe, distance, challenge.most_probes(self._dimension), self._rng)
        self._probed &= len(u) <= self._budget.left
        u, first = u[: self._budget.left], len(self._u)
        values = self._run(u)
        surprises = np.flatnonzero(self._happened(values))
        limit = reach(max(probability, SMALLEST), 0.01)
        found = bool(len(surprises))
        if self._dimension > 3 and found:
            nearest_first = surprises[np.argsort(np.linalg.norm(u[surprises], axis=1))]
            found = any(self._leads_near(u[row], values[row], limit) for row in nearest_first[:3])
        # Points far out cost the surrogate its accuracy where it counts.
        u, values = self._u[first:], self._values[first:]
        useful = (u**2).sum(axis=1) < 2 * self._dimension + (limit + 1) ** 2
        useful |= self._happened(values) & found | (self._dimension <= 3)
        if useful.any():
            self._stand_in.learn(u[useful], values[useful])
        return found

    def _leads_near(self, u: Vector, value: float, limit: float) -> bool:
        """Whether a failure point far out belongs to a region that comes near, unknown to the surrogate."""
        g = LimitState(lambda u: self._facing(self._run(u)), self._dimension)
        value, origin_value = self._facing(np.array([value, self._values[0]]))
        with suppress(OutOfCallsError):
            for _ in range(3):
                before, u = np.linalg.norm(u), challenge.trace(g, u, value, origin_value)
                if np.linalg.norm(u) < limit:
                    return bool(self._margin(1.05 * u[np.newaxis])[0] > 0)
                if np.linalg.norm(u) > 0.75 * before or self._margin(u[np.newaxis])[0] < 1:
                    return False
                value = g.at(u)
            return False
        self._probed = False
        return False

    def _correct(self, population: Population) -> correction.Corrected | None:
        if self._budget.left < correction.LEAST_CALLS:
            return None
        target = math.sqrt(max(self._goal.cov**2 - population.sampling_cov**2, self._goal.cov**2 / 4))
        calls = min(self._budget.left, 20_000)
        found = correction.correct(
            lambda u: self._happened(self._run(u)), population, 0.8 * target, calls, self._rng
        )
        reason = "samples of the model itself, where the surrogate may be wrong"
        if found:
            self._journal.add("Correction", reason, *self._as_failure(*found))
        else:
            self._journal.add("Correction", f"{reason}: too few to tell")
        return found

    def _points(self, population: Population) -> tuple[FormResult, ...]:
        rows = resample(population.weights * (population.mean <= 0), 500, self._rng)
        weights = np.full(len(rows), population.probability)
        g = LimitState(lambda u: self._tracker.side * self._stand_in(u), self._dimension)
        sample = Sample(population.u[rows], population.mean[rows], weights, len(rows))
        return design_points(Budget(g, 10**6), sample, self._rng)

    def _nothing_found(self, population: Population, seen: bool) -> Estimate:
        bound = max(population.bounds[1], float(special.ndtr(-_BLIND_DISTANCES[-1])))
        if seen or not self._probed:
            message = f"the surrogate shows no failure domain after {self._budget.spent} model calls"
            raise AnalysisError(error("no-estimate", message, hint="raise CMAX"))
        message = f"no run failed, so there is no estimate; the surrogate suggests Pf below {bound:.3g}"
        doubt = warning(
            "no-failure", message, hint="failure is g ≤ 0: check that the limit state can get there"
        )
        return Estimate(None, None, (0.0, bound), len(population.u), diagnostics=(doubt,))

    def _with_runs(self, estimate: Estimate, population: Population) -> Estimate:
        """Add what the runs themselves show: the course, the points, and the part of failed runs."""
        otherwise, failed = None, self._stand_in.runs_fail(population.u)
        if failed is not None and estimate.pf:
            failing = population.weights * (self._tracker.side * population.mean <= 0)
            otherwise = estimate.pf * float(failing @ ~failed / max(failing.sum(), 1e-300))
        history = tuple(self._history[:: -math.ceil(len(self._history) / 40) or 1][::-1])
        cloud = self._u, self._values
        return replace(estimate, pf_if_failed_runs_are_safe=otherwise, history=history, cloud=cloud)

    def _oriented(self, outcome: Outcome) -> Outcome:
        return outcome if self._tracker.side > 0 else mirrored(outcome)

    def _as_failure(self, probability: float, cov: float) -> tuple[float, float]:
        return (probability, cov) if self._tracker.side > 0 else complement(probability, cov)

    def _note(self, method: str, reason: str, population: Population) -> None:
        cov = math.hypot(population.surrogate_cov, population.sampling_cov)
        figures = self._as_failure(population.probability, cov) if population.probability else (None, None)
        self._journal.add(method, reason, *figures)


def _unsettled(calls: int) -> Diagnostic:
    message = f"the surrogate had not settled and passed its checks after {calls} model calls"
    return warning("surrogate-unsettled", message, hint="raise CMAX; AUTO also samples the model itself")
