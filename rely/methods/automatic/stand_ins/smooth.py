"""Kriging of a warped g, with a trend in x as well as in u."""

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.methods.automatic.stand_ins.stand_in import Physical
from rely.methods.automatic.stand_ins.warps import Warp, warps
from rely.methods.surrogates.kriging import Kriging, fit, nearly_plane

_REVIEW_GROWTH = 1.35
_REVIEWED_POINTS = 130
_WORTH_A_WARP = 3.0
"""In log likelihood."""
_RECENT = 12


class Inputs:
    """u, and those of the model's inputs that a trend in u does not already hold."""

    def __init__(self, physical: Physical | None, dimension: int, rng: Generator) -> None:
        self._physical, self.columns = physical, np.empty(0, dtype=int)
        if physical is not None:
            u = 1.5 * rng.standard_normal((32, dimension))
            centre, forth, back = physical(np.zeros((1, dimension))), physical(u), physical(-u)
            bend, slope = np.abs(forth + back - 2 * centre), np.abs(forth - back)
            tame = slope.max(axis=0) < 1e3 * np.median(slope, axis=0)
            self.columns = np.flatnonzero((bend.max(axis=0) > 1e-6 * slope.max(axis=0)) & tame)

    def __call__(self, u: Matrix) -> Matrix:
        if self._physical is None or not len(self.columns):
            return u
        return np.hstack([u, np.clip(np.nan_to_num(self._physical(u)[:, self.columns]), -1e100, 1e100)])


class Smooth:
    """`slope` is that of g, where the first points are those of a tangent."""

    def __init__(self, inputs: Inputs, dimension: int, slope: float | None = None) -> None:
        self.u, self.values = np.empty((0, dimension)), np.empty(0)
        self.doubt = 1.0
        """By how much recent errors exceeded the model's own standard deviation."""
        self._inputs, self._slope, self._unit = inputs, slope, 1.0
        self._warp, self._typical, self._reviewed = Warp(), 4 * (slope or 0.0), 0
        self._errors: list[float] = []
        self._model: Kriging | None = None

    @property
    def model(self) -> Kriging:
        assert self._model is not None
        return self._model

    def learn(self, u: Matrix, values: Vector, tests: np.ndarray | None = None) -> None:
        """Take in more points. The errors at those marked as tests calibrate the standard deviation."""
        if self._model and tests is not None and tests.any():
            mean, std = self.predict(u[tests])
            errors = np.minimum(np.abs(self.scaled(values[tests]) - mean) / std * self.doubt, 4.0)
            self._errors = [*self._errors, *errors][-max(_RECENT, min(len(errors), 3 * _RECENT)) :]
            self.doubt = max(float(np.sqrt(np.mean(np.square(self._errors)))), 1.0)
        self.u, self.values = np.vstack([self.u, u]), np.concatenate([self.values, values])
        points, known = self._inputs(self.u), _finite(self.values)
        due = len(known) >= _REVIEW_GROWTH * self._reviewed or (self.doubt > 3 and len(known) < 200)
        if self._slope and len(known) < u.shape[1] + 4:
            self._model = nearly_plane(points, known, regressors=len(self._inputs.columns))
        elif due or not self._warp.admits(known):
            self._review(points, known)
        else:
            self._model = self._fit(points, self._warp(known)[0], self.model.theta, 8)
        spread = float(self.model.values.std()) or float(np.abs(known).max()) or 1.0
        self._unit = self._slope or spread / 2

    def scaled(self, values: Vector) -> Vector:
        """Values of g in the units of the predictions."""
        return self._warp(_finite(np.concatenate([self.values, values])))[0][len(self.values) :] / self._unit

    def __call__(self, u: Matrix) -> Vector:
        return self.model(self._inputs(u)) / self._unit

    def predict(self, u: Matrix) -> tuple[Vector, Vector]:
        mean, std = self.model.predict(self._inputs(u))
        std = self.doubt * np.hypot(std, self.model.noise)
        return mean / self._unit, np.maximum(std / self._unit, 1e-12)

    def correlation(self, u: Matrix) -> Matrix:
        return self.model.correlation(self._inputs(u))

    def _review(self, points: Matrix, known: Vector) -> None:
        """Choose the warp anew, and start the parameters afresh: they may sit in a poor local mode."""
        self._reviewed = len(known)
        self._typical = self._typical or float(np.median(np.abs(known)))
        most = max(_REVIEWED_POINTS, 2 * self.u.shape[1] + 30)
        some = np.linspace(0, len(known) - 1, min(len(known), most)).round().astype(int)
        start = (
            nearly_plane(points, known, regressors=len(self._inputs.columns)).theta if self._slope else None
        )
        enough = not self._slope or len(known) > 1.5 * self.u.shape[1] + 10
        trials = []
        for warp in (
            warps(self.u, known, self._typical) if enough and self._typical and np.ptp(known) else [Warp()]
        ):
            values, jacobian = warp(known[some])
            trial = self._fit(points[some], values, start, 25)
            trials.append((trial.log_likelihood + jacobian - _WORTH_A_WARP * (warp != Warp()), warp, trial))
            if warp == Warp() and _exact(trial):
                break
        _, warp, best = max(trials, key=lambda trial: trial[0])
        starts = [best.theta, *([self._model.theta] if self._model and warp.kind == self._warp.kind else [])]
        fits = [self._fit(points, warp(known)[0], start, 20) for start in starts]
        self._warp, self._model = warp, max(fits, key=lambda model: model.log_likelihood)

    def _fit(self, points: Matrix, values: Vector, start: Vector | None, iterations: int) -> Kriging:
        regressors = len(self._inputs.columns)
        return fit(
            points, values, regressors=regressors, standardise=False, start=start, iterations=iterations
        )


def _exact(model: Kriging) -> bool:
    return bool(np.abs(model.leave_one_out()[0] - model.values).max() < 1e-4 * model.values.std())


def _finite(values: Vector) -> Vector:
    """Infinity, or a number that stands for it, says only on which side a point lies."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    limit = min(float(sizes.max()), 1e8 * float(np.quantile(sizes, 0.75))) if len(sizes) else 1.0
    return np.asarray(np.clip(values, -limit, limit))
