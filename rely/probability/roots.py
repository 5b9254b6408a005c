"""Roots of many monotone equations at once."""

from collections.abc import Callable

import numpy as np

from rely.arrays import Array
from rely.probability.marginals import Numbers

_STEPS = 200


def solve_increasing(
    residual: Callable[[Array], tuple[Numbers, Numbers]], low: Numbers, high: Numbers, start: Numbers = None
) -> Numbers:
    """Where an increasing function, which returns its value and slope, is zero between `low` and `high`.

    Newton's steps, with bisection where one leaves the bracket or does not shrink. The unknown should be
    of order one or a logarithm. Each element stops on its own, so its root does not depend on the others.
    """
    with np.errstate(all="ignore"):
        x = (low + high) / 2 if start is None else np.clip(start, low, high)
        last_step, settled = np.inf, np.False_
        for _ in range(_STEPS):
            value, slope = residual(x)
            low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
            newton = np.where(value == 0, x, x - value / slope)
            tiny = 1e-14 * (1 + np.abs(x))
            good = (newton >= low) & (newton <= high) & (np.abs(newton - x) <= 0.7 * last_step + tiny)
            following = np.where(settled, x, np.where(good, newton, (low + high) / 2))
            last_step, x = np.abs(following - x), following
            settled = ~(last_step > tiny)
            if settled.all():
                break
    return x[()]
