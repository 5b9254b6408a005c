"""The surrogate that active learning improves, with all that is known of the model."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.diagnostics import AnalysisError, error
from rely.methods.automatic.warps import Warp, warps
from rely.methods.surrogates.kriging import Kriging, fit

Physical = Callable[[Matrix], Matrix]
"""The map from u to the model's inputs x."""

_REVIEW_GROWTH = 1.35
_REVIEWED_POINTS = 130
_WORTH_A_WARP = 3.0
"""In log likelihood."""
_RECENT = 12
_LABEL_DOUBT = 0.6
"""A model of ±1 overstates its error, being fitted to a jump."""


class StandIn:
    """Kriging of a warped g, with a trend in x as well as in u.

    Failed runs stay out of it. A second model, of +1 where runs succeed and −1 where they fail, marks them.
    """

    def __init__(self, dimension: int, physical: Physical | None, rng: Generator) -> None:
        self.u, self.values = np.empty((0, dimension)), np.empty(0)
        self.doubt = 1.0
        """By how much recent errors exceeded the model's own standard deviation."""
        self._physical = physical
        self._columns = _nonlinear_columns(physical, dimension, rng)
        self._warp, self._typical, self._reviewed = Warp(), 0.0, 0
        self._errors: list[float] = []
        self._model: Kriging | None = None
        self._runs: Kriging | None = None
        self._runs_matter = False

    @property
    def model(self) -> Kriging:
        assert self._model is not None
        return self._model

    def learn(self, u: Matrix, values: Vector, *, test: bool = False) -> None:
        """Take in more points. With `test`, the errors at them calibrate the standard deviation."""
        self.u, self.values = np.vstack([self.u, u]), np.concatenate([self.values, values])
        ran = ~np.isnan(self.values)
        if ran.sum() < 2:
            message = f"{ran.sum()} of {len(ran)} model runs gave a value, too few to build a surrogate on"
            raise AnalysisError(error("too-few-values", message))
        points, known = self._inputs(self.u[ran]), _finite(self.values[ran])
        new = int((~np.isnan(values)).sum())
        if test and new:
            self._calibrate(points[-new:], known, new)
        if len(known) >= _REVIEW_GROWTH * self._reviewed or self.doubt > 3:
            self._review(points, known)
        else:
            self._model = self._fit(points, self._warp(known)[0], self.model.theta, 8)
        if not ran.all():
            start = self._runs.theta if self._runs and len(ran) % 3 else None
            self._runs = fit(self.u, np.where(ran, 1.0, -1.0), standardise=False, start=start, iterations=15)
            mean, std = self.model.predict(self._inputs(self.u[~ran]))
            self._runs_matter = bool((mean > -2 * std).any())

    def __call__(self, u: Matrix) -> Vector:
        """At most 0 where the model is expected to fail, in either sense."""
        mean = self.model(self._inputs(u))
        if self._runs and self._runs_matter:
            return np.asarray(np.minimum(mean, self._runs(u) * self.model.values.std()))
        return mean

    def predict(self, u: Matrix) -> tuple[Vector, Vector]:
        """Mean and standard deviation, by the model that is nearer to calling the point a failure."""
        return self._predict(u)[:2]

    def runs_fail(self, u: Matrix) -> np.ndarray | None:
        """Where the model is expected to give no value; None if it always gave one."""
        return None if self._runs is None else self._runs(u) <= 0

    def correlation(self, u: Matrix) -> Matrix:
        """Between the errors at the points."""
        matrix = self.model.correlation(self._inputs(u))
        if self._runs and self._runs_matter:
            by_runs = self._predict(u)[2]
            matrix = np.where(by_runs, self._runs.correlation(u), matrix) * np.equal.outer(by_runs, by_runs)
        return matrix

    def _predict(self, u: Matrix) -> tuple[Vector, Vector, np.ndarray]:
        mean, std = self.model.predict(self._inputs(u))
        std = np.maximum(self.doubt * np.hypot(std, self.model.noise), 1e-150)
        if not (self._runs and self._runs_matter):
            return mean, std, np.zeros(len(u), dtype=bool)
        label, spread = np.multiply(self._runs.predict(u), self.model.values.std() or 1.0)
        spread *= _LABEL_DOUBT
        by_runs = label / spread < mean / std
        return np.where(by_runs, label, mean), np.where(by_runs, spread, std), by_runs

    def _calibrate(self, points: Matrix, known: Vector, new: int) -> None:
        mean, std = self.model.predict(points)
        errors = (self._warp(known)[0][-new:] - mean) / np.maximum(np.hypot(std, self.model.noise), 1e-150)
        self._errors = [*self._errors, *np.minimum(np.abs(errors), 4.0)][-max(_RECENT, new) :]
        self.doubt = max(float(np.sqrt(np.mean(np.square(self._errors)))), 1.0)

    def _review(self, points: Matrix, known: Vector) -> None:
        """Choose the warp anew, and start the parameters afresh: they may sit in a poor local mode."""
        self._reviewed = len(known)
        self._typical = self._typical or float(np.median(np.abs(known)))
        most = max(_REVIEWED_POINTS, 2 * self.u.shape[1] + 30)
        some = np.linspace(0, len(known) - 1, min(len(known), most)).round().astype(int)
        trials = []
        for warp in warps(self._typical) if self._typical and np.ptp(known) else [Warp()]:
            values, jacobian = warp(known[some])
            trial = self._fit(points[some], values, None, 25)
            trials.append((trial.log_likelihood + jacobian - _WORTH_A_WARP * (warp != Warp()), warp, trial))
        _, warp, best = max(trials, key=lambda trial: trial[0])
        starts = [best.theta, *([self._model.theta] if self._model and warp == self._warp else [])]
        fits = [self._fit(points, warp(known)[0], start, 20) for start in starts]
        self._warp, self._model = warp, max(fits, key=lambda model: model.log_likelihood)

    def _fit(self, points: Matrix, values: Vector, start: Vector | None, iterations: int) -> Kriging:
        regressors = len(self._columns)
        return fit(
            points, values, regressors=regressors, standardise=False, start=start, iterations=iterations
        )

    def _inputs(self, u: Matrix) -> Matrix:
        if self._physical is None or not len(self._columns):
            return u
        return np.hstack([u, np.clip(np.nan_to_num(self._physical(u)[:, self._columns]), -1e100, 1e100)])


def _nonlinear_columns(physical: Physical | None, dimension: int, rng: Generator) -> np.ndarray:
    """The inputs that a trend in u does not already hold, but for those with extremely heavy tails."""
    if physical is None:
        return np.empty(0, dtype=int)
    u = 1.5 * rng.standard_normal((32, dimension))
    centre, forth, back = physical(np.zeros((1, dimension))), physical(u), physical(-u)
    bend, slope = np.abs(forth + back - 2 * centre), np.abs(forth - back)
    tame = slope.max(axis=0) < 1e3 * np.median(slope, axis=0)
    return np.flatnonzero((bend.max(axis=0) > 1e-6 * slope.max(axis=0)) & tame)


def _finite(values: Vector) -> Vector:
    """Infinity, or a number that stands for it, says only on which side a point lies."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    limit = min(float(sizes.max()), 1e8 * float(np.quantile(sizes, 0.25))) if len(sizes) else 1.0
    return np.clip(values, -limit, limit)
