"""Several inputs that are described together and are independent of all others."""

from collections.abc import Mapping
from typing import Protocol

from rely.arrays import Matrix, Vector


class Group(Protocol):
    """A random field or a mixture. Its `repr` identifies it."""

    @property
    def name(self) -> str: ...

    @property
    def names(self) -> tuple[str, ...]:
        """Of its columns of x."""

    @property
    def axes(self) -> tuple[str, ...]:
        """Of its columns of u."""

    def columns(self, start: int) -> Mapping[str, int | slice]:
        """Where a model finds its variables, if its first column is `start`."""

    def to_x(self, u: Matrix) -> Matrix: ...

    def to_u(self, x: Matrix) -> Matrix: ...

    def means(self) -> Vector: ...

    def stds(self) -> Vector: ...

    def directions(self, u: Vector, alpha: Vector) -> Mapping[str, float]:
        """Its part of the importance vector at a design point, by variable. It has the length of `alpha`."""
