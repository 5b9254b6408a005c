"""Distributions of single variables, each as a map from and to a standard normal variable."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Protocol

import numpy as np

from rely.arrays import Vector


class Marginal(Protocol):
    @property
    def title(self) -> str: ...
    @property
    def mean(self) -> float | None: ...
    @property
    def std(self) -> float | None: ...
    @property
    def parameters(self) -> Mapping[str, float]: ...
    def to_x(self, u: Vector) -> Vector: ...
    def to_u(self, x: Vector) -> Vector: ...


@dataclass(frozen=True)
class Normal:
    mean: float
    std: float
    title = "normal"

    @property
    def parameters(self) -> Mapping[str, float]:
        return {"m": self.mean, "sigma": self.std}

    def to_x(self, u: Vector) -> Vector:
        return self.mean + self.std * u

    def to_u(self, x: Vector) -> Vector:
        return (x - self.mean) / self.std


@dataclass(frozen=True)
class Lognormal:
    """x = τ + ξ·exp(δu)."""

    xi: float
    delta: float
    tau: float = 0.0
    title = "lognormal"

    @classmethod
    def from_moments(cls, mean: float, std: float, tau: float = 0.0) -> "Lognormal":
        variance = math.log1p((std / (mean - tau)) ** 2)
        return cls((mean - tau) * math.exp(-variance / 2), math.sqrt(variance), tau)

    @property
    def mean(self) -> float:
        return self.tau + self.xi * math.exp(self.delta**2 / 2)

    @property
    def std(self) -> float:
        return (self.mean - self.tau) * math.sqrt(math.expm1(self.delta**2))

    @property
    def parameters(self) -> Mapping[str, float]:
        return asdict(self)

    def to_x(self, u: Vector) -> Vector:
        return self.tau + self.xi * np.exp(self.delta * u)

    def to_u(self, x: Vector) -> Vector:
        return np.log((x - self.tau) / self.xi) / self.delta
