"""Adaptive importance sampling."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.diagnostics import warning
from rely.methods.estimate import Estimate
from rely.methods.limit_state import LimitState
from rely.methods.sampling.blocks import batch_for, stages
from rely.methods.sampling.directions import unit
from rely.methods.sampling.importance import ATYPICAL_ORIGIN, importance_sampling, mostly_survives
from rely.methods.sampling.mixture import Mixture
from rely.methods.sampling.regions import Pool, relative_density
from rely.methods.sampling.tally import Tally

_HINT = "raise NSPL or start from a design point (SPNT COMP); with many variables use SUBS or AUTO"
_ROUNDS = 8
_MARGIN = 0.75
_REGION_MARGIN = 1.0
_IMPORTANT = 0.03
"""The density at a further region, over that at the nearest, from which it matters."""
_SURVEYED = 9.0
"""The survey lies this much further out in |u|² than the nearest point, at about 1 % of its density."""
_WIDEST = 4.0
_FARTHEST = 12.0


@dataclass(frozen=True)
class AdaptiveResult:
    estimate: Estimate
    regions: Matrix
    """The nearest point found in each important region, nearest first; there may be none."""
    origin_fails: bool
    """Then the regions are those of survival."""


def adaptive_sampling(
    g: LimitState,
    starts: Matrix,
    *,
    samples: int,
    rng: Generator,
    multimodal: bool = False,
    target: float | None = None,
) -> AdaptiveResult:
    """Importance sampling whose centre moves to every failed point that is nearer to the origin.

    With `multimodal` the density is Karamchandani, Bjerager and Cornell's (1989) mixture over representative
    points. The first samples only locate the regions. Each later batch is weighted by the density that it was
    drawn from, which was fixed before it, so the estimate is unbiased.
    """
    learning = min(0.3 * samples, 650 + 50 * g.dimension)
    explorer = _Explorer(g, rng, batch=max(int(learning / _ROUNDS), 4))
    if explorer.origin_fails and mostly_survives(g, rng):
        origin = np.zeros((1, g.dimension))
        counted = importance_sampling(g, Mixture.around(origin), samples=samples, rng=rng, target=target)
        doubts = (ATYPICAL_ORIGIN, *counted.diagnostics)
        return AdaptiveResult(replace(counted, diagnostics=doubts), origin[:0], origin_fails=True)
    explorer.find(starts, int(min(samples / 2, 10 * learning)))
    if len(explorer.pool.points):
        explorer.settle(int(min(explorer.spent + 0.8 * learning, 0.6 * samples)))
    pool, tally = explorer.pool, Tally(complement=explorer.origin_fails)
    first = density = _density(pool, multimodal) if len(pool.points) else Mixture.around(starts)
    for size in stages(max(samples - explorer.spent, 2), target, tally.cov):
        stop = tally.count + size
        while count := min(stop - tally.count, max(explorer.batch, tally.count // 2), batch_for(g)):
            u = density.place(rng.standard_normal((g.dimension + 1, count)).T)
            tally.add(density.shares(u, explorer.visit(u), complement=explorer.origin_fails))
            if len(pool.points):
                density = _density(pool, multimodal)
                g.log(
                    f"{tally.count} samples: Pf {tally.pf:.4g}, |centre| {np.linalg.norm(pool.points[0]):.4g}"
                )
    estimate = tally.estimate(_HINT, bound=first.bound(tally.count))
    regions = pool.representatives(_REGION_MARGIN, _IMPORTANT) if len(pool.points) else pool.points
    if len(regions) > 1 and not multimodal:
        distances = ", ".join(f"{distance:.3g}" for distance in np.linalg.norm(regions, axis=1))
        message = (
            f"there are {len(regions)} important regions, at distances {distances} from the origin; "
            "the samples gather in the first, so Pf may lack the others"
        )
        doubt = warning("several-regions", message, hint="MIX YES samples in all of them")
        estimate = replace(estimate, diagnostics=(*estimate.diagnostics, doubt))
    return AdaptiveResult(estimate, regions, explorer.origin_fails)


def _density(pool: Pool, multimodal: bool) -> Mixture:
    """Weights follow φ, but for a fifth that is shared equally, since a centre may still be too far out."""
    centres = pool.representatives(_MARGIN, 1e-3) if multimodal else pool.points[:1]
    weights = relative_density(centres)
    return Mixture(centres, 0.8 * weights / weights.sum() + 0.2 / len(weights))


class _Explorer:
    """Collects points of the rare event: failure, or survival if the origin fails."""

    def __init__(self, g: LimitState, rng: Generator, batch: int) -> None:
        self._g, self._rng, self.batch = g, rng, batch
        self.origin_fails = not g.at(np.zeros(g.dimension)) > 0
        self.pool = Pool(g.dimension)
        self.spent = 1

    def visit(self, u: Matrix) -> Vector:
        values = self._g(u)
        self.pool.add(u[(values > 0) == self.origin_fails])
        self.spent += len(u)
        return values

    def find(self, starts: Matrix, budget: int) -> None:
        """Move to the sample that is closest to the event until one lies in it; spread out on a plateau."""
        if starts.any():
            self.visit(1.02 * starts)  # a design point itself lies on the surface, on either side
        centre, best, spread = starts[0], math.inf, 1.0
        farthest = math.hypot(_FARTHEST, math.sqrt(self._g.dimension))
        while not len(self.pool.points) and self.spent + self.batch <= budget:
            u = centre + spread * self._rng.standard_normal((self.batch, self._g.dimension))
            u *= np.minimum(farthest / np.linalg.norm(u, axis=1, keepdims=True), 1.0)
            values = np.nan_to_num(self.visit(u) * (-1 if self.origin_fails else 1), nan=math.inf)
            if values.min() < min(best, values.max()):
                centre, best = u[values.argmin()], values.min()
            else:
                spread = min(1.5 * spread, _WIDEST)

    def settle(self, budget: int) -> None:
        """Draw the points towards the origin. The second and third rounds look round for other regions."""
        for turn in range(3 * _ROUNDS):
            count = min(self.batch, budget - self.spent)
            if count < 4:
                return
            normals = self._rng.standard_normal((count, self._g.dimension))
            if turn in (1, 2):
                self.visit(unit(normals) * math.sqrt(self.pool.points[0] @ self.pool.points[0] + _SURVEYED))
                continue
            centres = self.pool.representatives(_MARGIN, 1e-4)[: max(count // (2 * self._g.dimension + 6), 1)]
            member = np.arange(count) % len(centres)
            values = self.visit(centres[member] + normals)
            probes = [_probes(c, normals[member == i], values[member == i]) for i, c in enumerate(centres)]
            if len(chosen := np.concatenate(probes)[: budget - self.spent]):
                self.visit(chosen)


def _probes(centre: Vector, offsets: Matrix, values: Vector) -> Matrix:
    """Candidates for a nearer centre, from a plane fitted to the samples round this one.

    Among many variables a random sample is hardly ever nearer to the origin than its centre.
    """
    usable = np.isfinite(values)
    if usable.sum() < 3 or not np.ptp(values[usable]) or not centre.any():
        return offsets[:0]
    terms = np.column_stack([np.ones(usable.sum()), offsets[usable]])
    fit = np.linalg.lstsq(terms, values[usable] / np.abs(values[usable]).max())[0]
    with np.errstate(all="ignore"):
        nearest = fit[1:] * (fit[1:] @ centre - fit[0]) / (fit[1:] @ fit[1:])
        halfway = (centre + nearest) / 2
        probes = np.array([1.02 * nearest, 1.1 * nearest, halfway, 1.05 * halfway, 0.9 * centre])
    return np.asarray(probes[np.linalg.norm(probes, axis=1) < np.linalg.norm(centre)])
