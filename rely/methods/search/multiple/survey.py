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
from rely.methods.search.options import Search
from rely.methods.search.plane import length
from rely.methods.search.probe import REACH, Probe
from rely.methods.search.rays import towards_surface

NEGLIGIBLE = 1e-3
"""A point matters if its Φ(−β) is at least this share of the first point's."""
_SAME_POINT = 0.25
_BEFORE_PLANE = 0.05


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
        """Search from where the ray to a failure point first fails."""
        start = towards_surface(self.probe, failure, beyond=True)
        self.failures.append(start)
        solved = self.polish(start)
        kinks = self.probe.g.cheap or not solved or not all(point.smooth for point in self.points)
        if kinks and not self.excluded(start[np.newaxis])[0]:
            solved |= self.polish(start, at_kink=True)
        if not solved:
            self.unsolved.append(start)
        self.spheres.append(failure)

    def polish(self, start: Vector, *, at_kink: bool = False) -> bool:
        """Whether FORM reaches a design point from there, be it a new or a known one."""
        g = replace(self.probe.g, function=self._guarded, log=lambda text: None)
        search = replace(self.probe.search, look_round=False, restart=False)
        if at_kink or not g.cheap:
            search = replace(search, optimiser="CORNER" if at_kink else search.optimiser, fall_back=False)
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

    def _is_known(self, u: Vector) -> bool:
        return any(length(u - point.u) < _SAME_POINT + 10 * point.noise for point in self.points)

    def _guarded(self, u: Matrix) -> Vector:
        if len(u) == 1 and self._is_known(u[0]):
            raise _KnownPointError
        return self.probe.g(u)
