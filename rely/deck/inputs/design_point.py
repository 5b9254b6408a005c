"""A design point in the user's terms: importance, partial safety factors and sensitivities."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from rely.arrays import Vector
from rely.deck.inputs.build import Inputs
from rely.diagnostics import Diagnostic, warning
from rely.probability import sensitivities as kernel
from rely.probability.joint import JointDistribution
from rely.probability.moments import means_and_stds
from rely.probability.nataf import Pair
from rely.results import Cell, DesignPoint, Table

_SHOWN_ROWS = 30
_MOST_PAIRED = 12
"""Up to this many variables, β's sensitivity to every correlation is given, also to those that are 0."""
_NO_INFLUENCE = 1e-9

Row = tuple[Cell, ...]


def interpret_point(
    inputs: Inputs, beta: float, alpha: Vector, title: str = "Design point", *, sensitivities: bool = True
) -> tuple[DesignPoint, list[Table], list[Diagnostic]]:
    """The point u = β·α as a result, with its tables and warnings. α is the unit normal towards failure."""
    joint, point = inputs.joint, beta * alpha
    u, cosines = (dict(zip(joint.axes, vector.tolist(), strict=True)) for vector in (point, alpha))
    x = dict(zip(joint.names, joint.to_x(point[np.newaxis])[0].tolist(), strict=True))
    gamma = kernel.importance_vector(joint, beta, alpha)
    importance = {name: value**2 for name, value in gamma.items()}
    characteristic = {name: value for name, value in _characteristic(inputs) if name in gamma}
    factors = {
        name: _partial_factor(x[name], value, gamma[name])
        for name, value in characteristic.items()
        if x[name] * value > 0 and abs(gamma[name]) > _NO_INFLUENCE
    }
    details: dict[str, Any] = {
        "gamma": gamma,
        "importance": importance,
        "characteristic": characteristic,
        "partial_factors": factors,
    }
    headings = ("Variable", "u*", "x*", "alpha", "Importance", "Characteristic", "Partial factor")
    sources = (u, x, cosines, importance, characteristic, factors)
    rows = [(name, *(source.get(name) for source in sources)) for name in joint.columns]
    tables = _tables(title, headings, rows, importance)
    if parts := [name for name in (*joint.axes, *joint.names) if name not in joint.columns]:
        rows = [(name, u.get(name), x.get(name), cosines.get(name)) for name in parts]
        tables.append(Table(f"{title}: fields", headings[:4], tuple(rows), detail=True))
    if sensitivities:
        found = kernel.sensitivities(joint, beta, alpha, _uncorrelated(joint))
        details["sensitivities"] = {"mean": found.mean, "std": found.std, "correlation": _nested(found)}
        tables += _sensitivity_tables(joint, found, importance)
    return DesignPoint(beta, u, x, cosines, details), tables, list(_doubts(inputs, point, x, gamma))


def _characteristic(inputs: Inputs) -> Iterator[tuple[str, float]]:
    """The means come from the joint distribution, which follows the design variables."""
    for name, mean in zip(inputs.joint.names, means_and_stds(inputs.joint)[0].tolist(), strict=True):
        if np.isfinite(value := inputs.characteristic.get(name, mean)):
            yield name, value


def _partial_factor(design: float, characteristic: float, gamma: float) -> float:
    """A load, whose growing size leads to failure, is multiplied by its factor; a resistance is divided."""
    return design / characteristic if gamma * characteristic > 0 else characteristic / design


def _uncorrelated(joint: JointDistribution) -> list[Pair]:
    stds = means_and_stds(joint)[1]
    names = [name for name in joint.marginals if np.isfinite(stds[joint.column_of[name]])]
    pairs = combinations(names, 2) if len(names) <= _MOST_PAIRED else ()
    return [pair for pair in pairs if pair not in joint.correlations and pair[::-1] not in joint.correlations]


def _nested(found: kernel.Sensitivities) -> dict[str, dict[str, float]]:
    nested: dict[str, dict[str, float]] = {}
    for (first, second), slope in found.correlation.items():
        nested.setdefault(first, {})[second] = slope + 0.0
    return nested


def _sensitivity_tables(
    joint: JointDistribution, found: kernel.Sensitivities, importance: Mapping[str, float]
) -> Iterator[Table]:
    if rows := [(name, slope, found.std.get(name)) for name, slope in found.mean.items()]:
        yield from _tables(
            "Sensitivities of beta", ("Variable", "to the mean", "to the std. dev."), rows, importance
        )
    if slopes := found.correlation:
        largest = sorted(slopes, key=lambda pair: -abs(slopes[pair]))[: _MOST_PAIRED**2]
        yield Table(
            "Sensitivities of beta to correlations" + (", the largest" if len(largest) < len(slopes) else ""),
            ("Variable", "Variable", "C", "to C"),
            tuple((*pair, joint.correlations.get(pair, 0.0), slopes[pair] + 0.0) for pair in largest),
            detail=not joint.correlations or len(largest) > _SHOWN_ROWS,
        )


def _tables(
    title: str, headings: tuple[str, ...], rows: Sequence[Row], importance: Mapping[str, float]
) -> list[Table]:
    if len(rows) <= _SHOWN_ROWS:
        return [Table(title, headings, tuple(rows))]
    leading = sorted(rows, key=lambda row: -importance.get(str(row[0]), 0))[:_SHOWN_ROWS]
    return [
        Table(f"{title}: the {_SHOWN_ROWS} most important variables", headings, tuple(leading)),
        Table(title, headings, tuple(rows), detail=True),
    ]


def _doubts(
    inputs: Inputs, u: Vector, x: Mapping[str, float], gamma: Mapping[str, float]
) -> Iterator[Diagnostic]:
    for name, item in kernel.bound_variables(inputs.joint, u).items():
        message = f"{item} of {name} binds at the design point, so the result depends on it"
        hint = f"{item} holds the value at the bound; XMIN and XMAX truncate a distribution"
        yield warning("bound-binds", message, hint=hint)
    for name, (low, high) in inputs.observed.items():
        if not low < x[name] < high and abs(gamma.get(name, 0)) > 0.1:
            message = (
                f"the design value {x[name]:.6g} of {name} is not within its data, which run from {low:.6g} "
                f"to {high:.6g}; the result rests on the tail of the chosen distribution"
            )
            yield Diagnostic("beyond-data", "note", message)
