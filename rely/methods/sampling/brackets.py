"""One-dimensional searches on many lines at once."""

from collections.abc import Callable
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from rely.arrays import Vector

Along: TypeAlias = Callable[[np.ndarray, Vector], Vector]
"""g on some of the lines, each at a position of its own."""

SAFE, FAILED, UNDEFINED = 0, 1, 2
_MOST_STEPS = 100
_DIP_STEPS = 10


def state_of(g: Vector) -> np.ndarray:
    """SAFE, FAILED, or UNDEFINED where the model gave no value."""
    return (g <= 0).view(np.int8) + np.isnan(g).view(np.int8) * np.int8(UNDEFINED)


class Brackets(NamedTuple):
    """Stretches of lines whose ends differ in state."""

    line: np.ndarray
    low: Vector
    high: Vector
    at_low: Vector
    at_high: Vector

    def where(self, chosen: np.ndarray) -> Self:
        return type(self)(*(part[chosen] for part in self))

    @classmethod
    def joined(cls, *several: Self) -> Self:
        return cls(*map(np.concatenate, zip(*several, strict=True)))

    def roots(self) -> Vector:
        return self.low + _secant_fraction(self.at_low, self.at_high) * (self.high - self.low)


def narrow(along: Along, brackets: Brackets, width: float) -> Brackets:
    """Close in on a place where the state of the low end ends, by Chandrupatla's (1997) method.

    It bisects wherever interpolation is unsafe, so jumps, plateaus and failed runs do no harm.
    """
    found = Brackets(*(part.copy() for part in brackets))
    rows, low_state = np.arange(len(found.line)), state_of(found.at_low)
    line, new, old, at_new, at_old = brackets
    fraction = _secant_fraction(at_new, at_old)
    for _ in range(_MOST_STEPS):
        if not len(rows):
            break
        least = np.minimum(0.9 * width / np.abs(old - new), 0.5)
        trial = new + np.clip(fraction, least, 1 - least) * (old - new)
        value = along(line, trial)
        same_side = (state_of(value) == low_state) == (new < old)
        dropped, at_dropped = np.where(same_side, new, old), np.where(same_side, at_new, at_old)
        old, at_old = np.where(same_side, old, new), np.where(same_side, at_old, at_new)
        new, at_new = trial, value
        with np.errstate(all="ignore"):
            xi, phi = (new - old) / (dropped - old), (at_new - at_old) / (at_dropped - at_old)
            fraction = at_new / (at_old - at_new) * at_dropped / (at_old - at_dropped)
            fraction += (
                (dropped - new)
                / (old - new)
                * at_new
                / (at_dropped - at_new)
                * at_old
                / (at_dropped - at_old)
            )
            fraction = np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), fraction, 0.5)
        closed = np.abs(old - new) <= width
        if closed.any():
            done, going = np.flatnonzero(closed), np.flatnonzero(~closed)
            rising, places = new[done] < old[done], rows[done]
            found.low[places] = np.minimum(new[done], old[done])
            found.high[places] = np.maximum(new[done], old[done])
            found.at_low[places] = np.where(rising, at_new[done], at_old[done])
            found.at_high[places] = np.where(rising, at_old[done], at_new[done])
            rows, line, low_state, fraction = rows[going], line[going], low_state[going], fraction[going]
            new, old, at_new, at_old = new[going], old[going], at_new[going], at_old[going]
    return found


def search_dips(along: Along, line: np.ndarray, places: Vector, values: Vector) -> Brackets:
    """Look for two crossings between three places, one in each row, where |g| is least at the middle one.

    A dip is followed for as long as a convex |g| could still reach 0 in it.
    """
    found = [Brackets(line[:0], *np.empty((4, 0)))]
    for _ in range(_DIP_STEPS):
        (a, b, c), (at_a, at_b, at_c) = places, np.abs(values)
        with np.errstate(all="ignore"):
            falling, rising = (at_a - at_b) / (b - a), (at_c - at_b) / (c - b)
            vertex = (a + b) / 2 + falling / (falling + rising) * (c - a) / 2
            hopeful = at_b < np.maximum(falling * (c - b), rising * (b - a))
            golden = b + 0.382 * np.where(c - b > b - a, c - b, a - b)
            trial = np.where(np.abs(vertex - b) > 0.05 * (c - a), vertex, golden)
        line, places, values, trial = line[hopeful], places[:, hopeful], values[:, hopeful], trial[hopeful]
        if not len(line):
            break
        value = along(line, trial)
        crossed = state_of(value) != state_of(values[1])
        found.append(Brackets(line, places[0], trial, values[0], value).where(crossed))
        found.append(Brackets(line, trial, places[2], value, values[2]).where(crossed))
        order = np.argsort(np.vstack([places, trial]), axis=0)
        best = np.where((np.abs(value) < np.abs(values[1])) == (trial < places[1]), 1, 2)
        kept = np.take_along_axis(order, best + np.array([[-1], [0], [1]]), axis=0)
        places = np.take_along_axis(np.vstack([places, trial]), kept, axis=0)[:, ~crossed]
        values = np.take_along_axis(np.vstack([values, value]), kept, axis=0)[:, ~crossed]
        line = line[~crossed]
    return Brackets.joined(*found)


def _secant_fraction(first: Vector, second: Vector) -> Vector:
    with np.errstate(all="ignore"):
        fraction = first / (first - second)
    return np.where(np.isfinite(second) & (fraction >= 0) & (fraction <= 1), fraction, 0.5)
