"""Distributions made from another: scaled, mirrored, exponentiated or truncated."""

import numpy as np
from scipy.special import log_ndtr

from rely.arrays import Vector
from rely.probability.marginals import Marginal, Numbers, score


class Scaled(Marginal):
    """location + scale·X."""

    shape: Marginal
    location: Numbers
    scale: Numbers

    def to_x(self, u: Numbers) -> Numbers:
        return self.location + self.scale * self.shape.to_x(u)

    def fill(self, u: Vector, out: Vector) -> Vector:
        np.multiply(self.shape.fill(u, out), self.scale, out=out)
        if self.location:
            out += self.location
        return out

    def to_u(self, x: Numbers) -> Numbers:
        return self.shape.to_u((x - self.location) / self.scale)

    def log_pdf(self, x: Numbers) -> Numbers:
        return self.shape.log_pdf((x - self.location) / self.scale) - np.log(self.scale)

    def slope(self, u: Numbers) -> Numbers:
        return self.scale * self.shape.slope(u)

    def support(self) -> tuple[Numbers, Numbers]:
        low, high = self.shape.support()
        return self.location + self.scale * low, self.location + self.scale * high

    def tail_indices(self) -> tuple[Numbers, Numbers]:
        return self.shape.tail_indices()

    def _moments(self) -> tuple[Numbers, Numbers]:
        mean, std = self.shape.moments()
        return self.location + self.scale * mean, self.scale * std


class Mirrored(Marginal):
    """−X."""

    shape: Marginal

    def to_x(self, u: Numbers) -> Numbers:
        return -self.shape.to_x(-u)

    def to_u(self, x: Numbers) -> Numbers:
        return -self.shape.to_u(-x)

    def log_pdf(self, x: Numbers) -> Numbers:
        return self.shape.log_pdf(-x)

    def slope(self, u: Numbers) -> Numbers:
        return self.shape.slope(-u)

    def support(self) -> tuple[Numbers, Numbers]:
        low, high = self.shape.support()
        return -high, -low

    def tail_indices(self) -> tuple[Numbers, Numbers]:
        return self.shape.tail_indices()[::-1]

    def cumulant(self, power: Numbers) -> Numbers:
        return self.shape.cumulant(-power)

    def cumulant_range(self) -> tuple[Numbers, Numbers]:
        return self.shape.cumulant_range()[::-1]

    def _moments(self) -> tuple[Numbers, Numbers]:
        mean, std = self.shape.moments()
        return -mean, std


class Exponentiated(Marginal):
    """exp(power·X), for a positive power."""

    shape: Marginal
    power: Numbers = 1.0

    def to_x(self, u: Numbers) -> Numbers:
        return np.exp(self.power * self.shape.to_x(u))

    def fill(self, u: Vector, out: Vector) -> Vector:
        np.multiply(self.shape.fill(u, out), self.power, out=out)
        np.exp(out, out=out)
        return out

    def to_u(self, x: Numbers) -> Numbers:
        return self.shape.to_u(np.log(x) / self.power)

    def log_pdf(self, x: Numbers) -> Numbers:
        log_x = np.log(x)
        return self.shape.log_pdf(log_x / self.power) - log_x - np.log(self.power)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    def tail_indices(self) -> tuple[Numbers, Numbers]:
        return np.inf, self.shape.cumulant_range()[1] / self.power

    def _moments(self) -> tuple[Numbers, Numbers]:
        first, second = self.shape.cumulant(self.power), self.shape.cumulant(2 * self.power)
        spread = second - 2 * first
        if np.ndim(spread) == 0 and spread < 1e-5:  # the difference has lost its digits
            return super()._moments()
        return np.exp(first), np.exp(first) * np.sqrt(np.expm1(spread))


class Truncated(Marginal):
    """X on the condition that it lies between two bounds, whose values of u are given too."""

    shape: Marginal
    low: Numbers
    high: Numbers
    u_low: Numbers
    u_high: Numbers

    @classmethod
    def of(cls, shape: Marginal, low: float, high: float) -> "Truncated":
        least, most = shape.support()
        u_low = np.where(low <= least, -np.inf, np.where(low >= most, np.inf, shape.to_u(np.float64(low))))
        u_high = np.where(
            high >= most, np.inf, np.where(high <= least, -np.inf, shape.to_u(np.float64(high)))
        )
        u_low, u_high = np.where(low == -np.inf, low, u_low), np.where(high == np.inf, high, u_high)
        return cls(shape, np.maximum(low, least), np.minimum(high, most), u_low[()], u_high[()])

    def log_mass(self) -> Numbers:
        """Of the part that is kept."""
        return _log_between(self.u_low, self.u_high)

    def to_x(self, u: Numbers) -> Numbers:
        # F(x) = F(low)·Φ(−u) + F(high)·Φ(u), and the same for the survival function.
        below, above = log_ndtr(u), log_ndtr(-u)
        inner = score(
            np.logaddexp(log_ndtr(self.u_low) + above, log_ndtr(self.u_high) + below),
            np.logaddexp(log_ndtr(-self.u_low) + above, log_ndtr(-self.u_high) + below),
        )
        return np.clip(self.shape.to_x(inner), self.low, self.high)

    def to_u(self, x: Numbers) -> Numbers:
        inner, mass = self.shape.to_u(x), self.log_mass()
        return score(_log_between(self.u_low, inner) - mass, _log_between(inner, self.u_high) - mass)

    def log_pdf(self, x: Numbers) -> Numbers:
        return self.shape.log_pdf(x) - self.log_mass()

    def support(self) -> tuple[Numbers, Numbers]:
        return self.low, self.high

    def tail_indices(self) -> tuple[Numbers, Numbers]:
        lower, upper = self.shape.tail_indices()
        return np.where(np.isinf(self.low), lower, np.inf), np.where(np.isinf(self.high), upper, np.inf)


def _log_between(low: Numbers, high: Numbers) -> Numbers:
    """log(Φ(high) − Φ(low))."""
    upper_half = low > 0
    near, far = log_ndtr(np.where(upper_half, -low, high)), log_ndtr(np.where(upper_half, -high, low))
    return near + np.log(-np.expm1(far - near))
