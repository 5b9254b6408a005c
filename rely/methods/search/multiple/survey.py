"""What is known so far of a limit state's failure regions."""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy import special

from rely.arrays import Matrix, Vector
from rely.diagnostics import AnalysisError
from rely.methods.limit_state import LimitState
from rely.methods.search.form import FormResult, form
from rely.methods.search.options import Optimiser, Search
from rely.methods.search.plane import Plane, length
from rely.methods.search.probe import REACH, Probe
from rely.methods.search.rays import towards_surface

NEGLIGIBLE = 1e-3
"""A point matters if its Φ(−β) is at least this share of the first point's."""
_SAME_POINT = 0.25
_BEFORE_PLANE = 0.05
_NEAR_PLANE = 0.3
"""A failure point no farther in front of a plane is put down to the curvature of that surface."""


class _KnownPointError(Exception):
    """Ends a search that has come back to a known point."""


class Survey:
    """The design points, and the spheres in which no more are looked for. `probe` calls the origin safe."""

    def __init__(self, g: LimitState, search: Search, radius: float, rng: Generator) -> None:
        self.probe, self.radius, self.rng = Probe(g, search), radius, rng
        self.points: list[FormResult] = []
        self.spheres: list[Vector] = []
        self.failures: list[Vector] = []
        """The starts of all searches, which lie in the failure domain."""
        self.unsolved: list[Vector] = []
        """Those from which no design point was reached."""
        self.blind_reach = 8.0
        """How far to look while no point is known."""

    @property
    def reach(self) -> float:
        """The distance beyond which a point does not matter."""
        if not self.points:
            return self.blind_reach
        nearest = min(abs(point.beta) for point in self.points)
        return min(-float(special.ndtri_exp(special.log_ndtr(-nearest) + math.log(NEGLIGIBLE))), REACH)

    @property
    def relevant(self) -> list[FormResult]:
        reach = self.reach
        return sorted((p for p in self.points if abs(p.beta) <= reach), key=lambda p: abs(p.beta))

    def margins(self, u: Matrix) -> Matrix:
        """How far each point lies in front of each known tangent plane."""
        alphas = np.array([point.alpha for point in self.points]).reshape(-1, u.shape[1])
        return np.asarray(self.probe.sign * (np.array([point.beta for point in self.points]) - u @ alphas.T))

    def excluded(self, u: Matrix) -> np.ndarray:
        """Inside a sphere, or behind a tangent plane, whose probability is counted already."""
        centres = np.array(self.spheres).reshape(-1, u.shape[1])
        squares = np.sum(u**2, axis=1)[:, np.newaxis] - 2 * u @ centres.T + np.sum(centres**2, axis=1)
        return np.asarray(
            (squares < self.radius**2).any(axis=1) | (self.margins(u) < _BEFORE_PLANE).any(axis=1)
        )

    def scatter(self, count: int) -> Matrix:
        """Points so widely spread that a half-space at the limit of reach still catches one in forty."""
        spreads = self.reach / 2 * self.rng.uniform(0.6, 1.4, (count, 1))
        return self.bounded(spreads * self.rng.standard_normal((count, self.probe.dimension)))

    def bounded(self, u: Matrix) -> Matrix:
        """Pulled back along their rays into the box of the search."""
        limit = min(self.reach + 1, REACH)
        return np.asarray(u * limit / np.maximum(np.abs(u).max(axis=1, keepdims=True), limit))

    def most_novel(self, u: Matrix) -> int:
        """The row whose direction is farthest from all that were searched, with a bonus for being near."""
        radii = np.maximum(np.linalg.norm(u, axis=1), 1e-12)
        seen = np.array([v / (length(v) or 1.0) for v in self.spheres]).reshape(-1, u.shape[1])
        return int(
            ((u @ seen.T).max(axis=1, initial=-np.inf).clip(0) / radii + radii / radii.min() / 2).argmin()
        )

    def polish_failure(self, failure: Vector) -> None:
        """Search from where the ray to a failure point first fails, and insist while that stays uncovered.

        A search can slide away from its region: off a kink, or to a branch of g with a smaller scale.
        """
        start = towards_surface(self.probe, failure, beyond=True)
        solved = self.polish(start)
        if not self._covered(start) and (foot := self._foot(start)) is not None:
            start, solved = foot, self.polish(foot)
        cheap, near = self.probe.g.cheap, length(start) < self.reach
        if not self._covered(start) and (cheap or not solved or not all(p.smooth for p in self.points)):
            solved |= self.polish(start, "CORNER")
        if not self._covered(start) and cheap and near:
            solved |= self.polish(start, "RAYS")
        self.failures.append(start)
        self.unsolved += [] if solved else [start]
        self.spheres.append(failure)

    def polish(self, start: Vector, optimiser: Optimiser | None = None) -> bool:
        """Whether FORM reaches a design point from there, be it a new or a known one."""
        g = replace(self.probe.g, function=self._guarded, log=lambda text: None)
        search = replace(self.probe.search, look_round=False, restart=False)
        if optimiser or not g.cheap:
            search = replace(search, optimiser=optimiser or search.optimiser, fall_back=False)
        try:
            self.add(form(g, start, search))
        except _KnownPointError:
            pass
        except AnalysisError as failure:
            if failure.diagnostics[-1].code not in ("no-design-point", "no-failure-found"):
                raise
            return False
        return True

    def add(self, point: FormResult) -> None:
        if not self._is_known(point.u):
            self.points.append(point)
            self.spheres.append(point.u)
            self.probe.g.log(f"design point {len(self.points)}: beta {point.beta:.6f}")

    def _covered(self, u: Vector) -> bool:
        return bool((self.margins(u[np.newaxis]) < _NEAR_PLANE).any())

    def _foot(self, start: Vector) -> Vector | None:
        """The point just behind the nearest of the tangent plane at `start`, if that fails uncovered too."""
        value, gradient, _ = self.probe.differences(start, None, self.probe.step)
        if 0 < length(gradient) < np.inf:
            plane = Plane(start, value, gradient)
            for distance in (plane.beta + 0.1, plane.beta + 0.5):
                foot = distance * plane.alpha
                if 0 < distance < length(start) and not self._covered(foot) and self.probe.at(foot) < 0:
                    return foot
        return None

    def _is_known(self, u: Vector) -> bool:
        return any(length(u - point.u) < _SAME_POINT + 10 * point.noise for point in self.points)

    def _guarded(self, u: Matrix) -> Vector:
        if len(u) == 1 and self._is_known(u[0]):
            raise _KnownPointError
        return self.probe.g(u)
