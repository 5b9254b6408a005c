"""Reads a VAR record whose distribution comes from data."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy.special import ndtri

from rely.cadinp.record import Record
from rely.deck.idle_items import note_idle
from rely.deck.inputs.data import Column, read_column
from rely.deck.inputs.parts import Part
from rely.deck.inputs.summaries import DENSITY_POINTS, curve, number
from rely.deck.inputs.variables import POSITIONS, note_surplus, read_family, read_range, refuse_items
from rely.deck.options import Context
from rely.deck.records.inputs import TYPES
from rely.diagnostics import Findings, note, warning
from rely.probability import fitting
from rely.probability.empirical import empirical_family
from rely.probability.family import Family
from rely.probability.fitting import Fit
from rely.probability.variable import UNBOUNDED, ModelError, Variable
from rely.results import Table

PARAMETERS = tuple(f"P{n}" for n in POSITIONS)
LINKS = tuple(f"V{n}" for n in POSITIONS)
_REJECTED = 0.01
_INDISTINCT = 2.0
"""A difference in AIC below which the data do not tell two families apart (Burnham and Anderson)."""
_TAILS = (0.001, 0.999)
_TYPE_OF = {tid: name for name, (tid, _) in TYPES.items()}


def read_fitted(record: Record, context: Context) -> Part:
    kind = record.text("TYPE") if "TYPE" in record else ""
    refuse_items(record, (*LINKS, "COV"), "where the data give the parameters")
    if kind in ("BEST", "EMPI"):
        refuse_items(record, (*PARAMETERS, "TID"), f"with TYPE {kind}")
    column = read_column(record, context)
    if not any(map(record.given, PARAMETERS[:2])):
        note_idle(record, {"PTYP": "where the data give the parameters"}, context)
    if kind == "EMPI":
        return _empirical(record, column, context.findings)
    fits = fitting.rank(column.values) if kind == "BEST" else [_fit(record, column, context)]
    _doubt(record, fits, context.findings)
    details = {"data": _data_details(column), "fit": _fit_details(fits[0])}
    if kind == "BEST":
        details["ranking"] = {_type(fit.family): _fit_details(fit) for fit in fits}
    variable = _variable(record, fits[0].family, fits[0].values)
    if variable.x_range != UNBOUNDED:
        message = f"{variable.name} is fitted to all its data first, and then truncated"
        context.findings.add(note("fitted-then-truncated", message, record.place_of("DATA")))
    return Part(
        variable, [_table(variable.name, column, fits)], details, observed={variable.name: column.span}
    )


def _variable(record: Record, family: Family, values: tuple[float, ...]) -> Variable:
    ranges = read_range(record, "X"), read_range(record, "U")
    return Variable(record.text("NAME"), family, values, "parameters", *ranges)


def _empirical(record: Record, column: Column, findings: Findings) -> Part:
    variable = _variable(record, empirical_family(column.values), ())
    (low, high), count = column.span, len(column.values)
    message = (
        f"{variable.name} takes no value below {low:.6g} or above {high:.6g}; its {count} values "
        f"say nothing of probabilities below about {1 / count:.0e}"
    )
    findings.add(
        note("no-tails", message, record.place_of("TYPE"), "TYPE BEST fits a distribution with tails")
    )
    details: dict[str, Any] = {"data": _data_details(column)}
    if variable.x_range == UNBOUNDED:
        heights, edges = np.histogram(
            column.values, min(DENSITY_POINTS // 2, int(count**0.5) + 1), density=True
        )
        details["density"] = curve(edges.repeat(2)[1:-1], heights.repeat(2))
    row = (
        column.source,
        len(column.values),
        float(column.values.mean()),
        float(column.values.std(ddof=1)),
        low,
        high,
    )
    table = Table(
        f"Data of {variable.name}", ("Source", "Values", "Mean", "Std. dev.", "Least", "Greatest"), (row,)
    )
    return Part(variable, [table], details, observed={variable.name: column.span})


def _fit(record: Record, column: Column, context: Context) -> Fit:
    family = read_family(record)
    item = "TYPE" if "TYPE" in record else "TID"
    if not fitting.can_fit(family):
        hint = "give its parameters, or use TYPE BEST or TYPE EMPI"
        raise record.error(item, "cannot-fit", f"a {family.title} distribution is not fitted to data", hint)
    note_surplus(record, family, context.findings)
    held = {i: record.number(p) for i, p in enumerate(PARAMETERS[: len(family.names)]) if record.given(p)}
    if record.text("PTYP") == "MOME":
        refuse_items(record, PARAMETERS[:2], "with DATA and PTYP MOME; a fit can only hold parameters")
    if set(fitting.free_positions(family)) <= set(held):
        message = f"all parameters of {record.text('NAME')} are given, so the data only test the distribution"
        context.findings.add(note("nothing-to-fit", message, record.place_of("DATA"), "leave out P1 and P2"))
    try:
        return fitting.fit(family, column.values, held)
    except ModelError as fault:
        message = f"a {family.title} distribution cannot be fitted to {column.source}: {fault}"
        raise record.error(item, "cannot-fit", message, _advice(family, column, held, fault)) from None


def _advice(family: Family, column: Column, held: Mapping[int, float], fault: ModelError) -> str:
    if not isinstance(fault, fitting.OutsideSupport):
        return "TYPE BEST compares the usual families"
    fixed = [i for i in range(len(family.names)) if i in held or i not in fitting.free_positions(family)]
    kept = " and ".join(f"{family.names[i]} = {held.get(i, 0):g} (P{i + 1})" for i in fixed)
    return "the data run from {:.6g} to {:.6g}".format(*column.span) + (
        f", and the fit keeps {kept}" if kept else ""
    )


def _doubt(record: Record, fits: Sequence[Fit], findings: Findings) -> None:
    name, best, place = record.text("NAME"), fits[0], record.place_of("DATA")
    if best.goodness.p_value < _REJECTED:
        message = (
            f"the data of {name} speak against a {best.family.title} distribution "
            f"(Anderson-Darling test, p = {best.goodness.p_value:.1g})"
        )
        hint = "try TYPE GMIX or TYPE EMPI" if len(fits) > 1 else "TYPE BEST compares the usual families"
        findings.add(warning("poor-fit", message, place, hint))
    if best.bounded_by_data:
        message = (
            f"the fit puts a bound of {name} on an extreme of its data, and makes values beyond impossible"
        )
        findings.add(
            warning("bound-from-data", message, place, "give the bound as a parameter, if it is known")
        )
    if rivals := [fit.family.title for fit in fits[1:] if fit.aic - best.aic < _INDISTINCT]:
        message = (
            f"the data of {name} hardly tell the {best.family.title} distribution from: {', '.join(rivals)}"
        )
        findings.add(note("close-ranking", message, place, "their tails differ, so try each as TYPE"))


def _type(family: Family) -> str:
    return _TYPE_OF.get(family.tid, f"TID {family.tid}")


def _data_details(column: Column) -> dict[str, Any]:
    values = column.values
    figures = {"mean": values.mean(), "std": values.std(ddof=1), "min": values.min(), "max": values.max()}
    return {"source": column.source, "count": len(values)} | {key: float(v) for key, v in figures.items()}


def _fit_details(fit: Fit) -> dict[str, Any]:
    return {
        "type": _type(fit.family),
        "parameters": dict(zip(fit.family.names, fit.values, strict=True)),
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        **fit.goodness._asdict(),
    }


def _table(name: str, column: Column, fits: Sequence[Fit]) -> Table:
    with np.errstate(all="ignore"):
        rows = tuple(
            (_type(fit.family), fit.aic, *fit.goodness, *map(number, fit.marginal.to_x(ndtri(_TAILS))))
            for fit in fits
        )
    headings = ("Type", "AIC", "K-S distance", "A-D statistic", "A-D p-value", "0.1 % value", "99.9 % value")
    return Table(f"Fit of {name} to the {len(column.values)} values of {column.source}", headings, rows)
