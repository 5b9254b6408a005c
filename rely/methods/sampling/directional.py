"""Directional sampling."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Matrix, Vector
from rely.methods.estimate import Estimate, unseen
from rely.methods.limit_state import LimitState
from rely.methods.sampling import segments
from rely.methods.sampling.blocks import Normals, batch_for, block_size, in_order, stages, threads_for
from rely.methods.sampling.directions import aliasing_error, even_directions, turned, unit
from rely.methods.sampling.tally import Shares, Tally

SETS = 10
"""Of even directions, in three or more dimensions."""
_HINT = "raise NSPL; with many variables use LS, SUBS or AUTO"
_FIRST_TAIL = 1e-7
_RAYS_FOR_A_TRIAL = 16
_FIRST_EVEN = 40


def directional_sampling(
    g: LimitState,
    *,
    directions: int,
    rng: Generator,
    even: bool = False,
    tolerance: float = 1e-3,
    target: float | None = None,
) -> Estimate:
    """Ditlevsen, Bjerager and others (1988): average the exact χ probability along rays from the origin.

    Every segment of a ray counts. No design point is needed, but ever more rays as variables are added.
    """
    rays = _Rays(g, g.at(np.zeros(g.dimension)), _FIRST_TAIL, tolerance)
    if g.dimension == 1:
        rays, shares = _explore(rays, np.array([[1.0], [-1.0]]))
        tally = Tally()
        tally.add(shares)
        return tally.estimate(_HINT, bound=rays.neglected, slack=rays.slack, error=(0.0, 1.0))
    trials = min(max((min(directions, 2500) if target else directions) // _RAYS_FOR_A_TRIAL, 8), 256)
    rays, _ = _explore(rays, unit(rng.standard_normal((trials, g.dimension))))
    g.log(f"each ray is scanned to a radius of {rays.reach:.3g}")
    if even:
        return _even_to_target(rays, directions, target, rng)
    source, tally = Normals(g.dimension, rng, batch_for(g), searched=True), Tally()
    for size in stages(directions, target, tally.cov):
        for shares in in_order(lambda u: rays.scan(unit(u)), source.take(size), threads_for(g)):
            tally.add(shares)
    return tally.estimate(_HINT, slack=rays.slack)


@dataclass(frozen=True)
class _Rays:
    g: LimitState
    at_origin: float
    neglected: float
    """The probability beyond their ends."""
    tolerance: float

    @property
    def reach(self) -> float:
        return math.sqrt(2 * special.gammainccinv(self.g.dimension / 2, self.neglected))

    def tail(self, radius: Vector) -> Vector:
        return np.asarray(special.gammaincc(self.g.dimension / 2, radius**2 / 2))

    def slack(self, pf: float) -> float:
        return segments.numerical_error(pf, self.tolerance, self.neglected)

    def scan(self, directions: Matrix) -> Shares:
        lines = segments.Lines(self.g, None, np.ascontiguousarray(directions.T))
        crossings = segments.scan(lines, segments.grid(self.g, self.reach), self.tolerance, self.at_origin)
        return crossings.shares(lines, self.tail)


def _explore(rays: _Rays, directions: Matrix) -> tuple[_Rays, Shares]:
    """Lengthen the rays until trial ones show that what lies beyond their ends does not matter."""
    while True:
        shares = rays.scan(directions)
        needed = max(segments.tail_to_neglect(shares.values), segments.SMALLEST_TAIL)
        if rays.neglected <= 3 * needed:
            return rays, shares
        rays = replace(rays, neglected=max(needed, 1e-12 * rays.neglected))


def _even_to_target(rays: _Rays, most: int, target: float | None, rng: Generator) -> Estimate:
    """An even set cannot be added to, so a target is approached by sets of twice the size each time."""
    count = _FIRST_EVEN
    while target and 3 * count <= most:
        found = _even(rays, count, rng)
        if found.cov is not None and found.cov <= target:
            return found
        most -= count
        count *= 2
    return _even(rays, most, rng)


def _even(rays: _Rays, count: int, rng: Generator) -> Estimate:
    g, tally = rays.g, Tally()
    sets, batch = (
        1 if g.dimension == 2 else min(SETS, count),
        min(batch_for(g), block_size(g.dimension, searched=True)),
    )
    pattern, means = even_directions(count // sets, g.dimension, rng), []
    for _ in range(sets):
        directions, parts = turned(pattern, rng), []
        draws = (partial(np.asarray, directions[i : i + batch]) for i in range(0, len(directions), batch))
        for shares in in_order(rays.scan, draws, threads_for(g)):
            tally.add(shares)
            parts.append(shares.values)
        values = np.concatenate(parts)
        means.append(values.mean())
    error = aliasing_error(values) if sets == 1 else (float(np.std(means, ddof=1)) / sets**0.5, sets - 1.0)
    found = tally.estimate(_HINT, bound=unseen(tally.count), slack=rays.slack, error=error)
    if found.pf is None or error[0] < 0.1 * min(found.pf, 1 - found.pf):
        return found
    # So rough an estimate hangs on few rays, and their even spacing has done little for it.
    independent = tally.estimate(_HINT)
    if not independent.diagnostics:
        return found
    ends = (*found.interval, *independent.interval)
    return replace(found, interval=(min(ends), max(ends)), diagnostics=independent.diagnostics)
