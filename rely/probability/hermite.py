"""Winterstein's (1988) Hermite model: a cubic that gives a variable its skewness and kurtosis."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rely.arrays import Array, Vector
from rely.probability.marginals import FARTHEST, Marginal, Numbers, Scaled, normal_grid, normal_log_pdf
from rely.probability.roots import solve_increasing

_FAR = 1e3


@dataclass(frozen=True)
class Hermite(Marginal):
    """With He₂ = t² − 1 and He₃ = t³ − 3t, a kurtosis of 3 or more is x = u + c3·He₂(u) + c4·He₃(u).

    A lower one has c4 < 0 and is u = x − c3·He₂(x) − c4·He₃(x). Beyond a turning point of the cubic, x stays.
    """

    c3: Numbers
    c4: Numbers

    @classmethod
    def approximate(cls, skewness: Numbers, kurtosis: Numbers) -> "Hermite":
        """With the closed-form coefficients of the RELY manual's appendix."""
        h3, h4 = skewness / 6, (kurtosis - 3) / 24
        c4 = np.where(h4 >= 0, (np.sqrt(1 + 36 * np.abs(h4)) - 1) / 18, h4 - 27 * h4 * h4)[()]
        return cls(h3 / (1 + np.where(h4 >= 0, 6, 24) * c4), c4)

    @property
    def _signed(self) -> tuple[Numbers, Numbers]:
        return np.where(self.c4 < 0, -self.c3, self.c3), np.abs(self.c4)

    def _cubic(self, t: Numbers) -> tuple[Numbers, Numbers]:
        """Its value and slope."""
        a, b = self._signed
        return t + a * (t * t - 1) + b * t * (t * t - 3), 1 + 2 * a * t + 3 * b * (t * t - 1)

    def _rising(self) -> tuple[Numbers, Numbers]:
        """The interval about 0 in which the cubic rises."""
        a, b = self._signed
        turn = -(1 - 3 * b) / (a + np.copysign(np.sqrt(a * a - 3 * b * (1 - 3 * b)), a))
        turn = np.where(b < 1 / 3, turn, 0.0)
        return np.where(turn <= 0, np.fmax(turn, -_FAR), -_FAR), np.where(
            turn >= 0, np.fmin(turn, _FAR), _FAR
        )

    def reach(self) -> Numbers:
        """The least |u| at which the cubic turns."""
        low, high = (np.where(self.c4 < 0, self._cubic(end)[0], end) for end in self._rising())
        return np.where(np.abs(self.c4) < 1 / 3, np.minimum(np.abs(low), high), 0.0)

    def _map(self, t: Numbers, inverted: Numbers) -> Numbers:
        low, high = self._rising()
        direct = self._cubic(np.clip(t, low, high))[0]
        if not np.any(inverted):
            return direct

        def residual(root: Array) -> tuple[Numbers, Numbers]:
            value, slope = self._cubic(root)
            return value - t, slope

        return np.where(inverted, solve_increasing(residual, low, high, t), direct)

    def to_x(self, u: Numbers) -> Numbers:
        return self._map(u, self.c4 < 0)

    def to_u(self, x: Numbers) -> Numbers:
        low, high = self.support()
        return np.where((x >= low) & (x <= high), self._map(x, self.c4 >= 0), np.nan)

    def log_pdf(self, x: Numbers) -> Numbers:
        u = self.to_u(x)
        stretch = np.where(self.c4 < 0, self._cubic(x)[1], 1 / self._cubic(u)[1])
        return normal_log_pdf(u) + np.log(stretch)

    def support(self) -> tuple[Numbers, Numbers]:
        low, high = (
            np.where(np.abs(end) == _FAR, end * np.inf, np.where(self.c4 < 0, end, self._cubic(end)[0]))
            for end in self._rising()
        )
        return low, high

    def with_moments(self, mean: Numbers, std: Numbers) -> Scaled:
        own_mean, own_std = self.moments()
        return Scaled(self, mean - std * own_mean / own_std, std / own_std)


def shape_moments(marginal: Marginal) -> Vector:
    """The skewness and the kurtosis, which must exist."""
    mean, std = marginal.moments()
    u, weights = normal_grid(FARTHEST if np.isfinite(marginal.tail_indices()).any() else 20, 1 / 16)
    root = weights**0.25
    z = root * (marginal.to_x(u) - mean) / std
    return np.array([root @ z**3, np.sum(z**4)])


def four_moment_model(marginal: Marginal) -> Marginal | None:
    """The Hermite model with exactly the first four moments of `marginal`; None if none rises throughout."""
    shape = _matching(marginal.shape if isinstance(marginal, Scaled) else marginal)
    return shape.with_moments(*marginal.moments()) if shape else None


@lru_cache(maxsize=4096)
def _matching(shape: Marginal) -> Hermite | None:
    from scipy.optimize import root

    target = shape_moments(shape)
    if not np.isfinite(target).all():
        return None
    guess = Hermite.approximate(*target)
    for start in ((guess.c3, guess.c4), (target[0] / 6, (target[1] - 3) / 24), (guess.c3 / 2, guess.c4 / 2)):
        found = root(lambda c: shape_moments(Hermite(*c)) - target, start, tol=1e-13)
        model = Hermite(*found.x)
        if np.abs(found.fun).max() < 1e-9 and model.reach() > FARTHEST:
            return model
    return None
