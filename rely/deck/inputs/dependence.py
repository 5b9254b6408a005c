"""Reads CORR records, and checks them and the links against CTRL TRAN."""

from collections.abc import Mapping, Sequence

import numpy as np

from rely.cadinp.record import Record
from rely.deck.inputs.variables import item_of
from rely.diagnostics import Findings, InputError, did_you_mean, error, note
from rely.probability.derived import Scaled
from rely.probability.joint import JointDistribution
from rely.probability.nataf import IndefiniteCorrelation, Pair, UnattainableCorrelation
from rely.probability.shapes import Normal

_SHOWN_ERRORS = 20


def with_dependence(
    joint: JointDistribution,
    records: Mapping[str, Record],
    given: Sequence[Record],
    tran: str,
    findings: Findings,
) -> JointDistribution:
    """The independent `joint` with the correlations `given`, in the model `tran`. Raises InputError."""
    errors = findings.errors
    if tran == "HRMT":
        _check_hermite(joint, records, findings)
    with np.errstate(all="ignore"):
        usable = {name for name, marginal in joint.marginals.items() if np.isfinite(marginal.moments()[1])}
    by_pair: dict[Pair, Record] = {}
    for record in given:
        with findings.catching():
            if _counts(record, joint, usable, tran, findings):
                by_pair[record.text("VAR1"), record.text("VAR2")] = record
    if findings.errors > errors or not (by_pair or tran == "HRMT"):
        return joint
    correlations = {pair: record.number("C") for pair, record in by_pair.items()}
    try:
        dependent = JointDistribution(joint.parts, correlations, hermite=tran == "HRMT")
    except UnattainableCorrelation as fault:
        raise _unattainable(fault, by_pair) from None
    except IndefiniteCorrelation as fault:
        last = [record for pair, record in by_pair.items() if set(pair) <= set(fault.names)][-1]
        hint = "these correlations contradict each other; a pair without CORR has the correlation 0"
        if not fault.as_given:
            hint = "skewed variables need stronger correlations in normal space; weaken those among them"
        raise last.error("C", "not-positive-definite", str(fault), hint) from None
    if dependent.hermite:
        _tell_hermite(joint, dependent, records, findings)
    return dependent


def _counts(
    record: Record, joint: JointDistribution, usable: set[str], tran: str, findings: Findings
) -> bool:
    """Whether a CORR record has an effect."""
    items = {item: record.text(item) for item in ("VAR1", "VAR2")}
    for item, name in items.items():
        if name not in joint.columns:
            raise record.error(
                item, "unknown-variable", f"there is no variable {name}", did_you_mean(name, joint.columns)
            )
    if items["VAR1"] == items["VAR2"]:
        raise record.error("VAR2", "bad-correlation", "a correlation needs two different variables")
    if record.number("C") == 0 and not any(
        name in joint.linked or name not in joint.variables for name in items.values()
    ):
        return False
    for item, name in items.items():
        if name in joint.constants:
            findings.add(
                note(
                    "no-effect",
                    f"{name} is a constant, so this correlation has no effect",
                    record.place_of(item),
                )
            )
            return False
    if tran == "ROSE":
        if record.number("C") == 0:
            return False
        message = "CORR has no defined meaning under CTRL TRAN ROSE, where V1 to V4 give the dependence"
        raise record.error(
            None, "undefined-dependence", message, "use CTRL TRAN NATF, which also allows links"
        )
    for item, name in items.items():
        if name not in usable:
            raise record.error(
                item,
                "undefined-dependence",
                f"CORR has no defined meaning for {name}, {_why_not(name, joint)}",
            )
    if abs(record.number("C")) == 1:
        message = (
            f"the correlation matrix of {' and '.join(items.values())} is not positive definite as given"
        )
        raise record.error(
            "C", "not-positive-definite", message, "for full dependence, use one variable for both"
        )
    return True


def _why_not(name: str, joint: JointDistribution) -> str:
    if name in joint.linked:
        return f"whose distribution is conditional on {joint.linked[name].links[0]}"
    if name in joint.marginals:
        return "which has no finite standard deviation"
    return "which belongs to a field or a mixture with a dependence of its own"


def _unattainable(fault: UnattainableCorrelation, by_pair: Mapping[Pair, Record]) -> InputError:
    return InputError(
        *(
            error(
                "unattainable-correlation",
                f"the distributions of {' and '.join(pair)} only allow C from {low:.4g} to {high:.4g}",
                by_pair[pair].place_of("C"),
            )
            for pair, (low, high) in list(fault.ranges.items())[:_SHOWN_ERRORS]
        )
    )


def _check_hermite(joint: JointDistribution, records: Mapping[str, Record], findings: Findings) -> None:
    hint = "use CTRL TRAN NATF"
    for name, variable in joint.linked.items():
        message = "a link to a random variable has no defined meaning under CTRL TRAN HRMT"
        item = item_of(records[name], variable.values.index(variable.links[0]))
        findings.add(error("undefined-dependence", message, records[name].place_of(item), hint + " or ROSE"))
    for name, marginal in joint.marginals.items():
        if min(marginal.tail_indices()) <= 4:
            message = f"CTRL TRAN HRMT has no defined meaning for {name}, which has no finite kurtosis"
            findings.add(error("undefined-dependence", message, records[name].place, hint))


def _tell_hermite(
    exact: JointDistribution, joint: JointDistribution, records: Mapping[str, Record], findings: Findings
) -> None:
    replaced: list[str] = []
    kept: list[str] = []
    for name, marginal in exact.marginals.items():
        if not (isinstance(marginal, Scaled) and isinstance(marginal.shape, Normal)):
            (kept if joint.marginals[name] == marginal else replaced).append(name)
    if replaced:
        message = (
            f"under CTRL TRAN HRMT only the first four moments of {listed(replaced)} count, not the tails"
        )
        findings.add(note("hermite-model", message, records[replaced[0]].place))
    if kept:
        message = f"no rising Hermite polynomial fits {listed(kept)}; the exact distribution serves"
        findings.add(note("no-hermite-model", message, records[kept[0]].place))


def listed(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
