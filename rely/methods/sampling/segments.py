"""Lines and rays, cut into the segments that fail and those that do not."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector
from rely.methods.limit_state import LimitState
from rely.methods.sampling.brackets import FAILED, SAFE, UNDEFINED, Brackets, narrow, search_dips, state_of
from rely.methods.sampling.tally import Shares

Tail: TypeAlias = Callable[[Vector], Vector]
"""The probability that lies beyond a distance from position 0, on one side."""

NEGLECTED = 1e-4
"""The part of Pf that may lie beyond the end of a scan."""
SMALLEST_TAIL = 1e-30
CLOUD = 200
_SHARPENING = 8
"""Brackets close to this fraction of the tolerance, for at a jump the error is the same on every line."""
_VALUES_AT_ONCE = 2**17
_STATES_IN_A_STEP = 3


@dataclass(frozen=True)
class Lines:
    """The points foot + position·direction. Each matrix has one column for each line, or one for all."""

    g: LimitState
    feet: Matrix | None
    """None for rays from the origin."""
    directions: Matrix

    def __len__(self) -> int:
        return int((self.directions if self.feet is None else self.feet).shape[1])

    def points(self, lines: np.ndarray | None, positions: Vector) -> Matrix:
        """None stands for all lines."""
        if self.feet is None:
            return (_columns(self.directions, lines) * positions).T
        return (_columns(self.feet, lines) + self.directions * positions).T

    def along(self, lines: np.ndarray | None, positions: Vector) -> Vector:
        return self.g(self.points(lines, positions))

    def on_grid(self, nodes: Vector) -> Matrix:
        """g with one row for each node. A solver gets all points in one batch."""
        count = len(self)
        if self.g.cheap and count * len(nodes) * self.g.dimension > _VALUES_AT_ONCE:
            return np.array([self.along(None, node) for node in nodes[:, np.newaxis]])
        return self.along(np.tile(np.arange(count), len(nodes)), nodes.repeat(count)).reshape(-1, count)


class Crossings(NamedTuple):
    """Where lines change their state."""

    at_zero: np.ndarray
    """The state of each line at position 0."""
    line: np.ndarray
    position: Vector
    inner: np.ndarray
    """The state on the side of position 0."""
    outer: np.ndarray

    def shares(self, lines: Lines, tail: Tail) -> Shares:
        """The probability of each line's failing segments, summed outwards to keep the digits of tails."""
        beyond = tail(np.abs(self.position))

        def probability(counts: Callable[[np.ndarray], np.ndarray]) -> Vector:
            change = counts(self.outer).astype(float) - counts(self.inner)
            total: Vector = counts(self.at_zero) + np.bincount(self.line, change * beyond, len(lines))
            return total.astype(float).clip(0, 1)

        undefined = UNDEFINED in self.at_zero or UNDEFINED in self.outer
        shown = lines.points(self.line[:CLOUD], self.position[:CLOUD])
        return Shares(
            probability(lambda state: state != SAFE),
            probability(lambda state: state == FAILED) if undefined else None,
            (shown, np.zeros(len(shown))),
        )


def grid(g: LimitState, reach: float) -> Vector:
    """From 0 to `reach`, in steps of about 0.5 for a formula and 1 for a solver."""
    return np.linspace(0, reach, max(math.ceil(reach / (0.5 if g.cheap else 1.0)), 2) + 1)


def scan(lines: Lines, nodes: Vector, tolerance: float, at_origin: float | None = None) -> Crossings:
    """Find the crossings between rising `nodes`, one of which is 0. Rays bring g at their first node.

    Two crossings within one step are found if |g| dips there. Beyond the last node nothing changes.
    """
    if at_origin is None:
        values = lines.on_grid(nodes)
    else:
        values = np.vstack([np.full(len(lines), at_origin), lines.on_grid(nodes[1:])])
    states = state_of(values)
    changes = states[1:] != states[:-1]
    node, line = np.divmod(np.flatnonzero(changes), len(lines))
    brackets = Brackets(line, nodes[node], nodes[node + 1], values[node, line], values[node + 1, line])
    size = np.abs(values)
    dips = (size[1:-1] < size[:-2]) & (size[1:-1] <= size[2:]) & ~changes[1:] & ~changes[:-1]
    if dips.any():
        node, line = np.divmod(np.flatnonzero(dips), len(lines))
        three = node + np.arange(3)[:, np.newaxis]
        brackets = Brackets.joined(
            brackets, search_dips(lines.along, line, nodes[three], values[three, line])
        )
    found = _separate(lines, brackets, tolerance / _SHARPENING)
    low, high, outwards = state_of(found.at_low), state_of(found.at_high), found.low + found.high > 0
    at_zero = states[np.searchsorted(nodes, 0.0)]
    return Crossings(
        at_zero, found.line, found.roots(), np.where(outwards, low, high), np.where(outwards, high, low)
    )


def _separate(lines: Lines, brackets: Brackets, width: float) -> Brackets:
    """Narrow the brackets. One that runs from safe over failed to undefined holds two crossings."""
    found = [narrow(lines.along, brackets, width)]
    for _ in range(_STATES_IN_A_STEP):
        rest = brackets._replace(low=found[-1].high, at_low=found[-1].at_high)
        brackets = rest.where(state_of(rest.at_low) != state_of(rest.at_high))
        if not len(brackets.line):
            break
        found.append(narrow(lines.along, brackets, width))
    return Brackets.joined(*found)


def tail_to_neglect(shares: Vector) -> float:
    """How much probability a scan may leave out, to judge by the shares of some trial lines."""
    mean = float(shares.mean())
    return NEGLECTED * min(mean, 1 - mean) if 0 < mean < 1 else SMALLEST_TAIL


def numerical_error(pf: float, tolerance: float, neglected: float) -> float:
    """What the tolerance of the crossings and the end of the scan may change in Pf."""
    beta = float(special.ndtri(pf))
    return math.exp(-(beta**2) / 2) / math.sqrt(2 * math.pi) * tolerance / _SHARPENING + neglected


def _columns(matrix: Matrix, chosen: np.ndarray | None) -> Matrix:
    return matrix if chosen is None else matrix.take(chosen, axis=1)
