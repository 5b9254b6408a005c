"""From VAR records to the joint distribution."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rely.arrays import Vector
from rely.cadinp.record import Record
from rely.deck.options import Context
from rely.deck.settings import Settings
from rely.diagnostics import InputError, error, note
from rely.probability.joint import JointDistribution
from rely.probability.marginals import Lognormal, Marginal, Normal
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
    errors = context.findings.errors
    marginals: dict[str, Marginal] = {}
    for record in definitions:
        if record.name == "VAR":
            with context.findings.catching():
                marginals[record.text("NAME")] = _marginal(record, context)
    if context.findings.errors > errors:
        return None
    joint = JointDistribution(marginals)
    if not joint.dimension:
        raise InputError(error("no-variable", "there is no random variable", hint="define one with VAR"))
    variables = tuple(VariableSummary(n, m.title, m.mean, m.std, m.parameters) for n, m in marginals.items())
    return Inputs(joint, np.zeros(joint.dimension), variables)


def _marginal(record: Record, context: Context) -> Marginal:
    for link in ("V1", "V2", "V3", "V4"):
        if record.given(link):
            raise record.error(link, "unsupported", f"{link} is not implemented", "the items run P1 V1 P2 V2")
    first, second, third = (record.number(item) for item in ("P1", "P2", "P3"))
    normal, moments = record.text("TYPE") == "NORM", record.text("PTYP") == "MOME"
    if surplus := [item for item in ("P3", "P4")[not normal :] if record.given(item)]:
        message = f"this distribution has no {' or '.join(surplus)}; surplus parameters do not truncate it"
        context.findings.add(note("surplus-parameter", message, record.place_of(surplus[0])))
    if second < 0:
        raise record.error("P2", "bad-parameter", "a standard deviation cannot be negative")
    if normal:
        return Normal(first, second)
    if first <= (third if moments else 0):
        raise record.error("P1", "bad-parameter", "P1 of a lognormal variable must lie above its lower bound")
    return Lognormal.from_moments(first, second, third) if moments else Lognormal(first, second, third)
