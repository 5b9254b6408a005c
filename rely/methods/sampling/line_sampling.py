"""Line sampling."""

import math

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Vector
from rely.diagnostics import AnalysisError, error
from rely.methods.estimate import Estimate, lognormal_interval
from rely.methods.limit_state import LimitState


def line_sampling(
    g: LimitState,
    direction: Vector,
    *,
    lines: int,
    rng: Generator,
    distance: float = 0.0,
    step: float = 0.01,
    tolerance: float = 1e-3,
) -> Estimate:
    """Hohenbichler and Rackwitz (1988): average the exact 1-D probability along parallel lines.

    `direction` is a unit vector towards failure, and the surface is expected at `distance` along it.
    """
    feet = rng.standard_normal((lines, g.dimension))
    feet -= np.outer(feet @ direction, direction)
    centre = g(np.outer([distance, distance + step], direction))
    slopes = np.full(lines, (centre[1] - centre[0]) / step)
    roots = np.full(lines, distance)
    values = g(feet + distance * direction)
    active = np.arange(lines)
    for _ in range(50):
        with np.errstate(all="ignore"):
            moves = -values[active] / slopes[active]
        if not np.isfinite(moves).all():
            break
        roots[active] += moves
        unsettled = np.abs(moves) > tolerance
        active, moves = active[unsettled], moves[unsettled]
        if not active.size:
            shares = special.ndtr(np.sign(slopes) * roots)
            pf = float(shares.mean())
            cov = float(shares.std(ddof=1)) / pf / math.sqrt(lines)
            return Estimate(pf, cov, lognormal_interval(pf, cov), lines)
        moved = g(feet[active] + np.outer(roots[active], direction))
        slopes[active] = (moved - values[active]) / moves
        values[active] = moved
    raise AnalysisError(error("no-crossing", "the surface was not found on every line"))
