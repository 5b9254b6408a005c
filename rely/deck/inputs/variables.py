"""Reads a VAR record."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

import numpy as np
from scipy.special import ndtr

from rely.cadinp.record import Record
from rely.deck.idle_items import note_idle
from rely.deck.options import Context
from rely.deck.records.inputs import TYPES
from rely.diagnostics import Findings, InputError, note, warning
from rely.probability.families import FAMILIES, HERMITE
from rely.probability.family import Family
from rely.probability.hermite import shape_moments
from rely.probability.joint import JointDistribution
from rely.probability.variable import UNBOUNDED, ParameterError, Variable

POSITIONS = (1, 2, 3, 4)
_WIDE_LOGNORMAL = 2.0


def read_variable(record: Record, findings: Findings) -> Variable:
    family = read_family(record)
    form = _form(record, family)
    count = len(family.names)
    values: list[float | str] = []
    for n in POSITIONS[:count]:
        if record.given(f"P{n}") and record.given(f"V{n}"):
            message = f"P{n} and V{n} both give the same parameter"
            raise record.error(f"V{n}", "conflicting-items", message, "the items run P1 V1 P2 V2 P3 V3 P4 V4")
        values.append(record.text(f"V{n}") if record.given(f"V{n}") else record.number(f"P{n}"))
    if form == "cov":
        values[1] = record.number("COV")
    note_surplus(record, family, findings)
    variable = Variable(
        record.text("NAME"), family, tuple(values), form, read_range(record, "X"), read_range(record, "U")
    )
    if not variable.scatters and count > 1 and not record.given(item_of(record, 1)):
        message = f"{variable.name} has no P2, so it does not scatter"
        findings.add(warning("no-scatter", message, record.place, "write P2 0 or TID 0 if that is meant"))
    elif not variable.links and variable.scatters:
        try:
            variable.marginal()
        except ParameterError as fault:
            raise parameter_error(record, variable, fault) from None
    if family.title == "lognormal" and form == "parameters" and not record.given("PTYP"):
        _suspect_moments(record, findings)
    return variable


def note_surplus(record: Record, family: Family, findings: Findings) -> None:
    items = (item for n in POSITIONS[len(family.names) :] for item in (f"P{n}", f"V{n}"))
    if surplus := list(filter(record.given, items)):
        message = f"this distribution has no {' or '.join(surplus)}; surplus parameters do not truncate it"
        findings.add(
            note("surplus-parameter", message, record.place_of(surplus[0]), "XMIN and XMAX truncate")
        )


def data_path(record: Record, context: Context, item: str = "DATA") -> Path:
    if item not in record:
        message = f"TYPE {record.text('TYPE')} takes its distribution from data"
        raise record.error("TYPE", "missing-item", message, "add DATA 'file' and COL")
    return context.workspace.input(record.text(item), record.place_of(item))


def refuse_items(record: Record, items: Iterable[str], where: str) -> None:
    """`where` ends the sentence "ITEM has no defined meaning …"."""
    for item in filter(record.given, items):
        raise record.error(
            item, "conflicting-items", f"{item} has no defined meaning {where}", "leave it out"
        )


def _suspect_moments(record: Record, findings: Findings) -> None:
    if record.number("P2") >= _WIDE_LOGNORMAL:
        message = (
            f"P2 is the standard deviation of the logarithm of {record.text('NAME')}, "
            f"and {record.number('P2'):g} makes it scatter over orders of magnitude"
        )
        hint = "write PTYP MOME for a mean and a standard deviation, or PTYP PARA if this is meant"
        findings.add(warning("moments-as-parameters", message, record.place_of("P2"), hint))


def check_variable(joint: JointDistribution, record: Record, context: Context) -> None:
    """What shows only once the links to constants are resolved. Raises InputError."""
    variable = joint.variables[name := record.text("NAME")]
    if record.name != "VAR":
        return
    if name not in joint.axis_of:
        idle = ("VAL", "UMIN", "UMAX", "CHAV", "XMIN", "XMAX")
        if name in joint.linked and variable.x_range != UNBOUNDED:
            message = f"{name} only repeats {variable.links[0]}, and has no distribution to truncate"
            raise record.error(_bound_item(record), "bad-range", message, f"truncate {variable.links[0]}")
        if (
            name in joint.constants
            and not variable.x_range[0] <= joint.constants[name] <= variable.x_range[1]
        ):
            raise record.error(
                _bound_item(record), "bad-range", f"the constant {name} lies outside its bounds"
            )
        note_idle(record, dict.fromkeys(idle, f"because {name} has no scatter of its own"), context)
    elif name in joint.marginals:
        with np.errstate(all="ignore"):
            if not np.isfinite(joint.marginals[name].to_x(np.array([-1.0, 1.0]))).all():
                message = f"the values of {name} exceed the range of floating-point numbers"
                hint = "PTYP MOME makes P1 and P2 the mean and the standard deviation"
                raise record.error(None, "bad-parameter", message, hint)
        if variable.family is HERMITE:
            _check_shape(variable, record, context.findings)
    if name in joint.u_ranges and (held := ndtr(variable.u_range[0]) + ndtr(-variable.u_range[1])) > 1e-9:
        message = f"{name} is held at a bound of u with the probability {held:.2g}; that does not truncate it"
        place = record.place_of("UMIN" if "UMIN" in record else "UMAX")
        context.findings.add(note("bounded-u", message, place, "XMIN and XMAX truncate"))


def _check_shape(variable: Variable, record: Record, findings: Findings) -> None:
    with np.errstate(all="ignore"):
        skewness, kurtosis = found = shape_moments(HERMITE.build(*variable.parameters()))
    if not np.allclose(found, variable.parameters()[2:], rtol=0.05, atol=0.02):
        message = (
            f"the manual's approximate Hermite coefficients give {variable.name} "
            f"the skewness {skewness:.3g} and the kurtosis {kurtosis:.3g}"
        )
        hint = "adjust P3 and P4 if the exact figures matter"
        findings.add(warning("approximate-shape", message, record.place_of("P4"), hint))


def _bound_item(record: Record) -> str:
    return "XMIN" if "XMIN" in record else "XMAX"


def read_family(record: Record) -> Family:
    if "TYPE" not in record:
        if "TID" not in record:
            raise record.error(
                None, "missing-item", "VAR needs TYPE or TID", "`rely help VAR` lists the types"
            )
        return FAMILIES[record.integer("TID")]
    tid = TYPES[record.text("TYPE")][0]
    if "TID" in record and record.integer("TID") != tid:
        raise record.error(
            "TID", "conflicting-items", "TYPE and TID name different distributions", "give one of them"
        )
    return FAMILIES[tid]


def read_range(record: Record, space: str) -> tuple[float, float]:
    least, most = f"{space}MIN", f"{space}MAX"
    low = record.number(least) if least in record else -math.inf
    high = record.number(most) if most in record else math.inf
    if low >= high:
        raise record.error(least, "bad-range", f"{least} must lie below {most}")
    return low, high


def item_of(record: Record, position: int) -> str:
    """The item that gives a parameter, counted from 0."""
    if position == 1 and record.given("COV"):
        return "COV"
    return f"V{position + 1}" if record.given(f"V{position + 1}") else f"P{position + 1}"


def parameter_error(record: Record, variable: Variable, fault: ParameterError) -> InputError:
    if fault.position is None:
        return record.error(_bound_item(record), "bad-range", f"{variable.name}: {fault}")
    names = list(variable.family.names)
    if variable.form != "parameters":
        names[:2] = "the mean", "the standard deviation"
    hint = f"with PTYP {'PARA' if variable.form == 'parameters' else 'MOME'}, " + ", ".join(
        f"P{n} is {name}" for n, name in enumerate(names, 1)
    )
    message = f"{variable.name} ({variable.family.title}): {fault}"
    return record.error(item_of(record, fault.position), "bad-parameter", message, hint)


def _form(record: Record, family: Family) -> Literal["parameters", "moments", "cov"]:
    by_cov = record.given("COV")
    if not by_cov and record.text("PTYP") == "PARA":
        return "parameters"
    if not family.moments:
        if family.tid == 0 and not by_cov:
            return "parameters"
        message = f"a {family.title} distribution cannot be given by its moments"
        hint = f"with PTYP PARA its parameters are {', '.join(family.names)}"
        raise record.error("COV" if by_cov else "PTYP", "no-moment-form", message, hint)
    if not by_cov:
        return "moments"
    if record.given("P2") or record.given("V2"):
        raise record.error("COV", "conflicting-items", "COV stands in place of P2 or V2", "give one of them")
    if record.given("PTYP") and record.text("PTYP") == "PARA":
        raise record.error(
            "COV", "conflicting-items", "COV makes P1 the mean, unlike PTYP PARA", "write PTYP MOME"
        )
    if not record.given("V1") and record.number("P1") == 0:
        raise record.error(
            "COV", "bad-parameter", "a coefficient of variation needs a mean (P1) other than 0"
        )
    return "cov"
