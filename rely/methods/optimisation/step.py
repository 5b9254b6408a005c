"""One step of the local optimiser: the best design nearby, with the indices replaced by quadratics."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from rely.arrays import Array, Matrix, Vector
from rely.methods.optimisation.space import DesignSpace

_FORBIDDEN = 1e6


@dataclass(frozen=True)
class Quadratics:
    """The indices near a design."""

    design: Vector
    values: Vector
    gradient: Matrix
    hessians: Array

    def __call__(self, design: Vector) -> Vector:
        move = design - self.design
        return np.asarray(self.values + (self.gradient + self.hessians @ move / 2) @ move)


def best_step(space: DesignSpace, model: Quadratics, aim: float, radius: float) -> Vector:
    """The cheapest design within the radius that reaches the aim; if none does, the safest."""
    region = _Region(space, model.design, radius)
    weights = 1 / np.maximum(np.linalg.norm(model.gradient * region.scale, axis=1), 1.0)

    def margins(move: Vector) -> Vector:
        return model(region.design(move)) - aim

    move = np.zeros(len(model.design))
    if (shortfall := -float(margins(move).min())) > 0:
        unit = max(shortfall, 1.0)
        lifted = region.minimise(
            lambda z: z[-1], lambda z: margins(z[:-1]) / unit + z[-1], np.append(move, shortfall / unit)
        )
        move = lifted[:-1] if margins(lifted[:-1]).min() > -shortfall else move
        if margins(move).min() < -1e-7 * unit:
            return region.design(move)
    cheaper = region.minimise(lambda z: region.formulas(z)[0], lambda z: weights * margins(z), move)
    return region.design(cheaper if (weights * margins(cheaper)).min() > -1e-6 else move)


def nearest_admissible(space: DesignSpace, design: Vector) -> Vector | None:
    """The design itself if it meets the constraints; else one nearby that does, if possible with room."""
    if space.admits(design):
        return design
    region = _Region(space, design, np.inf)
    for room in (0.05, 0.0):
        move = region.minimise(lambda z: float(z @ z), np.ones_like, np.zeros(len(design)), room)
        if space.admits(region.design(move)):
            return region.design(move)
    return None


class _Region:
    """A box round a design, in which moves, cost and constraints are all of order 1."""

    def __init__(self, space: DesignSpace, centre: Vector, radius: float) -> None:
        self.scale = space.scale(centre)
        self._space, self._centre, self._units = space, centre, space.units(centre)
        self._offsets = np.zeros(len(self._units))
        self._offsets[0] = np.nan_to_num(space.cost(centre))
        ends = (
            np.clip((bound - centre) / self.scale, -radius, radius) for bound in (space.lower, space.upper)
        )
        self._box = list(zip(*ends, strict=True))

    def design(self, move: Vector) -> Vector:
        """A variable that rounding leaves a hair from its bound is put on it."""
        design = self._centre + self.scale * move
        for bound in (self._space.lower, self._space.upper):
            design = np.where(np.abs(design - bound) < 1e-11 * self.scale, bound, design)
        return self._space.clip(design)

    def formulas(self, move: Vector) -> Vector:
        values = (self._space.at(self.design(move)) - self._offsets) / self._units
        forbidden = np.where(np.arange(len(values)) == 0, _FORBIDDEN, -_FORBIDDEN)
        return np.where(np.isfinite(values), values, forbidden)

    def minimise(
        self,
        objective: Callable[[Vector], float],
        positive: Callable[[Vector], Vector],
        start: Vector,
        room: float = 0.0,
    ) -> Vector:
        """By SLSQP, over a move and any further variables that are not negative; `start` if that fails.

        The constraints are kept with a little to spare, since a model may make no sense just beyond them.
        Only where they leave no room, as two that make an equation, are they met to rounding.
        """
        n = len(self._centre)
        bounds = self._box + [(0.0, np.inf)] * (len(start) - n)
        for spare in (room + 1e-8, room):

            def constraints(z: Vector, spare: float = spare) -> Vector:
                return np.concatenate([positive(z), self.formulas(z[:n])[1:] - spare])

            with warnings.catch_warnings(action="ignore"):
                found = optimize.minimize(
                    objective,
                    start,
                    method="SLSQP",
                    jac="3-point",
                    bounds=bounds,
                    constraints={"type": "ineq", "fun": constraints},
                    options={"ftol": 1e-12, "maxiter": 100},
                )
            met = np.isfinite(found.x).all() and constraints(found.x).min() > -1e-6
            if met and self._space.admits(self.design(found.x[:n])):
                return np.asarray(found.x)
        return start
