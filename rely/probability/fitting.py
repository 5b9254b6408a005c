"""Maximum-likelihood fits of a family to data."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from rely.arrays import Vector
from rely.probability.families import FAMILIES, HERMITE
from rely.probability.family import Family
from rely.probability.goodness import Goodness, goodness
from rely.probability.marginals import Marginal
from rely.probability.variable import ModelError, Variable

USUAL: tuple[tuple[int, Mapping[int, float]], ...] = (
    *((tid, {}) for tid in (2, 10, 16, 9, 7, 18, 8, 23)),
    (4, {0: 0.0}),
)
"""The TIDs that `rank` tries, with the parameters that it holds. None has a bound that the data set."""

_BOUNDS: Mapping[int, Mapping[int, Callable[[Vector], float]]] = {
    1: {0: np.min, 1: np.max},
    4: {0: np.min},
    21: {1: np.min},
    24: {0: np.min},
}
"""The parameters that are bounds, whose likelihood is greatest on an extreme of the data."""
_TRIALS = (0.0, 1.0, -1.0, 3.0, -3.0)
_SCORE_STEP = 1e-5
_RUNAWAY = 25.0
_STUDENT = 27


@dataclass(frozen=True)
class Fit:
    family: Family
    values: tuple[float, ...]
    """All parameters of the family."""
    fitted: tuple[int, ...]
    """The positions of those that the data gave."""
    log_likelihood: float
    goodness: Goodness

    @property
    def aic(self) -> float:
        return 2 * len(self.fitted) - 2 * self.log_likelihood

    @property
    def marginal(self) -> Marginal:
        return self.family.build(*map(np.float64, self.values))

    @property
    def bounded_by_data(self) -> bool:
        return any(position in self.fitted for position in _BOUNDS.get(self.family.tid, ()))


class OutsideSupport(ModelError):
    """Some data are values that the distribution cannot take."""


def can_fit(family: Family) -> bool:
    return family.tid in _GUESSES or (family.moments is not None and family is not HERMITE)


def free_positions(family: Family) -> range:
    """The third and fourth parameters are shifts and bounds, which a fit keeps; but Student's ν is fitted."""
    return range(3 if family.tid == _STUDENT else min(2, len(family.names)))


def rank(data: Vector) -> list[Fit]:
    """The usual families that can have given the data, best first by Akaike's criterion."""
    fits = []
    for tid, held in USUAL:
        with suppress(ModelError):
            fits.append(fit(FAMILIES[tid], data, held))
    return sorted(fits, key=lambda found: found.aic)


def fit(family: Family, data: Vector, held: Mapping[int, float]) -> Fit:
    """`held` gives parameters by position; a shift or bound without one is 0. Raises ModelError."""
    fitted = tuple(position for position in free_positions(family) if position not in held)
    bounds = {p: float(extreme(data)) for p, extreme in _BOUNDS.get(family.tid, {}).items() if p in fitted}
    with np.errstate(all="ignore"):
        search = _Search(family, np.sort(data), {**held, **bounds}, [p for p in fitted if p not in bounds])
        best = search.maximum()
        variable = search.variable(best)
        scores = [partial(search.score, best, step) for step in _SCORE_STEP * np.eye(len(best))]
        quality = goodness(variable.marginal(), data, scores)
        likelihood = -search.cost(best) * len(data)
    return Fit(family, tuple(map(float, variable.parameters())), fitted, likelihood, quality)


class _Search:
    """The likelihood in coordinates of order one, which are 0 at a first guess."""

    def __init__(self, family: Family, data: Vector, held: Mapping[int, float], free: Sequence[int]) -> None:
        self._family, self._data, self._free = family, data, free
        self._spread = float(np.subtract(*np.quantile(data, [0.84, 0.16])) / 2 or data.std())
        values = [np.float64(held.get(position, 0.0)) for position in range(len(family.names))]
        guess: Sequence[float]
        # The mean and the standard deviation are nearly independent, where a shape and a scale are not.
        self._by_moments = family.tid not in _GUESSES and len(free) == 2
        if family.tid in _GUESSES:
            guess = _GUESSES[family.tid](data, *values[2:])
        elif self._by_moments:
            guess = data.mean(), data.std()
        else:
            assert family.moments
            guess = family.moments.solve(data.mean(), data.std(), *values[2:])
        self._start = [guess[p] if p in free else value for p, value in enumerate(values)]
        self._exact = family.tid in _EXACT and len(free) == 2

    def variable(self, point: Vector) -> Variable:
        values, symbols = list(self._start), self._family.symbols.split()
        for position, offset in zip(self._free, point, strict=True):
            positive = position == 1 if self._by_moments else symbols[position].endswith("+")
            values[position] += values[position] * np.expm1(offset) if positive else self._spread * offset
        return Variable("", self._family, tuple(values), "moments" if self._by_moments else "parameters")

    def cost(self, point: Vector) -> float:
        """The mean negative log density."""
        try:
            marginal = self.variable(point).marginal()
        except ModelError:
            return math.inf
        data, (low, high) = self._data, marginal.support()
        # These densities are finite at a bound, where their formulas and rounding need a little room.
        room = 1e-13 * (self._spread + np.abs(data[[0, -1]]).max()) * (self._family.tid in _BOUNDS)
        if data[0] <= low - room or data[-1] >= high + room:
            return math.inf
        cost = -float(marginal.log_pdf(data.clip(low + room, high - room)).mean())
        return cost if math.isfinite(cost) else math.inf

    def score(self, point: Vector, step: Vector, x: Vector) -> Vector:
        upper, lower = (self.variable(point + sign * step).marginal().log_pdf(x) for sign in (1, -1))
        return np.asarray(upper - lower)

    def maximum(self) -> Vector:
        trials = (np.array(trial) for trial in product(_TRIALS, repeat=len(self._free)))
        point = next((trial for trial in trials if self.cost(trial) < math.inf), None)
        if point is None:
            raise OutsideSupport("it cannot take all the values in the data")
        if self._exact or not self._free:
            return point
        from scipy.optimize import minimize

        for size in (0.1, 1e-3):  # a simplex may collapse early, and a second one finishes its work
            simplex = np.vstack([point, point + size * np.eye(len(point))])
            options = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": 1e-11, "maxfev": 2000}
            found = minimize(self.cost, point, method="Nelder-Mead", options=options)
            point = found.x
        if not found.success or np.abs(point).max() > _RUNAWAY or self._endless(point):
            raise ModelError("its likelihood has no maximum for these data")
        return np.asarray(point)

    def _endless(self, point: Vector) -> bool:
        """Student's ν grows without end for data with tails no heavier than normal ones."""
        return self._family.tid == _STUDENT and 2 in self._free and self.variable(point).parameters()[2] > 1e4


def _logarithmic(values: Vector) -> tuple[float, float]:
    logarithms = np.log(values)
    return np.exp(logarithms.mean()), logarithms.std()


def _frechet(data: Vector, bound: float, sign: int) -> tuple[float, float]:
    median, spread = _logarithmic(sign * (data - bound))
    return bound + sign * median * np.exp(-0.45 * spread), 1.28 / spread


def _robust(data: Vector) -> tuple[float, float]:
    median = float(np.median(data))
    return median, float(np.median(np.abs(data - median)) or data.std())


_GUESSES: Mapping[int, Callable[..., Sequence[float]]] = {
    2: lambda data: (data.mean(), data.std()),
    3: _logarithmic,
    8: partial(_frechet, sign=1),
    10: lambda data, tau: _logarithmic(data - tau),
    12: lambda data: (5.0,),
    15: _robust,
    19: partial(_frechet, sign=-1),
    22: lambda data: (np.median(data), np.abs(data - np.median(data)).mean()),
    25: lambda data: (data.mean(),),
    26: lambda data: (5.0, 10.0),
    27: lambda data, _: (*_robust(data), 5.0),
    28: lambda data, tau: (_logarithmic(data - tau)[0], 1.8 / _logarithmic(data - tau)[1]),
    44: lambda data, tau, theta: _logarithmic((data - tau) / (theta - data)),
}
"""First parameters by TID; the other families start from the data's moments."""
_EXACT = (2, 3, 10, 22, 44)
"""Those whose guess is the maximum."""
