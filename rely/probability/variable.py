"""One variable as it is specified: a family, and values or links for its parameters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from rely.probability.derived import Truncated
from rely.probability.families import CONSTANT
from rely.probability.family import Family
from rely.probability.from_moments import Parameters
from rely.probability.marginals import Marginal, Numbers

UNBOUNDED = (-math.inf, math.inf)
_LEAST_LOG_MASS = math.log(1e-100)


class ModelError(ValueError):
    """The specification describes no distribution."""


class ParameterError(ModelError):
    """`position` counts P1 to P4 from 0; None blames the truncation."""

    def __init__(self, name: str, position: int | None, message: str) -> None:
        super().__init__(message)
        self.name, self.position = name, position


@dataclass(frozen=True)
class Variable:
    name: str
    family: Family
    values: tuple[float | str, ...]
    """One for each parameter of the family: a number, or the name of the variable that gives it."""
    form: Literal["parameters", "moments", "cov"] = "parameters"
    """The first two values are parameters, or the mean with the standard deviation or with the CoV."""
    x_range: tuple[float, float] = UNBOUNDED
    """Truncates the distribution."""
    u_range: tuple[float, float] = UNBOUNDED
    """Bounds the variable's own standard normal value."""

    @classmethod
    def constant(cls, name: str, value: float) -> "Variable":
        return cls(name, CONSTANT, (value,))

    @property
    def links(self) -> tuple[str, ...]:
        return tuple(value for value in self.values if isinstance(value, str))

    @property
    def scatters(self) -> bool:
        """Whether it needs an axis of u, once the links to constants are resolved."""
        if self.family is CONSTANT:
            return False
        return not ((self.form != "parameters" or self.family.may_vanish) and self.values[1] == 0)

    def resolved(self, constants: Mapping[str, float]) -> "Variable":
        """With numbers for the links to constants."""
        if not self.links:
            return self
        return replace(
            self, values=tuple(constants.get(v, v) if isinstance(v, str) else v for v in self.values)
        )

    def fixed_value(self, linked: Mapping[str, Numbers] | None = None) -> Numbers:
        """The value of a variable that does not scatter."""
        values = self._numbers(linked)
        return self.family.build(*values).to_x(0.0) if self.form == "parameters" else values[0]

    def parameters(self) -> Parameters:
        """Of a variable without links. Raises ParameterError."""
        return self._own_parameters

    @cached_property
    def _own_parameters(self) -> Parameters:
        """Kept, because some families find them from the moments by iteration."""
        return self._parameters(None)[0]

    def marginal(self) -> Marginal:
        """Of a variable without links. Raises ParameterError."""
        with np.errstate(all="ignore"):
            marginal = self._truncated(self.family.build(*self.parameters()))
            if isinstance(marginal, Truncated) and not marginal.log_mass() > _LEAST_LOG_MASS:
                raise ParameterError(self.name, None, "the truncation leaves no probability")
        return marginal

    def conditional(self, linked: Mapping[str, Numbers]) -> tuple[Marginal, Numbers]:
        """The distribution at each point, given the linked values, and whether those are admissible there."""
        parameters, admissible = self._parameters(linked)
        marginal = self._truncated(self.family.build(*parameters))
        if isinstance(marginal, Truncated):
            admissible = admissible & (marginal.log_mass() > -np.inf)
        return marginal, admissible

    def _numbers(self, linked: Mapping[str, Numbers] | None) -> list[Numbers]:
        values = [(linked or {})[v] if isinstance(v, str) else np.float64(v) for v in self.values]
        if self.form == "cov":
            values[1] = values[1] * np.abs(values[0])
        return values

    def _parameters(self, linked: Mapping[str, Numbers] | None) -> tuple[Parameters, Numbers]:
        values, admissible = self._numbers(linked), np.True_
        stages = [self.family.parameter_rules()]
        if self.form != "parameters":
            stages.insert(0, self.family.moment_rules())
        with np.errstate(all="ignore"):
            for rules in stages:
                for rule in rules:
                    admissible = admissible & rule.holds(*values)
                    if linked is None and not admissible:
                        raise ParameterError(self.name, rule.position, rule.demand)
                if self.family.moments and rules is not stages[-1]:
                    values[:2] = self.family.moments.solve(*values)
        return tuple(values), admissible

    def _truncated(self, marginal: Marginal) -> Marginal:
        return marginal if self.x_range == UNBOUNDED else Truncated.of(marginal, *self.x_range)
