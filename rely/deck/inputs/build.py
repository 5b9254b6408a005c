"""Gathers the stochastic model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rely.arrays import Vector
from rely.cadinp.record import Record
from rely.deck.inputs.dependence import with_dependence
from rely.deck.inputs.variables import parameter_error, read_variable
from rely.deck.options import Context
from rely.deck.settings import Settings
from rely.diagnostics import InputError, error
from rely.probability.joint import JointDistribution
from rely.probability.variable import ParameterError, Variable
from rely.results import Table, VariableSummary


@dataclass(frozen=True)
class Inputs:
    joint: JointDistribution
    start: Vector
    """The point that VAR VAL gives, in u."""
    variables: tuple[VariableSummary, ...]
    tables: tuple[Table, ...] = ()
    """More about the model, such as correlations."""


def build_inputs(definitions: Sequence[Record], settings: Settings, context: Context) -> Inputs | None:
    """The stochastic model, or None after errors, which go to the findings."""
    findings, errors = context.findings, context.findings.errors
    records = {r.text("NAME"): r for r in definitions if r.name in ("VAR", "DVAR")}
    parts = []
    for name, record in records.items():
        with findings.catching():
            parts.append(
                read_variable(record, findings)
                if record.name == "VAR"
                else Variable.constant(name, record.number("VAL"))
            )
    if findings.errors > errors:
        return None
    try:
        joint = JointDistribution(parts)
    except ParameterError as fault:
        raise parameter_error(
            records[fault.name], next(p for p in parts if p.name == fault.name), fault
        ) from None
    if not joint.dimension:
        raise InputError(error("no-variable", "there is no random variable", hint="define one with VAR"))
    joint = with_dependence(
        joint, records, [r for r in definitions if r.name == "CORR"], settings.tran, findings
    )
    if findings.errors > errors:
        return None
    return Inputs(joint, np.zeros(joint.dimension), tuple(_summary(joint, name) for name in joint.names))


def _summary(joint: JointDistribution, name: str) -> VariableSummary:
    variable = joint.variables[name]
    if name not in joint.marginals:
        return VariableSummary(
            name,
            variable.family.title,
            joint.constants.get(name),
            0.0 if name in joint.constants else None,
            {},
        )
    with np.errstate(all="ignore"):
        mean, std = (float(m) if np.isfinite(m) else None for m in joint.marginals[name].moments())
    parameters = dict(zip(variable.family.names, map(float, variable.parameters()), strict=True))
    return VariableSummary(name, variable.family.title, mean, std, parameters)
