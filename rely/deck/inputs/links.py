"""Checks V1 to V4."""

from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter

import numpy as np

from rely.cadinp.record import Record
from rely.deck.inputs.variables import item_of, parameter_error
from rely.diagnostics import Findings, did_you_mean, warning
from rely.probability.joint import JointDistribution
from rely.probability.moments import inadmissible_share, is_shallow
from rely.probability.variable import ParameterError, Variable

_NEGLIGIBLE = 1e-12


def check_names(variables: Collection[Variable], records: Mapping[str, Record], findings: Findings) -> None:
    """Each link names a variable that is defined before it, or a design variable."""
    errors, order = findings.errors, {name: i for i, name in enumerate(records)}
    for variable in variables:
        for position, link in enumerate(variable.values):
            if isinstance(link, str):
                with findings.catching():
                    _check_name(
                        variable.name, item_of(records[variable.name], position), link, records, order
                    )
    if findings.errors == errors:
        try:
            TopologicalSorter({variable.name: variable.links for variable in variables}).prepare()
        except CycleError as fault:
            circle = fault.args[1]
            message = f"the links of {', '.join(circle[1:])} form a circle"
            raise records[circle[0]].error(None, "circular-link", message) from None


def _check_name(
    name: str, item: str, link: str, records: Mapping[str, Record], order: Mapping[str, int]
) -> None:
    record = records[name]
    if link not in records:
        hint = (
            did_you_mean(link, records) or f"{item} takes the name of a variable; a number goes in P{item[1]}"
        )
        raise record.error(item, "unknown-variable", f"there is no variable {link}", hint)
    if link == name:
        raise record.error(item, "circular-link", f"{name} cannot be its own parameter")
    other = records[link]
    if other.name == "RFLD":
        raise record.error(item, "bad-link", f"{link} is a field with many values, and a parameter takes one")
    # A variable that a later block replaces keeps its early position, so its line must tell.
    written_earlier = other.place.file != record.place.file or other.place.line < record.place.line
    if other.name == "VAR" and order[link] > order[name] and not written_earlier:
        message = f"{link} must be defined before {name}, which links to it"
        raise record.error(item, "forward-link", message, f"move it up from {other.place}")


def check_values(joint: JointDistribution, records: Mapping[str, Record], findings: Findings) -> None:
    """The linked parameters must be admissible at the medians, and should be everywhere."""
    medians = dict(zip(joint.names, joint.to_x(np.zeros((1, joint.dimension)))[0].tolist(), strict=True))
    for name, variable in joint.linked.items():
        if not variable.scatters:
            continue
        try:
            variable.resolved(medians).marginal()
        except ParameterError as fault:
            raise parameter_error(records[name], variable, fault) from None
        if is_shallow(joint, name) and (share := inadmissible_share(joint, name)) > _NEGLIGIBLE:
            message = (
                f"with a probability of about {share:.0e}, {' and '.join(variable.links)} "
                f"will give {name} parameters that it cannot have; such a point is a failed run"
            )
            place = records[name].place_of(item_of(records[name], variable.values.index(variable.links[-1])))
            hint = "bound the linked variable with XMIN or XMAX, or give it a type such as LOGN"
            findings.add(warning("inadmissible-link", message, place, hint))
