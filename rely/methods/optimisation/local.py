"""A trust-region search that treats cost and constraints exactly, and the indices by quadratic models."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rely.arrays import Vector
from rely.methods.optimisation.requirement import Assessment, Requirement, attempt
from rely.methods.optimisation.space import DesignSpace
from rely.methods.optimisation.step import Quadratics, best_step

_FIRST_RADIUS = 0.3
_TEST_RADIUS = 0.01


class Outcome(NamedTuple):
    found: Assessment
    stationary: bool
    """Whether no small move is cheaper or, for a design that misses the target, safer."""


class LocalSearch:
    """Sequential quadratic programming in the manner of Byrd and Omojokun: safety first, then cost.

    Radii and `tolerance` are shares of each variable's scale. The search aims `spare` above the target,
    so that it ends on the safe side.
    """

    def __init__(
        self,
        space: DesignSpace,
        requirement: Requirement,
        start: Assessment,
        *,
        tolerance: float,
        spare: float,
        visit: Callable[[Assessment], None],
    ) -> None:
        self._space, self._requirement, self._tolerance, self._visit = space, requirement, tolerance, visit
        self._aim = requirement.target + spare
        self._here = start
        self._radius, self._penalty = _FIRST_RADIUS, 0.0
        gradient = requirement.gradient(start)
        flat = np.zeros((*gradient.shape, len(start.design)))
        self._model = Quadratics(start.design, start.indices, gradient, flat)

    def run(self, iterations: int) -> Outcome:
        restarts = 2
        for _ in range(iterations):
            if self._advance():
                continue
            self._model = replace(self._model, hessians=np.zeros(self._model.hessians.shape))
            if self._is_stationary():
                return Outcome(self._here, stationary=True)
            if not restarts:
                break
            restarts, self._radius = restarts - 1, 3 * _TEST_RADIUS
        return Outcome(self._here, stationary=False)

    def _advance(self) -> bool:
        """Try one step; False if there is none worth trying."""
        here, space = self._here, self._space
        design = best_step(space, self._model, self._aim, self._radius)
        length = float(np.abs((design - here.design) / space.scale(here.design)).max())
        saving, relief = self._predicted(design)
        if shortfall := here.shortfall(self._requirement.target):
            if relief < min(1e-4, shortfall / 100) or self._radius < self._tolerance / 100:
                return False
        elif length < self._tolerance:
            return False
        self._update_penalty(saving, relief)
        promised = saving + self._penalty * relief
        if promised <= 0:
            return False
        trial = attempt(self._requirement, design, here)
        gained = here.shortfall(self._aim) - trial.shortfall(self._aim) if trial else -np.inf
        ratio = (saving + self._penalty * gained) / promised
        if ratio < 0.1:
            self._radius = length / 3
        elif ratio > 0.6 and length > 0.9 * self._radius:
            self._radius = min(2 * self._radius, 0.9)
        if trial and ratio > 0.01:
            self._move_to(trial)
        return True

    def _predicted(self, design: Vector) -> tuple[float, float]:
        """By how much the cost and the shortfall go down."""
        shortfall = max(self._aim - float(self._model(design).min()), 0.0)
        saving = self._space.cost(self._here.design) - self._space.cost(design)
        return saving, self._here.shortfall(self._aim) - shortfall

    def _update_penalty(self, saving: float, relief: float) -> None:
        """The price of shortfall: above the Lagrange multiplier, and enough to pay for this step."""
        design = self._here.design
        slope = np.abs(self._model.gradient[self._here.indices.argmin()] * self._space.scale(design)).max()
        multiplier = self._space.units(design)[0] / max(float(slope), 1.0)
        needed = -saving / relief if relief > 1e-9 else 0.0
        self._penalty = max(self._penalty / 2, 2 * multiplier, 2 * needed)

    def _move_to(self, trial: Assessment) -> None:
        """Learn the curvatures by the symmetric rank-one update, unless the step is too short to tell."""
        gradient, hessians = self._requirement.gradient(trial), self._model.hessians.copy()
        move, scale = trial.design - self._here.design, self._space.scale(trial.design)
        length = np.linalg.norm(move / scale)
        for hessian, change in zip(hessians, gradient - self._model.gradient, strict=True):
            miss = change - hessian @ move
            if length > 1e-3 and abs(miss @ move) > 0.05 * length * np.linalg.norm(miss * scale):
                hessian += np.outer(miss, miss) / (miss @ move)
        self._here, self._model = trial, Quadratics(trial.design, trial.indices, gradient, hessians)
        self._visit(trial)

    def _is_stationary(self) -> bool:
        saving, relief = self._predicted(best_step(self._space, self._model, self._aim, _TEST_RADIUS))
        if shortfall := self._here.shortfall(self._requirement.target):
            return relief < min(1e-4, shortfall / 100)
        return bool(saving < 0.03 * _TEST_RADIUS * self._space.units(self._here.design)[0])
