"""A random variable, as Python states it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Real

from rely.api.decks import bad_argument


@dataclass(frozen=True)
class Variable:
    """A VAR record: `distribution` is its TYPE, such as "NORM", "LOGN" or "GUMBMAX", or its TID.

    Give `mean` and `std`, or the distribution's own `parameters` P1 to P4. Beside `mean` and `std`,
    `parameters` are the further ones, P3 and P4. `lower` and `upper` truncate, as XMIN and XMAX do.
    """

    name: str
    distribution: str | int
    _: KW_ONLY
    mean: float | None = None
    std: float | None = None
    parameters: Sequence[float] = ()
    lower: float | None = None
    upper: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.parameters, Iterable):
            raise bad_argument(f"{self.name}: parameters is a sequence of numbers, not {self.parameters!r}")
        object.__setattr__(self, "parameters", tuple(self.parameters))
        if not (isinstance(self.name, str) and self.name.isidentifier()):
            raise bad_argument(f"{self.name!r} is not a Python name, so it cannot be the function's argument")
        if not (str(self.distribution).isascii() and str(self.distribution).isalnum()):
            raise bad_argument(f"{self.name}: {self.distribution!r} is not a distribution such as 'LOGN'")
        if (self.mean is None) != (self.std is None) or (self.mean is None and not self.parameters):
            raise bad_argument(f"{self.name}: give both mean and std, or the parameters")
        if len(_values(self)) > 4:
            raise bad_argument(f"{self.name}: a distribution has at most four parameters")
        for value in (*_values(self), *_bounds(self).values()):
            literal(value, self.name)


def var_record(variable: Variable, name: str) -> str:
    kind = "TYPE" if isinstance(variable.distribution, str) else "TID"
    items = {f"P{n}": value for n, value in enumerate(_values(variable), 1)} | _bounds(variable)
    numbers = " ".join(f"{item} {literal(value, variable.name)}" for item, value in items.items())
    form = "PARA" if variable.mean is None else "MOME"
    return f"VAR '{name}' {kind} {variable.distribution} PTYP {form} {numbers}"


def literal(value: object, owner: str) -> str:
    if not (isinstance(value, Real) and math.isfinite(value)):
        raise bad_argument(f"{owner}: {value!r} is not a finite number")
    return repr(float(value))


def _values(variable: Variable) -> list[float]:
    moments = [moment for moment in (variable.mean, variable.std) if moment is not None]
    return [*moments, *variable.parameters]


def _bounds(variable: Variable) -> dict[str, float]:
    sides = (("XMIN", variable.lower, -math.inf), ("XMAX", variable.upper, math.inf))
    return {item: bound for item, bound, open_end in sides if bound is not None and bound != open_end}
