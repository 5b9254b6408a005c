"""Surrogates of the whole limit state: one from its values, one from its signs."""

import numpy as np

from rely.methods.automatic.runs import Role, Runs
from rely.methods.automatic.stand_ins.classifier import Classifier
from rely.methods.automatic.stand_ins.smooth import Inputs, Smooth
from rely.methods.automatic.stand_ins.stand_in import Union


class Values(Union):
    """Failed runs stay out of the kriging model. A classifier marks where they add failures."""

    name = "one kriging model of g"
    signs_only = False

    def __init__(self, runs: Runs, inputs: Inputs) -> None:
        super().__init__()
        self.smooth = Smooth(inputs, runs.dimension)
        self._runs, self._failed_runs = runs, Classifier()
        self._taken = np.empty(0, dtype=int)

    def update(self, reach: float) -> bool:
        runs = self._runs
        failed = np.isnan(runs.values)
        rows = np.flatnonzero(runs.useful & ~failed)
        if len(rows) < 2:
            return False
        if len(new := np.setdiff1d(rows, self._taken)):
            self.smooth.learn(runs.u[new], runs.values[new], runs.roles[new] == Role.TEST)
        self._taken, self.parts = rows, [self.smooth]
        if (failed & runs.useful).any():
            mean, std = self.smooth.predict(runs.u[failed & runs.useful])
            if (mean > -2 * std).any():
                rows = np.flatnonzero(runs.useful)
                self._failed_runs.learn(rows, runs.u[rows], failed[rows])
                self.parts.append(self._failed_runs)
        return True


class Signs(Union):
    name = "a classifier of the signs of g"
    signs_only = True

    def __init__(self, runs: Runs) -> None:
        super().__init__()
        self._runs, self._classifier = runs, Classifier()
        self.parts = [self._classifier]

    def update(self, reach: float) -> bool:
        rows = np.flatnonzero(self._runs.useful)
        failing = self._runs.failing[rows]
        if failing.all() or not failing.any():
            return False
        self._classifier.learn(rows, self._runs.u[rows], failing)
        return True
