"""Whether two figures for one failure probability can both be right."""

import math
from typing import NamedTuple


class Odds(NamedTuple):
    """A probability as log(pf / (1 − pf)), so that both tails count alike, with its 95 % margins."""

    centre: float
    below: float = 0.0
    above: float = 0.0

    @classmethod
    def of(cls, pf: float | None, interval: tuple[float, float] | None) -> "Odds | None":
        """An estimate that is only a bound stands at that bound, with no limit on its other side."""
        if interval is None:
            return None if pf is None else cls(_log_odds(pf))
        low, high = map(_log_odds, interval)
        if not pf:
            return cls(high, math.inf, 0.75)
        if pf == 1:
            return cls(low, 0.75, math.inf)
        centre = _log_odds(pf)
        return cls(centre, max(centre - low, 0.0), max(high - centre, 0.0))


def disagree(first: Odds, second: Odds, *, margins: float, factor: float) -> bool:
    """Whether they lie further apart than so many of their joint margins and then a factor."""
    lower, upper = sorted((first, second))
    return upper.centre - lower.centre > margins * math.hypot(lower.above, upper.below) + math.log(factor)


def _log_odds(p: float) -> float:
    return math.log(max(p, 1e-320)) - math.log(max(1 - p, 1e-16))
