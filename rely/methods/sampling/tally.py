"""The running mean of what each sample contributes to Pf, in constant memory."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.diagnostics import warning
from rely.methods.estimate import Estimate, no_failure, no_survivor, odds_interval, unseen

_ENOUGH_SAMPLES = 50
_STAGES_SHOWN = 40


class Shares(NamedTuple):
    """Unbiased estimates of one probability, one from each point, line or ray."""

    values: Vector
    otherwise: Vector | None = None
    """With failed runs counted as safe; None if there were none."""
    cloud: tuple[Matrix, Vector] | None = None


class History:
    """An estimate's course, noted each time that the samples have grown by a quarter."""

    def __init__(self) -> None:
        self._stages: list[tuple[int, float, float]] = []
        self._mark = 16

    def split(self, done: int, size: int) -> Iterator[tuple[slice, bool]]:
        """The parts of the next `size` samples, and whether a stage ends with each."""
        start = 0
        while self._mark <= done + size:
            stop = self._mark - done
            self._mark += self._mark // 4
            yield slice(start, stop), True
            start = stop
        if start < size:
            yield slice(start, size), False

    def note(self, samples: int, pf: float, cov: float | None) -> None:
        if cov is not None:
            self._stages.append((samples, pf, cov))

    def ending_in(self, estimate: Estimate) -> Estimate:
        if estimate.pf is None or estimate.cov is None:
            return estimate
        earlier = [stage for stage in self._stages if stage[0] < estimate.samples]
        shown = earlier[:: len(earlier) // _STAGES_SHOWN + 1]
        return replace(estimate, history=(*shown, (estimate.samples, estimate.pf, estimate.cov)))


class Tally:
    """With `complement`, the shares are those of survival."""

    def __init__(self, *, complement: bool = False) -> None:
        self.count = 0
        self._complement = complement
        self._mean = 0.0
        self._scatter = 0.0
        """The root of the sum of squared deviations; the squares themselves underflow for β above 26."""
        self._unit = 0.0
        self._cubes = self._fourths = 0.0
        """Sums of higher powers of the deviations, these in multiples of the largest, which is `_unit`."""
        self._difference: float | None = None
        self._cloud: tuple[Matrix, Vector] | None = None
        self._history = History()

    def add(self, shares: Shares) -> None:
        for part, ends_stage in self._history.split(self.count, len(shares.values)):
            self._merge(shares.values[part])
            if ends_stage:
                self._history.note(self.count, self.pf, self.cov())
        self._note_tail(shares.values - self._mean)
        if shares.otherwise is not None:
            self._difference = (self._difference or 0.0) + float((shares.otherwise - shares.values).sum())
        if shares.cloud and (self._cloud is None or len(self._cloud[1]) < len(shares.cloud[1])):
            self._cloud = shares.cloud

    def _merge(self, values: Vector) -> None:
        """Chan, Golub and LeVeque's (1979) update."""
        size, mean = len(values), float(values.sum()) / len(values)
        total, shift = self.count + size, mean - self._mean
        relative = values / mean - 1 if mean else values
        own = mean * math.sqrt(np.einsum("i,i", relative, relative))
        self._scatter = math.hypot(self._scatter, own, shift * math.sqrt(self.count * size / total))
        self._mean += shift * (size / total)
        self.count = total

    def _note_tail(self, deviations: Vector) -> None:
        unit = max(self._unit, float(deviations.max()), -float(deviations.min()))
        if unit:
            deviations /= unit
            squares, shrink = deviations * deviations, self._unit / unit
            self._cubes = self._cubes * shrink**3 + float(np.einsum("i,i", squares, deviations))
            self._fourths = self._fourths * shrink**4 + float(np.einsum("i,i", squares, squares))
            self._unit = unit

    def _shape(self) -> tuple[float, float]:
        """Satterthwaite's degrees of freedom of the variance, and the skewness of the estimate of Pf."""
        if not (self._scatter and self._fourths):
            return self.count - 1, 0.0
        largest = min(self._unit / self._scatter, 1.0)
        skewness = min(max(self._cubes * largest**3, -1.0), 1.0)
        freedom = min(2 / (self._fourths * largest**4), self.count - 1)
        return freedom, -skewness if self._complement else skewness

    @property
    def pf(self) -> float:
        return self._as_pf(self._mean)

    def _as_pf(self, mean: float) -> float:
        return min(max(1 - mean if self._complement else mean, 0.0), 1.0)

    @property
    def error(self) -> float:
        """The standard error, if the shares are independent."""
        return self._scatter / math.sqrt(self.count * max(self.count - 1, 1))

    def cov(self) -> float | None:
        return self.error / self.pf if self._mean and self.pf and self.count > 1 else None

    def estimate(
        self,
        hint: str,
        *,
        bound: float | None = None,
        slack: Callable[[float], float] = lambda pf: 0.0,
        error: tuple[float, float] | None = None,
    ) -> Estimate:
        """`hint` says how to do better. `bound` replaces the bound on an event that no sample has seen.

        `slack` gives the numerical error of a Pf. `error` holds the standard error and its degrees of
        freedom where the shares are not independent.
        """
        pf, otherwise = self.pf, None
        if self._difference is not None:
            otherwise = self._as_pf(self._mean + self._difference / self.count)
        if not self._mean or (self._mean == 1 and not self._scatter):
            bound = unseen(self.count) if bound is None else bound
            found = no_survivor(bound, self.count) if pf else no_failure(bound, self.count, hint)
            return replace(found, pf_if_failed_runs_are_safe=otherwise)
        if self._mean >= 1 and self._scatter > 1e-9:
            message = "the weights of the samples scatter so widely that they give no probability"
            doubt = warning("few-effective-samples", message, hint=hint)
            return Estimate(None, None, (0.0, 1.0), self.count, diagnostics=(doubt,))
        rarer = max(min(self._mean, 1 - self._mean), 1e-300)
        effective = 1 / (1 / self.count + min(self.error / rarer, 1.0) ** 2)
        doubts = []
        if error is None and effective < min(_ENOUGH_SAMPLES, max(self.count / 8, 1.9)):
            message = (
                f"the effective sample size is only {max(effective, 1):.0f} of {self.count}, "
                "so Pf and its CoV may both be far off"
            )
            doubts.append(warning("few-effective-samples", message, hint=hint))
        standard_error, freedom, skewness = (*error, 0.0) if error else (self.error, *self._shape())
        found = Estimate(
            pf,
            standard_error / pf,
            odds_interval(pf, standard_error, freedom, slack(pf), skewness),
            self.count,
            otherwise,
            cloud=self._cloud,
            diagnostics=tuple(doubts),
            effective_samples=None if error else effective,
        )
        return found if error else self._history.ending_in(found)
