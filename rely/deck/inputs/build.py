"""Gathers the stochastic model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from rely.arrays import Vector
from rely.cadinp.record import Record
from rely.deck.idle_items import note_idle
from rely.deck.inputs import links
from rely.deck.inputs.dependence import with_dependence
from rely.deck.inputs.parts import Part
from rely.deck.inputs.start import start_point
from rely.deck.inputs.summaries import correlation_tables, summarise
from rely.deck.inputs.variables import check_variable, data_path, parameter_error, read_variable
from rely.deck.options import Context
from rely.deck.settings import Settings
from rely.diagnostics import InputError, error
from rely.probability.joint import JointDistribution
from rely.probability.variable import ParameterError, Variable
from rely.results import Table, VariableSummary

MOST_COLUMNS = 20_000


@dataclass(frozen=True)
class Inputs:
    joint: JointDistribution
    start: Vector
    """The point that VAR VAL gives, in u."""
    variables: tuple[VariableSummary, ...]
    """One for each name in `joint.columns`; a field has one for all its points."""
    tables: tuple[Table, ...] = ()
    """More about the model, such as correlations."""
    characteristic: Mapping[str, float] = field(default_factory=dict)
    """The values of CHAV."""
    observed: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """The least and the greatest value in the data of each variable that has some."""


def build_inputs(definitions: Sequence[Record], settings: Settings, context: Context) -> Inputs | None:
    """The stochastic model, or None after errors, which go to the findings."""
    findings, errors = context.findings, context.findings.errors
    records = _by_name(definitions)
    parts = _read_parts(records, context)
    variables = {part.model.name: part.model for part in parts if isinstance(part.model, Variable)}
    links.check_names(variables.values(), records, findings)
    if findings.errors > errors:
        return None
    try:
        joint = JointDistribution([part.model for part in parts])
    except ParameterError as fault:
        raise parameter_error(records[fault.name], variables[fault.name], fault) from None
    if not joint.dimension:
        if errors:  # a VAR record that could not be read is the likely cause
            return None
        raise InputError(error("no-variable", "there is no random variable", hint="define one with VAR"))
    if len(joint.names) > MOST_COLUMNS:
        raise InputError(error("too-many-variables", f"there are more than {MOST_COLUMNS} input values"))
    for name in variables:
        with findings.catching():
            check_variable(joint, records[name], context)
    links.check_values(joint, records, findings)
    correlations = [record for record in definitions if record.name == "CORR"]
    joint = with_dependence(joint, records, correlations, settings.tran, findings)
    if findings.errors > errors:
        return None
    return Inputs(
        joint,
        start_point(joint, records, settings.sval, findings),
        tuple(
            summary
            for part in parts
            for summary in part.summaries or [summarise(joint, records[part.model.name], part.details)]
        ),
        (*(table for part in parts for table in part.tables), *correlation_tables(joint)),
        {name: record.number("CHAV") for name, record in records.items() if "CHAV" in record},
        {name: span for part in parts for name, span in part.observed.items()},
    )


def _by_name(definitions: Sequence[Record]) -> dict[str, Record]:
    records: dict[str, Record] = {}
    for record in definitions:
        if record.name in ("VAR", "DVAR", "RFLD"):
            first = records.setdefault(record.text("NAME"), record)
            if first is not record:
                message = f"{record.text('NAME')} is already the name of the {first.name} at {first.place}"
                raise record.error("NAME", "duplicate", message)
    if len(records) > MOST_COLUMNS:
        raise InputError(error("too-many-variables", f"there are more than {MOST_COLUMNS} variables"))
    return records


def _read_parts(records: Mapping[str, Record], context: Context) -> list[Part]:
    """In the order of definition; a mixture stands where its first variable does."""
    together: dict[Path | str, list[Record]] = {}
    for name, record in records.items():
        with context.findings.catching():
            key = data_path(record, context).resolve() if _type(record) == "GMIX" else name
            together.setdefault(key, []).append(record)
    parts = []
    for members in together.values():
        with context.findings.catching():
            parts.append(_read_part(members, context))
    return parts


def _read_part(members: Sequence[Record], context: Context) -> Part:
    """The readers of data are imported only by the decks that need them."""
    record = members[0]
    if record.name == "DVAR":
        return Part(Variable.constant(record.text("NAME"), record.number("VAL")))
    if record.name == "RFLD":
        from rely.deck.inputs.fields import read_field

        return read_field(record, context)
    if _type(record) == "GMIX":
        from rely.deck.inputs.mixtures import read_mixture

        return read_mixture(members, context)
    note_idle(record, {"NCMP": "without TYPE GMIX"}, context)
    if "DATA" in record or _type(record) in ("BEST", "EMPI"):
        from rely.deck.inputs.fits import read_fitted

        return read_fitted(record, context)
    note_idle(record, {"COL": "without DATA"}, context)
    return Part(read_variable(record, context.findings))


def _type(record: Record) -> str:
    return record.text("TYPE") if "TYPE" in record else ""
