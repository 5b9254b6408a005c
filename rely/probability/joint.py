"""The joint distribution of all inputs."""

import hashlib
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rely.arrays import Matrix, Vector
from rely.probability.group import Group
from rely.probability.hermite import four_moment_model
from rely.probability.marginals import Marginal, Scaled, stack
from rely.probability.nataf import Nataf, Pair
from rely.probability.shapes import Normal
from rely.probability.tables import LEAST_BATCH, quickened
from rely.probability.variable import UNBOUNDED, ModelError, Variable

Indices = slice | NDArray[np.intp]
_SMALL_PRODUCT = 200_000
"""Multiplications in a matrix product up to which BLAS starts no threads to compete with the samplers'."""


class _Stack(NamedTuple):
    """Variables of one family, mapped in one call."""

    marginal: Marginal
    axes: Indices
    columns: Indices


class JointDistribution:
    """The map between independent standard normal axes and the values that a model sees. Immutable.

    The correlations turn u into z, which holds each variable's own standard normal value; its marginal or
    conditional distribution turns that into x. A constant has a column in x but no axis in u.
    """

    def __init__(
        self,
        parts: Sequence[Variable | Group],
        correlations: Mapping[Pair, float] | None = None,
        *,
        hermite: bool = False,
    ) -> None:
        """A variable links only to earlier parts; only those in `marginals` can be correlated.

        With `hermite`, four-moment models stand in for the marginals. Raises ModelError.
        """
        self.parts = tuple(parts)
        self.correlations = {pair: value for pair, value in (correlations or {}).items() if value}
        self.hermite = hermite
        self.variables: dict[str, Variable] = {}
        """With numbers for their links to constants."""
        self.constants: dict[str, float] = {}
        self.marginals: dict[str, Marginal] = {}
        """Of the random variables that have no links to other random ones."""
        self.linked: dict[str, Variable] = {}
        self.groups: list[tuple[Group, slice, slice]] = []
        """Each with its axes and its columns."""
        self.columns: dict[str, int | slice] = {}
        """Where a model finds each variable in x."""
        names: list[str] = []
        axes: list[str] = []
        for part in parts:
            if isinstance(part, Variable):
                self.columns[part.name] = len(names)
                names.append(part.name)
                axes += [part.name] if self._add(part.resolved(self.constants)) else []
            else:
                self.columns |= part.columns(len(names))
                self.groups.append((part, _following(axes, part.axes), _following(names, part.names)))
                names += part.names
                axes += part.axes
        self.names = tuple(names)
        """One for each column of x."""
        self.axes = tuple(axes)
        """One name for each column of u."""
        self.axis_of = {name: i for i, name in enumerate(axes)}
        self.column_of = {name: i for i, name in enumerate(names)}
        self.nataf = Nataf(self.marginals, self.correlations) if self.correlations else None
        self.correlated_axes = _indices([self.axis_of[n] for n in self.nataf.names] if self.nataf else [])
        self.u_ranges = {
            name: variable.u_range
            for name, variable in self.variables.items()
            if variable.u_range != UNBOUNDED and name in self.axis_of
        }
        self._stacks: dict[bool, list[_Stack]] = {}

    def _add(self, variable: Variable) -> bool:
        """Whether it has an axis."""
        self.variables[variable.name] = variable
        if variable.links:
            self.linked[variable.name] = variable
        elif variable.scatters:
            self.marginals[variable.name] = self.marginal_of(variable)
        else:
            self.constants[variable.name] = float(variable.fixed_value())
        return variable.scatters

    def marginal_of(self, variable: Variable) -> Marginal:
        """The distribution that stands for a variable without links."""
        marginal = variable.marginal()
        if not self.hermite or (isinstance(marginal, Scaled) and isinstance(marginal.shape, Normal)):
            return marginal
        with np.errstate(all="ignore"):
            return four_moment_model(marginal) or marginal

    @property
    def dimension(self) -> int:
        return len(self.axes)

    @property
    def independent(self) -> bool:
        """Whether each random column of x depends on its own axis alone."""
        return not (self.nataf or self.linked or self.groups)

    @cached_property
    def identity(self) -> str:
        """Equal for two distributions only if they are the same."""
        pairs = sorted((*sorted(pair), value) for pair, value in self.correlations.items())
        return hashlib.sha256(repr((self.parts, pairs, self.hermite)).encode()).hexdigest()

    def with_constants(self, values: Mapping[str, float]) -> "JointDistribution":
        """The same axes with other values for some constants, also where they are parameters.

        Raises ModelError if a value is not admissible as such a parameter.
        """
        parts = [
            Variable.constant(p.name, float(values[p.name])) if p.name in values else p for p in self.parts
        ]
        if JointDistribution(parts).axes != self.axes:
            raise ModelError("a standard deviation that is linked to a constant cannot change to or from 0")
        return JointDistribution(parts, self.correlations, hermite=self.hermite)

    def to_z(self, u: Matrix) -> Matrix:
        """Each variable's own standard normal value, before UMIN and UMAX bound it."""
        return _mixed(u, self.correlated_axes, self.nataf.factor) if self.nataf else u

    def from_z(self, z: Matrix) -> Matrix:
        return _mixed(z, self.correlated_axes, self.nataf.inverse_factor) if self.nataf else z

    def to_x(self, u: Matrix) -> Matrix:
        """NaN only where a link gives a parameter an inadmissible value."""
        x = np.empty((len(u), len(self.names)), order="F")
        with np.errstate(all="ignore"):
            z = self._bounded(self.to_z(u))
            long = len(u) >= LEAST_BATCH
            for marginal, axes, columns in self._stacked(long):
                if long:
                    column = x[:, columns][:, 0]
                    if (values := marginal.fill(z[:, axes][:, 0], column)) is not column:
                        column[:] = values
                else:
                    x[:, columns] = marginal.to_x(z[:, axes])
            if self.constants:
                x[:, self._constant_columns] = list(self.constants.values())
            for group, axes, columns in self.groups:
                x[:, columns] = group.to_x(z[:, axes])
            for name in self.linked:
                x[:, self.column_of[name]] = self._linked_value(name, z, x)
        return x

    def to_u(self, x: Matrix) -> Matrix:
        """Not finite where x lies outside the support."""
        z = np.empty((len(x), self.dimension), order="F")
        with np.errstate(all="ignore"):
            for marginal, axes, columns in self._stacked(long=False):
                z[:, axes] = marginal.to_u(x[:, columns])
            for group, axes, columns in self.groups:
                z[:, axes] = group.to_u(x[:, columns])
            for name, variable in self.linked.items():
                if variable.scatters:
                    marginal, admissible = variable.conditional(self.linked_values(name, x))
                    z[:, self.axis_of[name]] = np.where(
                        admissible, marginal.to_u(x[:, self.column_of[name]]), np.nan
                    )
            return self.from_z(z)

    def linked_values(self, name: str, x: Matrix) -> dict[str, Vector]:
        """The columns of x that give parameters to a variable."""
        return {link: x[:, self.column_of[link]] for link in self.variables[name].links}

    def _linked_value(self, name: str, z: Matrix, x: Matrix) -> Vector:
        variable, linked = self.linked[name], self.linked_values(name, x)
        if not variable.scatters:
            return np.asarray(variable.fixed_value(linked))
        marginal, admissible = variable.conditional(linked)
        return np.where(admissible, marginal.to_x(z[:, self.axis_of[name]]), np.nan)

    def _bounded(self, z: Matrix) -> Matrix:
        if self.u_ranges:
            z = z.copy(order="F")
            for name, (low, high) in self.u_ranges.items():
                z[:, self.axis_of[name]] = z[:, self.axis_of[name]].clip(low, high)
        return z

    @cached_property
    def _constant_columns(self) -> Indices:
        return _indices([self.column_of[name] for name in self.constants])

    def _stacked(self, long: bool) -> list[_Stack]:
        """Long batches go column by column, through tables; short ones family by family."""
        if long not in self._stacks:
            families: dict[Hashable, list[str]] = {}
            for name, marginal in self.marginals.items():
                families.setdefault(name if long else marginal.structure(), []).append(name)
            self._stacks[long] = [
                _Stack(
                    quickened(self.marginals[names[0]])
                    if long
                    else stack([self.marginals[n] for n in names]),
                    _indices([self.axis_of[name] for name in names]),
                    _indices([self.column_of[name] for name in names]),
                )
                for names in families.values()
            ]
        return self._stacks[long]


def _following(earlier: Sequence[str], added: Sequence[str]) -> slice:
    return slice(len(earlier), len(earlier) + len(added))


def _indices(rising: Sequence[int]) -> Indices:
    """A slice where one will do, which gives views."""
    if rising and rising[-1] - rising[0] == len(rising) - 1:
        return slice(rising[0], rising[-1] + 1)
    return np.array(rising, dtype=np.intp)


def _mixed(points: Matrix, axes: Indices, matrix: Matrix) -> Matrix:
    """The points with `matrix` applied to some of their axes."""
    chosen = points[:, axes].T
    mixed = np.empty(chosen.shape)
    rows = _SMALL_PRODUCT // matrix.size if len(matrix) <= 20 else len(points) + 1
    for start in range(0, len(points), rows):
        np.matmul(matrix, chosen[:, start : start + rows], out=mixed[:, start : start + rows])
    if len(matrix) == points.shape[1]:
        return mixed.T
    result = points.astype(float, order="F")
    result[:, axes] = mixed.T
    return result
