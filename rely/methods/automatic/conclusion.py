"""From a surrogate that has finished learning to an estimate."""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.diagnostics import AnalysisError, error, warning
from rely.methods.automatic import correction
from rely.methods.automatic.budget import Budget
from rely.methods.automatic.checks import BLIND_DISTANCES
from rely.methods.automatic.design_points import design_points
from rely.methods.automatic.enrichment import resample
from rely.methods.automatic.learning import Learner
from rely.methods.automatic.outcome import Outcome, mirrored, unsure_of_regions
from rely.methods.automatic.population import SMALLEST, Population
from rely.methods.automatic.regions import Sample, fails
from rely.methods.automatic.runs import Role
from rely.methods.automatic.stand_ins.classifier import Classifier
from rely.methods.estimate import Z95, Estimate, lognormal_interval, reliability_index
from rely.methods.limit_state import LimitState
from rely.methods.search.form import FormResult

_SAMPLING_SHARE = 0.25
"""Of the target CoV. Samples of a surrogate are cheap."""
_MOST_CORRECTING_CALLS = 20_000


def conclude(learner: Learner, rng: Generator, *, correct: bool) -> Outcome:
    """With `correct`, calls that are left make up for bounds that did not close."""
    runs, side = learner.runs, learner.leader.side
    population = learner.leader.refine(_SAMPLING_SHARE * min(learner.goal.cov, 0.1))
    seen = bool((runs.failing == (side > 0)).any())
    if population.probability < SMALLEST or (not seen and learner.checks.complete and runs.budget.left):
        outcome = Outcome.of(_nothing_found(learner, population, seen))
    else:
        estimate = _estimate(learner, population, rng, correct)
        bounds = reliability_index(estimate.interval[1]), reliability_index(estimate.interval[0])
        outcome = replace(Outcome.of(estimate), points=_points(learner, population, rng), bounds=bounds)
    outcome = outcome if side > 0 else mirrored(outcome)
    estimate = replace(
        outcome.estimate,
        pf_if_failed_runs_are_safe=_without_failed_runs(learner, population, outcome.estimate.pf),
        history=tuple(learner.history[:: -math.ceil(len(learner.history) / 40) or 1][::-1]),
        cloud=(runs.u, runs.values),
    )
    return replace(outcome, estimate=estimate)


def _estimate(learner: Learner, population: Population, rng: Generator, correct: bool) -> Estimate:
    pf, cov, (lower, upper) = population.probability, population.cov, population.bounds
    factor = math.exp(Z95 * population.sampling_cov)
    interval = (lower / factor, min(upper * factor, 1.0))
    reason = f"{len(population.u)} samples of the surrogate, {learner.leader.stand_in.name}"
    learner.journal.add("Importance sampling", reason, *learner.figures(pf, cov))
    doubts = [] if learner.checks.complete and learner.checks.cover(pf) else [unsure_of_regions()]
    if not (learner.runs.failing == (learner.leader.side > 0)).any():
        message = "no run reached the other side of g = 0, so Pf rests on extrapolation"
        doubts.append(warning("extrapolated", message, hint="raise CMAX"))
    trusted = learner.settled and (cov <= learner.goal.cov or population.sampling_cov > learner.goal.cov)
    better = _corrected(learner, population, rng) if correct and not trusted else None
    if better and (
        better.cov <= max(cov, learner.goal.cov) or abs(math.log(better.probability / pf)) > 2 * better.cov
    ):
        pf, cov, interval = *better, lognormal_interval(*better)
    elif not learner.settled:
        message = f"the surrogate had not settled and passed its checks after {len(learner.runs)} model calls"
        doubts.append(warning("surrogate-unsettled", message, hint="raise CMAX"))
    return Estimate(pf, cov, interval, len(population.u), diagnostics=tuple(doubts))


def _corrected(learner: Learner, population: Population, rng: Generator) -> correction.Corrected | None:
    runs, goal, sampling = learner.runs, learner.goal.cov, population.sampling_cov
    if runs.budget.left < correction.LEAST_CALLS:
        return None
    found = correction.correct(
        lambda u: fails(runs(u, Role.ASIDE)) == (learner.leader.side > 0),
        population,
        0.8 * math.sqrt(max(goal**2 - sampling**2, goal**2 / 4)),
        min(runs.budget.left, _MOST_CORRECTING_CALLS),
        rng,
    )
    reason = "samples of the model itself, where the surrogate may be wrong"
    if found is None:
        learner.journal.add("Correction", f"{reason}: too few to tell")
        return None
    found = found._replace(cov=math.hypot(found.cov, sampling))
    learner.journal.add("Correction", reason, *learner.figures(*found))
    return found


def _points(learner: Learner, population: Population, rng: Generator) -> tuple[FormResult, ...]:
    leader = learner.leader
    rows = resample(population.weights * (population.mean <= 0), 500, rng)
    g = LimitState(lambda u: leader.side * leader.stand_in(u), learner.runs.dimension)
    weights = np.full(len(rows), population.probability)
    return design_points(
        Budget(g, 10**6), Sample(population.u[rows], population.mean[rows], weights, 500), rng
    )


def _nothing_found(learner: Learner, population: Population, seen: bool) -> Estimate:
    if seen or not learner.checks.complete:
        message = f"{len(learner.runs)} model calls were too few to outline a failure domain"
        raise AnalysisError(error("no-estimate", message, hint="raise CMAX"))
    bound = max(population.bounds[1], float(special.ndtr(-BLIND_DISTANCES[-1])))
    message = f"no run failed, so there is no estimate; the surrogate suggests Pf below {bound:.3g}"
    doubt = warning("no-failure", message, hint="failure is g ≤ 0: check that the limit state can get there")
    return Estimate(None, None, (0.0, bound), len(population.u), diagnostics=(doubt,))


def _without_failed_runs(learner: Learner, population: Population, pf: float | None) -> float | None:
    runs = learner.runs
    if pf is None or not np.isnan(runs.values).any():
        return None
    rows = np.union1d(np.flatnonzero(runs.useful), np.flatnonzero(np.isnan(runs.values))[:100])
    valued = Classifier()
    valued.learn(rows, runs.u[rows], np.isnan(runs.values[rows]))
    failing = population.weights * (learner.leader.side * population.mean <= 0)
    return pf * float(failing @ (valued(population.u) > 0) / max(failing.sum(), 1e-300))
