"""A surrogate for series systems: one kriging model for each failure mode.

The least of several smooth functions has kinks, which one kriging model cannot follow in more than a few
dimensions. The black box does not say which mode a value belongs to. So each mode starts from the tangent
at a failure that no other explains, and takes the runs that it predicts best. A classifier takes the failures
that lie behind a jump, or that have no value.
"""

from contextlib import suppress
from copy import copy

import numpy as np
from numpy.random import Generator

from rely.methods.automatic.budget import OutOfCallsError
from rely.methods.automatic.runs import Role, Runs, Tangent
from rely.methods.automatic.stand_ins.classifier import Classifier
from rely.methods.automatic.stand_ins.smooth import Inputs, Smooth
from rely.methods.automatic.stand_ins.stand_in import Union

_MOST_MODES = 24
_MOST_CURVED = 2
"""Tangents that predict little. A smooth but curved g gives any number of them."""
_NEAR = 0.3
"""A distance in u."""
_RESERVE = 20


class Modes(Union):
    name = "a kriging model for each failure mode"
    signs_only = False

    def __init__(self, runs: Runs, inputs: Inputs, rng: Generator) -> None:
        super().__init__()
        self._runs, self._inputs, self._rng = runs, inputs, rng
        self._modes: list[Smooth] = []
        self._placed: set[int] = set()
        self._started: set[range] = set()
        self._curved = 0
        self._jumps = False
        self._rest = Classifier()

    def adopt(self, smooth: Smooth) -> None:
        """A model that has settled serves as the first mode."""
        if not self._modes:
            self._modes = [copy(smooth)]
            self._placed = set(np.flatnonzero(self._runs.useful & ~np.isnan(self._runs.values)).tolist())

    def update(self, reach: float) -> bool:
        runs = self._runs
        self._share_out()
        with suppress(OutOfCallsError):
            while len(seeds := self._unexplained(reach)) and self._start_mode(seeds):
                self._share_out()
        self.parts = list(self._modes)
        if not self._modes:
            return False
        seeds = self._unexplained(reach)
        if not self._jumps and len(valued := seeds[~np.isnan(runs.values[seeds])]):
            self._give(valued, np.argmin([mode(runs.u[valued]) for mode in self._modes], axis=0))
            seeds = self._unexplained(reach)
        if len(seeds):
            rows = np.union1d(seeds, np.flatnonzero(runs.useful & ~runs.failing))
            self._rest.learn(rows, runs.u[rows], runs.failing[rows])
            self.parts.append(self._rest)
        return True

    def _open(self) -> np.ndarray:
        return np.setdiff1d(np.flatnonzero(self._runs.useful), list(self._placed)).astype(int)

    def _unexplained(self, reach: float) -> np.ndarray:
        """The failures that no mode predicts, nearest first, as far as they may matter."""
        runs, rows = self._runs, self._open()
        squares = (runs.u[rows] ** 2).sum(axis=1)
        wanted = runs.failing[rows] & (squares < reach**2 + 3 * (runs.dimension - 1))
        rows = rows[wanted][np.argsort(squares[wanted])]
        for mode in self._modes:
            rows = rows[mode(runs.u[rows]) > 0]
        return np.asarray(rows)

    def _share_out(self) -> None:
        """Give each open run to the mode that predicts it best. One far below all belongs to none of them."""
        runs = self._runs
        for _ in range(3):
            rows = self._open()
            rows = rows[np.isfinite(runs.values[rows])]
            if not (len(rows) and self._modes):
                return
            means, stds = np.moveaxis(np.array([mode.predict(runs.u[rows]) for mode in self._modes]), 1, 0)
            errors = np.array([mode.scaled(runs.values[rows]) for mode in self._modes]) - means
            failing = runs.failing[rows]
            room = np.where(failing, _NEAR, 0.2 * np.abs(means))
            fits = np.abs(errors) < np.minimum(3 * stds + 1e-3, room)
            # A mode has to take a run whose side it gets wrong, unless that is another mode's failure.
            refuted = (means < 2 * stds) & (errors > 3 * stds * failing)
            explained = (means <= 0).any(axis=0) | self._jumps
            refuted |= failing & ~explained & (means < np.minimum(3 * stds + 0.05, _NEAR))
            # Where another mode gives the value, this one is only known to be larger.
            masked = ~fits & ~failing & (fits & (stds < 0.02)).any(axis=0)
            refuted &= ~masked | (means <= 0)
            scores = np.where(fits | refuted, np.abs(errors) - 1e6 * (refuted & (means <= 0)), np.inf)
            taken = np.isfinite(scores.min(axis=0))
            if not taken.any():
                return
            self._give(rows[taken], scores.argmin(axis=0)[taken])

    def _give(self, rows: np.ndarray, owners: np.ndarray) -> None:
        runs = self._runs
        self._placed.update(rows.tolist())
        for owner in np.unique(owners):
            own = rows[owners == owner]
            self._modes[owner].learn(runs.u[own], runs.values[own], runs.roles[own] == Role.TEST)

    def _start_mode(self, seeds: np.ndarray) -> bool:
        runs = self._runs
        seeds = seeds[np.isfinite(runs.values[seeds])]
        if not len(seeds) or self._jumps or self._curved >= _MOST_CURVED or len(self._modes) >= _MOST_MODES:
            return False
        tangent = self._known_tangent(int(seeds[0]))
        if tangent is None:
            if runs.budget.left < runs.dimension + _RESERVE:
                return False
            flat = (runs.values == runs.values[seeds[0]]).sum() > 1
            self._jumps = bool(flat or runs.edge(int(seeds[0]))[1])
            if self._jumps or (tangent := runs.tangent(int(seeds[0]))) is None:
                self._jumps = True
                return False
        self._started.add(tangent.rows)
        # Three runs just inside the tangent's own failure domain show whether it holds.
        inwards, across = -tangent.gradient / tangent.slope, self._rng.standard_normal((3, runs.dimension))
        across -= np.outer(across @ inwards, inwards)
        u = tangent.nearest + np.outer([0.1, 0.3, 0.5], inwards) + across * [[0.0], [0.5], [0.8]]
        values = runs(u, Role.SPREAD) if np.abs(u).max() < 12 else np.full(3, np.nan)
        errors = np.abs(values - tangent(u)) / tangent.slope
        self._curved += not np.median(errors) < _NEAR / 2
        holds = (errors < _NEAR / 6) | ((values <= 0) & (values > tangent(u) - _NEAR * tangent.slope))
        self._placed.update([int(seeds[0]), *(len(runs) - 3 + np.flatnonzero(holds)).tolist()])
        mode = Smooth(self._inputs, runs.dimension, tangent.slope)
        mode.learn(
            np.vstack([tangent.u, runs.u[tangent.rows], u[holds]]),
            np.concatenate([[tangent.value], runs.values[tangent.rows], values[holds]]),
        )
        self._modes.append(mode)
        return True

    def _known_tangent(self, row: int) -> Tangent | None:
        u, value = self._runs.u[row], self._runs.values[row]
        unused = (tangent for tangent in self._runs.tangents if tangent.rows not in self._started)
        return next((t for t in unused if abs(t(u[np.newaxis])[0] - value) < _NEAR * t.slope), None)
