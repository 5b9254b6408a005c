"""Winterstein's (1988) Hermite model: a cubic that gives a variable its skewness and kurtosis."""

from functools import lru_cache

import numpy as np

from rely.arrays import Array, Matrix, Vector
from rely.probability.derived import Scaled
from rely.probability.marginals import FARTHEST, Marginal, Numbers, normal_grid, normal_log_pdf
from rely.probability.roots import solve_increasing

_FAR = 1e3
_NEWTON_STEPS = 30


class Hermite(Marginal):
    """With He₂ = t² − 1 and He₃ = t³ − 3t, a kurtosis of 3 or more is x = u + c3·He₂(u) + c4·He₃(u).

    A lower one has c4 < 0 and is u = x − c3·He₂(x) − c4·He₃(x). Beyond a turning point of the cubic, x stays.
    """

    c3: Numbers
    c4: Numbers

    @classmethod
    def for_shape(cls, skewness: Numbers, kurtosis: Numbers) -> "Hermite":
        """From a kurtosis of 3 on, with the approximate coefficients of the RELY manual's appendix.

        Those for a lower one have a pole at 2.4, so there the moments are matched; NaN where that fails.
        """
        skewness, kurtosis = np.broadcast_arrays(skewness, kurtosis)
        c4 = np.array((np.sqrt(1 + 1.5 * np.abs(kurtosis - 3)) - 1) / 18)
        c3 = np.array(skewness / 6 / (1 + 6 * c4))
        if (flat := kurtosis < 3).any():
            c3[flat], c4[flat] = _hardening(skewness[flat], kurtosis[flat])
        return cls(c3[()], c4[()])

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


def _hardening(skewness: Vector, kurtosis: Vector) -> Matrix:
    """c3 and c4 < 0, by Newton's method. In x the density is explicit, so the moments need no inverse."""
    x = np.linspace(-9, 9, 289)[:, np.newaxis]

    def misfit(c: Matrix) -> Matrix:
        u, slope = Hermite(*c)._cubic(x)
        weights = np.exp(normal_log_pdf(u)) * np.maximum(slope, 0)
        weights /= weights.sum(axis=0)
        offsets = x - (weights * x).sum(axis=0)
        second, third, fourth = ((weights * offsets**k).sum(axis=0) for k in (2, 3, 4))
        return np.array([third / second**1.5 - skewness, fourth / second**2 - kurtosis])

    c = np.array([skewness / 6, np.maximum((kurtosis - 3) / 24 - skewness**2 / 8, -0.2)])
    for _ in range(_NEWTON_STEPS):
        if not np.any(np.abs(miss := misfit(c)) > 1e-12):
            break
        (a, d), (b, e) = ((misfit(c - step[:, np.newaxis]) - miss) / -1e-7 for step in 1e-7 * np.eye(2))
        change = np.array([e * miss[0] - b * miss[1], a * miss[1] - d * miss[0]]) / (a * e - b * d)
        c -= change / np.maximum(1, np.abs(change).max(axis=0) / 0.05)
        c[1] = c[1].clip(-1 / 3, -1e-300)
    return np.where((np.abs(miss) < 1e-9).all(axis=0), c, np.nan)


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
    guess = Hermite.for_shape(*target)
    for start in ((guess.c3, guess.c4), (target[0] / 6, (target[1] - 3) / 24), (guess.c3 / 2, guess.c4 / 2)):
        if not np.isfinite(start).all():
            continue
        found = root(lambda c: shape_moments(Hermite(*c)) - target, start, tol=1e-13)
        model = Hermite(*found.x)
        if np.abs(found.fun).max() < 1e-9 and model.reach() > FARTHEST:
            return model
    return None
