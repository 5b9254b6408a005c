"""The joint distribution of all inputs."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import permutations

import numpy as np

from rely.arrays import Matrix, Vector
from rely.probability.derived import Scaled
from rely.probability.group import Group
from rely.probability.hermite import four_moment_model
from rely.probability.mapping import Indices, MarginalMap, indices, product
from rely.probability.marginals import Marginal
from rely.probability.nataf import Nataf, Pair
from rely.probability.shapes import Normal
from rely.probability.variable import UNBOUNDED, ModelError, Variable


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
        """Links form no circle; only the variables in `marginals` can be correlated.

        With `hermite`, four-moment models stand in for the marginals. Raises ModelError.
        """
        self.parts = tuple(parts)
        self.correlations = {pair: value for pair, value in (correlations or {}).items() if value}
        self.hermite = hermite
        self.variables: dict[str, Variable] = {}
        """With numbers for their links to constants."""
        self.constants: dict[str, float] = {}
        self.linked: dict[str, Variable] = {}
        """Those with links to random variables, each after the ones that it links to."""
        self._resolve_links()
        self.marginals: dict[str, Marginal] = {}
        """Of the random variables that have no links to other random ones."""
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
                if (variable := self.variables[part.name]).scatters:
                    axes.append(part.name)
                    if not variable.links:
                        self.marginals[part.name] = self.marginal_of(variable)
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
        self.correlated_axes = indices([self.axis_of[n] for n in self.nataf.names] if self.nataf else [])
        self.u_ranges = {
            name: variable.u_range
            for name, variable in self.variables.items()
            if variable.u_range != UNBOUNDED and name in self.axis_of
        }
        self._map = MarginalMap(self.marginals, self.axis_of, self.column_of)

    def _resolve_links(self) -> None:
        given = {part.name: part for part in self.parts if isinstance(part, Variable)}
        for name in TopologicalSorter({name: v.links for name, v in given.items()}).static_order():
            if name in given:
                variable = self.variables[name] = given[name].resolved(self.constants)
                if variable.links:
                    self.linked[name] = variable
                elif not variable.scatters:
                    self.constants[name] = float(variable.fixed_value())
        self.variables = {name: self.variables[name] for name in given}
        self.constants = {name: self.constants[name] for name in given if name in self.constants}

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

    def restricted(self, names: Iterable[str]) -> "JointDistribution":
        """The distribution of some columns, with those that they link to and the rest of their groups."""
        found, waiting = set(), list(names)
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                waiting += self.linked[name].links if name in self.linked else ()
        parts: list[Variable | Group] = [g for g, _, _ in self.groups if not found.isdisjoint(g.names)]
        parts += (
            self.variables[n] for n in sorted(found, key=self.column_of.__getitem__) if n in self.variables
        )
        pairs = permutations(sorted(found & set(self.nataf.names)), 2) if self.nataf else ()
        kept = {pair: self.correlations[pair] for pair in pairs if pair in self.correlations}
        return JointDistribution(parts, kept, hermite=self.hermite)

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
            self._map.fill(z, x)
            if self.constants:
                x[:, self._constant_columns] = list(self.constants.values())
            for group, axes, columns in self.groups:
                x[:, columns] = group.to_x(z[:, axes])
            for name in self.linked:
                x[:, self.column_of[name]] = self._linked_value(name, z, x)
        return x

    def to_u(self, x: Matrix) -> Matrix:
        """Not finite where x lies outside the support."""
        with np.errstate(all="ignore"):
            return self.from_z(self.x_to_z(x))

    def x_to_z(self, x: Matrix) -> Matrix:
        z = np.empty((len(x), self.dimension), order="F")
        with np.errstate(all="ignore"):
            self._map.invert(x, z)
            for group, axes, columns in self.groups:
                z[:, axes] = group.to_u(x[:, columns])
            for name, variable in self.linked.items():
                if variable.scatters:
                    marginal, admissible = variable.conditional(self.linked_values(name, x))
                    z[:, self.axis_of[name]] = np.where(
                        admissible, marginal.to_u(x[:, self.column_of[name]]), np.nan
                    )
        return z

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
        return indices([self.column_of[name] for name in self.constants])


def _following(earlier: Sequence[str], added: Sequence[str]) -> slice:
    return slice(len(earlier), len(earlier) + len(added))


def _mixed(points: Matrix, axes: Indices, matrix: Matrix) -> Matrix:
    """The points with `matrix` applied to some of their axes."""
    mixed = product(matrix, points[:, axes])
    if len(matrix) == points.shape[1]:
        return mixed
    result = points.astype(float, order="F")
    result[:, axes] = mixed
    return result
