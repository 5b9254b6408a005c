"""A family of distributions: its parameters and the conditions on them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rely.probability.from_moments import Parameters
from rely.probability.marginals import Marginal, Numbers


class Rule(NamedTuple):
    """A condition on the values of P1 to P4."""

    position: int
    """The value to blame, from 0."""
    holds: Callable[..., Numbers]
    demand: str


class ByMoments(NamedTuple):
    """How the mean, the standard deviation and the later parameters give the first two parameters."""

    solve: Callable[..., Parameters]
    rules: tuple[Rule, ...] = ()


@dataclass(frozen=True)
class Family:
    tid: int
    title: str
    symbols: str
    """The parameters' names. One that ends in + must be positive."""
    build: Callable[..., Marginal] = field(repr=False)
    moments: ByMoments | None = field(default=None, repr=False)
    rules: tuple[Rule, ...] = field(default=(), repr=False)
    may_vanish: bool = field(default=False, repr=False)
    """Whether the second parameter is a scatter, of which 0 makes a constant."""
    digest: str = ""
    """Identifies the data of an empirical distribution."""

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(symbol.rstrip("+") for symbol in self.symbols.split())

    def parameter_rules(self) -> Sequence[Rule]:
        symbols = enumerate(self.symbols.split())
        return *(positive(i, symbol[:-1]) for i, symbol in symbols if symbol.endswith("+")), *self.rules

    def moment_rules(self) -> Sequence[Rule]:
        assert self.moments
        return positive(1, "the standard deviation"), *self.moments.rules


def positive(position: int, name: str) -> Rule:
    return Rule(position, lambda *values: values[position] > 0, f"{name} must be positive")
