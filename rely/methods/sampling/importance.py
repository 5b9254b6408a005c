"""Importance sampling."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix
from rely.diagnostics import warning
from rely.methods.estimate import Estimate
from rely.methods.limit_state import LimitState
from rely.methods.sampling.blocks import Normals, batch_for, in_order, stages, threads_for
from rely.methods.sampling.mixture import Mixture
from rely.methods.sampling.monte_carlo import monte_carlo
from rely.methods.sampling.tally import Shares, Tally

_HINT = "centre the density on the design points (FORM or MDP, then DSPT CDB), or use SUBS or AUTO"
_TYPICAL_SAMPLES = 24
ATYPICAL_ORIGIN = warning(
    "atypical-origin",
    "the origin fails although most samples do not, so no point is a good centre, and the origin is taken",
    hint="this happens with many variables; use SUBS or AUTO",
)


def mostly_survives(g: LimitState, rng: Generator) -> bool:
    """Whether failure is clearly the rarer event. Among many variables the origin is no guide to that."""
    safe = np.count_nonzero(g(rng.standard_normal((_TYPICAL_SAMPLES, g.dimension))) > 0)
    return bool(safe >= _TYPICAL_SAMPLES - 2)


def importance_sampling(
    g: LimitState,
    density: Mixture,
    *,
    samples: int,
    rng: Generator,
    origin_fails: bool = False,
    target: float | None = None,
) -> Estimate:
    """Draw from `density` and weight each failure by φ(u) over that density.

    If the origin fails, the rare event behind the design points is survival, and that is what is weighted.
    A failure region far from every centre goes unseen, in Pf and in its CoV.
    """
    threads, batch = threads_for(g), batch_for(g)
    doubts = (ATYPICAL_ORIGIN,) if origin_fails and mostly_survives(g, rng) else ()
    if doubts or not density.centres.any():
        (counted,) = monte_carlo(
            lambda u: g(u)[:, None],
            g.dimension,
            samples=samples,
            rng=rng,
            threads=threads,
            batch=batch,
            target=target,
        )
        return replace(counted.estimate, diagnostics=(*doubts, *counted.estimate.diagnostics))

    def weigh(normals: Matrix) -> Shares:
        u = density.place(normals)
        return density.shares(u, g(u), complement=origin_fails)

    source, tally = Normals(g.dimension + 1, rng, batch), Tally(complement=origin_fails)
    for size in stages(samples, target, tally.cov):
        for shares in in_order(weigh, source.take(size), threads):
            tally.add(shares)
    return tally.estimate(_HINT, bound=density.bound(tally.count))
