"""The stochastic model as understood, for the reports."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.special import ndtri

from rely.arrays import Vector
from rely.cadinp.record import Record
from rely.probability.families import HERMITE
from rely.probability.hermite import shape_moments
from rely.probability.joint import JointDistribution
from rely.probability.marginals import Marginal
from rely.probability.moments import means_and_stds
from rely.probability.variable import ModelError, Variable
from rely.results import Table, VariableSummary

DENSITY_POINTS = 81
_DENSITY_REACH = 3.5
_MOST_MIXED = 100
"""Linked variables up to which their densities are computed."""
_MIXED_POINTS = 1024
_SHOWN_CORRELATIONS = 30
_LISTED_CORRELATIONS = 2000


def summarise(joint: JointDistribution, record: Record, extra: Mapping[str, Any]) -> VariableSummary:
    """Of a VAR or a DVAR outside a mixture. `extra` joins its details."""
    variable = joint.variables[name := record.text("NAME")]
    mean, std = (number(moments[joint.column_of[name]]) for moments in means_and_stds(joint))
    text = record.text("TXT") if "TXT" in record else ""
    if name in joint.constants:
        return VariableSummary(
            name, "design variable" if record.name == "DVAR" else "constant", mean, std, {}, text
        )
    details = {"characteristic": record.number("CHAV") if "CHAV" in record else mean, **extra}
    if links := [record.text(item) for item in ("V1", "V2", "V3", "V4") if item in record]:
        details["links"] = links
    title = variable.family.title
    with np.errstate(all="ignore"):
        if name in joint.marginals:
            details.setdefault("density", _density(joint.marginals[name]))
            if variable.family is HERMITE:
                details["skewness"], details["kurtosis"] = shape_moments(joint.marginals[name]).tolist()
            elif joint.hermite and joint.marginals[name] != variable.marginal():
                title += ", as a Hermite model"
        elif variable.scatters and len(joint.linked) <= _MOST_MIXED:
            details["density"] = _mixed_density(joint, name)
    title = ("truncated " if np.isfinite(variable.x_range).any() else "") + title
    return VariableSummary(name, title, mean, std, _parameters(variable), text, details)


def number(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def curve(x: Vector, pdf: Vector) -> dict[str, list[float | None]]:
    rounded = [number(float(f"{value:.4g}")) for value in pdf.tolist()]
    return {"x": [number(value) for value in x.tolist()], "pdf": rounded}


def correlation_tables(joint: JointDistribution) -> Iterator[Table]:
    if nataf := joint.nataf:
        values = zip(nataf.pairs, nataf.given.tolist(), nataf.normal.tolist(), strict=True)
        rows = [(*pair, given, normal) for pair, given, normal in values]
        title = "Correlations" + (
            f", the first {_LISTED_CORRELATIONS}" if len(rows) > _LISTED_CORRELATIONS else ""
        )
        headings = ("Variable", "Variable", "C", "in normal space")
        yield Table(
            title, headings, tuple(rows[:_LISTED_CORRELATIONS]), detail=len(rows) > _SHOWN_CORRELATIONS
        )


def _parameters(variable: Variable) -> dict[str, float | str]:
    names, values = list(variable.family.names), variable.values
    if not variable.links:
        with suppress(ModelError):
            values = tuple(map(float, variable.parameters()))
    elif variable.form != "parameters":
        names[:2] = "mean", "cov" if variable.form == "cov" else "std"
    bounds = zip(("xmin", "xmax", "umin", "umax"), (*variable.x_range, *variable.u_range), strict=True)
    return dict(zip(names, values, strict=True)) | {key: bound for key, bound in bounds if np.isfinite(bound)}


def _span(low: float, lower: float, upper: float, high: float) -> Vector:
    """From far quantiles and those at u = ±1; a heavy tail is cut, or it would flatten the rest."""
    reach = 5 * (upper - lower)
    return np.linspace(max(low, lower - reach), min(high, upper + reach), DENSITY_POINTS)


def _density(marginal: Marginal) -> dict[str, list[float | None]]:
    x = _span(*marginal.to_x(np.array([-_DENSITY_REACH, -1, 1, _DENSITY_REACH])))
    return curve(x, marginal.pdf(x))


def _mixed_density(joint: JointDistribution, name: str) -> dict[str, list[float | None]]:
    """The conditional density, averaged over a fixed Latin hypercube of the linked values."""
    part = joint.restricted([name])
    strata = np.tile(ndtri((np.arange(_MIXED_POINTS) + 0.5) / _MIXED_POINTS), (part.dimension, 1))
    points = part.to_x(np.random.default_rng(0).permuted(strata, axis=1).T)
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return curve(np.empty(0), np.empty(0))
    x = _span(*np.quantile(points[:, part.column_of[name]], [0, 0.16, 0.84, 1]))
    marginal, _ = part.linked[name].conditional(part.linked_values(name, points))
    return curve(x, marginal.pdf(x[:, np.newaxis]).mean(axis=1))
