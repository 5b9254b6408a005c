"""Line sampling."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Matrix, Vector
from rely.diagnostics import AnalysisError, error, note
from rely.methods.estimate import Estimate
from rely.methods.limit_state import LimitState
from rely.methods.sampling import segments
from rely.methods.sampling.blocks import Normals, batch_for, in_order, stages, threads_for
from rely.methods.sampling.segments import Crossings, Lines
from rely.methods.sampling.tally import Shares, Tally

_HINT = "take the direction from a design point (SPNT COMP), or use SUBS or AUTO"
_LINES_FOR_A_TRIAL = 64
_MOST_TRIALS = 256
_SECANT_STEPS = 10
_LONGEST_MOVE = 3.0
_TRUSTED_SECANT = 0.5
_FARTHEST = 37.0
"""Φ(−37) is about the smallest number there is."""


class _Guess(NamedTuple):
    """Where a line that crosses once is expected to, and the slope of g there."""

    position: float
    slope: float


def line_sampling(
    g: LimitState,
    direction: Vector,
    *,
    lines: int,
    rng: Generator,
    distance: float = 0.0,
    step: float = 0.01,
    tolerance: float = 1e-3,
    target: float | None = None,
    scan: bool = False,
) -> Estimate:
    """Hohenbichler and Rackwitz (1988): average the exact 1-D probability along parallel lines.

    `direction` is a unit vector, and the surface is expected at `distance` along it. Some trial lines are
    scanned from end to end. If each crosses once, the others get a secant search, and a scan only where that
    goes astray; so a second crossing that few lines have can go unseen, unless `scan` is set.
    """
    search = _Search(g, direction, _reach(segments.NEGLECTED * special.ndtr(-abs(distance))), step, tolerance)
    trials = min(max((min(lines, 2500) if target else lines) // _LINES_FOR_A_TRIAL, 2), _MOST_TRIALS)
    trials = 0 if g.dimension == 1 else trials
    normals = np.vstack([np.zeros(g.dimension), rng.standard_normal((trials, g.dimension))])
    search, crossings, shares = _explore(search, normals)
    tally, neglected = Tally(), 2 * float(special.ndtr(-search.reach))
    if not trials:
        tally.add(shares)
        return tally.estimate(
            _HINT,
            bound=neglected,
            slack=lambda pf: segments.numerical_error(pf, tolerance, neglected),
            error=(0.0, 1.0),
        )
    guess = None if scan else _guess(search, normals, crossings, shares)
    g.log(f"{'secant search on' if guess else 'scan of'} each line, to ±{search.reach:.3g}")

    def measure(normals: Matrix) -> Shares:
        return search.follow(normals, guess) if guess else search.scan(normals)[1]

    source = Normals(g.dimension, rng, batch_for(g), searched=True)
    for size in stages(lines, target, tally.cov):
        for shares in in_order(measure, source.take(size), threads_for(g)):
            tally.add(shares)
    found = tally.estimate(_HINT, slack=lambda pf: segments.numerical_error(pf, tolerance, neglected))
    if guess or scan or found.pf is None:
        return found
    message = "the lines do not all cross the surface once and smoothly, so each is scanned from end to end"
    return replace(found, diagnostics=(*found.diagnostics, note("lines-scanned", message)))


def steepest_descent(g: LimitState, step: float) -> Vector:
    """The direction in which g falls fastest at the origin."""
    values = g(step * np.vstack([np.zeros(g.dimension), np.eye(g.dimension)]))
    with np.errstate(invalid="ignore"):
        fall = values[0] - values[1:]
    if not np.isfinite(fall).all() or not fall.any():
        message = "line sampling has no direction: its point is the origin, and g has no gradient there"
        raise AnalysisError(
            error("no-direction", message, hint="give a point with VAR VAL, or write SPNT COMP")
        )
    fall /= np.abs(fall).max()
    return np.asarray(fall / np.linalg.norm(fall))


@dataclass(frozen=True)
class _Search:
    g: LimitState
    direction: Vector
    reach: float
    step: float
    tolerance: float

    def through(self, points: Matrix) -> Lines:
        column = self.direction[:, np.newaxis]
        return Lines(self.g, points.T - column * np.einsum("d,dn->n", self.direction, points.T), column)

    def scan(self, points: Matrix) -> tuple[Crossings, Shares]:
        lines, half = self.through(points), segments.grid(self.g, self.reach)
        crossings = segments.scan(lines, np.concatenate([-half[:0:-1], half]), self.tolerance)
        return crossings, crossings.shares(lines, lambda distance: special.ndtr(-distance))

    def follow(self, points: Matrix, guess: _Guess) -> Shares:
        lines = self.through(points)
        roots = self.secant(lines, guess)
        values = special.ndtr(np.sign(guess.slope) * roots)
        shown = np.flatnonzero(np.isfinite(roots[: segments.CLOUD]))
        shares = Shares(values, None, (lines.points(shown, roots[shown]), np.zeros(len(shown))))
        if len(lost := np.flatnonzero(np.isnan(roots))):
            _, scanned = self.scan(points[lost])
            values[lost] = scanned.values
            if scanned.otherwise is not None:
                otherwise = values.copy()
                otherwise[lost] = scanned.otherwise
                return shares._replace(otherwise=otherwise)
        return shares

    def secant(self, lines: Lines, guess: _Guess) -> Vector:
        """The root on each line: infinite beyond the reach, and NaN where the search went astray."""
        roots, active = np.full(len(lines), np.nan), np.arange(len(lines))
        position = np.full(len(lines), guess.position)
        value = lines.along(None, position)
        with np.errstate(all="ignore"):
            move = -value / guess.slope
            # The guessed slope proves nothing of this line, so the first move is long enough to measure it.
            move = np.where(np.abs(move) > self.step, move, np.copysign(self.step, move))
            going = np.isfinite(value)
            for _ in range(_SECANT_STEPS):
                if not going.all():
                    kept = np.flatnonzero(going)
                    active, position, value, move = active[kept], position[kept], value[kept], move[kept]
                if not len(active):
                    break
                moved = (position + move.clip(-_LONGEST_MOVE, _LONGEST_MOVE)).clip(-self.reach, self.reach)
                found, last = (
                    lines.along(None if len(active) == len(lines) else active, moved),
                    moved - position,
                )
                slope = (found - value) / last
                position, value, move = moved, found, -found / slope
                sound = (slope / guess.slope > 0) & np.isfinite(slope)
                settled = sound & (np.abs(move) <= self.tolerance) & (np.abs(last) <= _TRUSTED_SECANT)
                outside = sound & (np.abs(position) == self.reach) & (move * position > 0)
                roots[active[settled]] = (position + move)[settled]
                roots[active[outside]] = np.inf * position[outside]
                going = sound & ~settled & ~outside
                move = np.where(np.abs(move) > self.tolerance, move, np.copysign(self.step, move))
        return roots


def _reach(tail: float) -> float:
    return min(-float(special.ndtri(tail)), _FARTHEST)


def _explore(search: _Search, normals: Matrix) -> tuple[_Search, Crossings, Shares]:
    """Scan the line through the origin and the trial lines, far enough for the Pf that they show."""
    while True:
        crossings, shares = search.scan(normals)
        tail = segments.tail_to_neglect(shares.values[1:] if len(normals) > 1 else shares.values)
        needed = min(_reach(tail), search.reach + 3)
        if needed < search.reach + 0.25:
            return search, crossings, shares
        search = replace(search, reach=needed)


def _guess(search: _Search, normals: Matrix, crossings: Crossings, scanned: Shares) -> _Guess | None:
    """Where the secant search starts, if on the trial lines it finds all that the scan found."""
    if not len(crossings.line) or np.bincount(crossings.line).max() > 1 or scanned.otherwise is not None:
        return None
    typical = np.argsort(crossings.position)[len(crossings.line) // 2]
    position = float(crossings.position[typical])
    before, after = search.through(normals).along(
        crossings.line[[typical, typical]], position + np.array([-0.5, 0.5]) * search.step
    )
    if not (np.isfinite(before) and np.isfinite(after)) or before == after:
        return None
    guess = _Guess(position, float(after - before) / search.step)
    roots = search.secant(search.through(normals), guess)
    rarer = np.minimum(scanned.values, 1 - scanned.values)
    allowed = search.tolerance * search.reach * rarer + special.ndtr(-search.reach) + 1e-15 * scanned.values
    wrong = np.abs(special.ndtr(np.sign(guess.slope) * roots) - scanned.values) > allowed
    return None if wrong.any() or np.isnan(roots).mean() > 0.5 else guess
