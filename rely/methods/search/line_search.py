"""Step lengths for the gradient searches."""

import math
from typing import NamedTuple

from rely.arrays import Vector
from rely.methods.search.plane import Plane, length
from rely.methods.search.probe import Probe, within_reach

_LONGEST_STEP = 6.0
_SHORTEST_SHARE = 1e-3
_FUNNEL = 0.5
"""How far, in u, a step may stray from the surface."""
_POOR = 0.25
_GOLDEN = (math.sqrt(5) - 1) / 2


class Trial(NamedTuple):
    share: float
    """Of the full step."""
    u: Vector
    value: float
    change: float
    """Of the merit function; infinite where the model failed."""


class Line:
    """A step from a point, judged by a merit function of the distance and of g/|∇g|.

    The merit is the augmented Lagrangian, which is smooth, or with `absolute` that of Zhang and
    Der Kiureghian (1995), which penalises |g|.
    """

    def __init__(self, probe: Probe, plane: Plane, step: Vector, *, absolute: bool = False) -> None:
        self._probe, self._plane, self._absolute = probe, plane, absolute
        longest = max(_LONGEST_STEP, length(plane.u))
        self.step = within_reach(plane.u + step * longest / max(length(step), longest)) - plane.u
        self._start = self._merit(plane.u, plane.gap)
        self.descent = 1e6 * (
            self._merit(plane.u + 1e-6 * self.step, plane.gap - 1e-6 * float(plane.alpha @ self.step))
            - self._start
        )
        # The error of the differences and of g itself can pass for a small rise of the merit.
        bias = 0.0 if probe.central else probe.step * min(length(self.step), probe.step)
        self._slack = length(plane.u) * (bias + 3 * probe.noise)

    def at(self, share: float) -> Trial:
        u = self._plane.u + share * self.step
        value = self._probe.at(u)
        change = self._merit(u, value / self._plane.slope) - self._start
        return Trial(share, u, value, change if math.isfinite(change) else math.inf)

    def sufficient(self, trial: Trial) -> bool:
        """Armijo's rule. A merit that changes with each point can cycle, so g must not run away."""
        if not abs(trial.value) <= max(abs(self._plane.value), _FUNNEL * self._plane.slope):
            return False
        return trial.change <= self._probe.search.armijo * trial.share * self.descent + self._slack

    def vertex(self, trial: Trial) -> float:
        """Where the parabola through the start, with its slope, and through the trial is lowest."""
        bend = trial.change - self.descent * trial.share
        if math.isinf(bend):
            return trial.share / 2
        return -self.descent * trial.share**2 / (2 * bend) if bend > 0 else math.inf

    def backtrack(self, calls: int) -> Trial | None:
        """The full step, or else the first shorter one that is good enough."""
        share = 1.0
        for _ in range(calls if self.descent < 0 else 0):
            trial = self.at(share)
            if self.sufficient(trial):
                return self._improved(trial)
            share = min(max(self.vertex(trial), share / 10), share / 2)
            if share < _SHORTEST_SHARE:
                break
        return None

    def interpolate(self, calls: int) -> Trial | None:
        """Approach the lowest merit by quadratic interpolation and extrapolation, one call each."""
        share, best = 1.0, None
        for _ in range(calls if self.descent < 0 else 0):
            trial = self.at(share)
            if best and trial.change >= best.change:
                break
            best = trial if self.sufficient(trial) else None
            share = min(max(self.vertex(trial), share / 10), 2.0 if best else share / 2)
            if abs(share - trial.share) < 0.2 * share or share < _SHORTEST_SHARE:
                break
            if share > 1 and length(self.step) > 1:
                break
        return best

    def golden_section(self, sections: int) -> Trial | None:
        if not sections or self.descent >= 0:
            return None
        low, high = 0.0, 1.0
        left, right = self.at(1 - _GOLDEN), self.at(_GOLDEN)
        for _ in range(sections - 1):
            if left.change <= right.change:
                high, right = right.share, left
                left = self.at(high - _GOLDEN * (high - low))
            else:
                low, left = left.share, right
                right = self.at(low + _GOLDEN * (high - low))
            if high - low < 0.02 * high or high < _SHORTEST_SHARE:
                break
        best = min(left, right, key=lambda trial: trial.change)
        return best if self.sufficient(best) else None

    def _improved(self, trial: Trial) -> Trial:
        """A step that gained far less than predicted has often crossed a valley. One call looks into it."""
        if trial.change <= _POOR * trial.share * self.descent + self._slack:
            return trial
        shorter = self.at(min(self.vertex(trial), 0.7 * trial.share))
        return shorter if shorter.change < trial.change and self.sufficient(shorter) else trial

    def _merit(self, u: Vector, gap: float) -> float:
        plane = self._plane
        if self._absolute:
            return float(u @ u) / 2 + 2 * max(length(plane.u), abs(plane.beta)) * abs(gap)
        return float(u @ u) / 2 + plane.beta * gap + 2 * gap * gap
