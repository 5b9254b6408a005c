"""A search's access to the limit state."""

import math

import numpy as np

from rely.arrays import Matrix, Vector
from rely.methods.limit_state import LimitState
from rely.methods.search.noise import noise_level
from rely.methods.search.options import Search
from rely.methods.search.plane import Plane, length

REACH = 37.0
"""No search goes farther from the origin: Φ(−37) is about the smallest floating-point number."""
_BATCH_NUMBERS = 4_000_000
_KINK = 0.2
"""A turn of the gradient, in radians, that no smooth surface makes within one difference step."""


def within_reach(u: Vector) -> Vector:
    return u * min(1.0, REACH / max(length(u), 1.0))


class Probe:
    """Evaluates g, signed so that the origin is safe, and remembers what a search has seen.

    A value that is not finite is NaN. The differences widen when g turns out to be noisy or rounded.
    """

    def __init__(self, g: LimitState, search: Search) -> None:
        self.g = g
        self.search = search
        self.step = search.step
        self.central = search.central
        self.sign = 1.0
        self.origin: float | None = None
        """The signed value at the origin, which the first batch includes."""
        self.noise = 0.0
        """As a distance in u; 0 unless it is large enough to disturb the differences."""
        self.unresolved: list[str] = []
        """The variables whose first step changed nothing, although a wider one does."""
        self.nearest_failure: Vector | None = None
        self.trail: list[Plane] = []
        self.calls = 0
        self.rng = np.random.default_rng(1)
        """For directions with no symmetry. Fixed, so that FORM does not depend on the seed."""
        self._noise_checks = 0
        self._idle = np.zeros(g.dimension, dtype=bool)

    @property
    def dimension(self) -> int:
        return self.g.dimension

    def __call__(self, points: Matrix) -> Vector:
        if not len(points):
            return np.empty(0)
        if self.origin is None and points[0].any():
            return self(np.vstack([np.zeros(self.dimension), points]))[1:]
        values = self.g(points)
        self.calls += len(points)
        if self.origin is None:
            self.sign = -1.0 if values[0] < 0 else 1.0
            self.origin = abs(float(values[0]))
        self._note_failures(points[values <= 0 if self.sign > 0 else values > 0])
        return np.where(np.isfinite(values), self.sign * values, np.nan)

    def at(self, u: Vector) -> float:
        return float(self(u[np.newaxis])[0])

    def generic_direction(self) -> Vector:
        """A unit vector in which every axis has a fair share, and no two the same."""
        vector = self.rng.uniform(0.6, 1.4, self.dimension) * self.rng.choice([-1, 1], self.dimension)
        return np.asarray(vector / length(vector))

    def linearise(self, u: Vector, value: float | None = None) -> Plane | None:
        """The next point of a search; None where g has no slope or no value."""
        value, gradient, kinked = self.differences(u, value, self.step)
        if self._hides_a_change(u, value, gradient):
            value, gradient, kinked = self.differences(u, value, self.step)
        if not 0 < length(gradient) < np.inf:
            return None
        plane = Plane(u, value, gradient, kinked and not self.noise)
        if not math.isfinite(plane.gap):
            return None
        self.trail.append(plane)
        self.g.log(
            f"iteration {len(self.trail)}: beta {self.sign * plane.beta:.6f}, g {self.sign * value:.6g}"
        )
        return plane

    def differences(self, u: Vector, value: float | None, step: float) -> tuple[float, Vector, bool]:
        """g, its gradient and whether it has a kink, in one batch. A failed side gives way to the other."""
        axes = np.arange(self.dimension)
        sides = [step, -step] if self.central else [step]
        moved, steps = np.tile(axes, len(sides)), np.repeat(sides, self.dimension)
        if value is None:
            values = self._along_axes(u, np.append(0, moved), np.append(0.0, steps))
            value, values = float(values[0]), values[1:]
        else:
            values = self._along_axes(u, moved, steps)
        ahead, behind = np.full((2, self.dimension), np.nan)
        ahead[:] = values[: self.dimension] - value
        if self.central:
            behind[:] = value - values[self.dimension :]
        elif math.isfinite(value) and (lost := np.flatnonzero(np.isnan(ahead))).size:
            behind[lost] = value - self._along_axes(u, lost, np.full(len(lost), -step))
        ahead, behind = np.where(np.isnan(ahead), behind, ahead), np.where(np.isnan(behind), ahead, behind)
        rise = (ahead + behind) / 2
        return value, rise / step, bool(np.abs(ahead - behind).max() > max(_KINK, 4 * step) * length(rise))

    def adapt_to_noise(self, u: Vector, direction: Vector, *, last: bool = False) -> bool:
        """Measure the noise along a line. If the differences drown in it, widen them and say so."""
        if self.noise or (self._noise_checks >= 2 and not last):
            return False
        self._noise_checks += 1
        scatter = noise_level(self, u, direction, min(8 * self.step, 0.5))
        slope = length(self.differences(u, None, 0.5)[1]) if scatter else 0.0
        noise = scatter / slope if slope > 0 else 0.0
        if noise * math.sqrt(self.dimension) < 5e-4 * self.step:
            return False
        # The errors of a central difference from noise and from the third derivative balance here.
        self.noise, self.central = noise, True
        self.step = max(self.step, min(2 * noise ** (1 / 3), 1.0))
        self.g.log(f"noise of {noise:.2g} in u: central differences with a step of {self.step:.2g}")
        return True

    def tolerances(self, beta: float) -> tuple[float, float]:
        """For the gap and for the misalignment: what was asked, or what the noise allows."""
        blur = self.noise * math.sqrt(self.dimension) / self.step
        return max(self.search.tolerance, 3 * self.noise), max(self.search.tolerance, 1.5 * abs(beta) * blur)

    def converged(self, plane: Plane) -> bool:
        gap, misalignment = self.tolerances(plane.beta)
        return abs(plane.gap) <= gap and plane.misalignment <= misalignment

    def _hides_a_change(self, u: Vector, value: float, gradient: Vector) -> bool:
        """Whether differences of 0 come from rounding. One call clears all variables that g does not use."""
        still = gradient == 0
        if self.noise or self._noise_checks or not (still & ~self._idle).any():
            return False
        self._idle |= still
        shift = np.where(still, self.rng.uniform(0.5, 1.0, self.dimension), 0.0)
        if self.at(u + shift) == value:
            return False
        # Along these variables alone, or the smooth part of g would hide the steps of a rounded part.
        direction = self.generic_direction() if still.all() else shift / length(shift)
        if not self.adapt_to_noise(u, direction):
            return False
        axes = np.flatnonzero(still)
        changed = self._along_axes(u, axes, np.ones(len(axes))) != value
        self.unresolved = [self.g.axis(axis) for axis in axes[changed]]
        return True

    def _along_axes(self, u: Vector, axes: np.ndarray, steps: Vector) -> Vector:
        size = max(_BATCH_NUMBERS // self.dimension, 1)
        parts = []
        for first in range(0, len(axes), size):
            moved = axes[first : first + size]
            points = np.empty((len(moved), self.dimension), order="F")
            points[:] = u
            points[np.arange(len(moved)), moved] += steps[first : first + size]
            parts.append(self(points))
        return np.concatenate(parts)

    def _note_failures(self, failures: Matrix) -> None:
        if len(failures):
            nearest = failures[np.einsum("ij,ij->i", failures, failures).argmin()]
            if self.nearest_failure is None or length(nearest) < length(self.nearest_failure):
                self.nearest_failure = nearest.copy()
