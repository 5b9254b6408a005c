"""The start point that VAR VAL gives."""

from collections.abc import Mapping

import numpy as np

from rely.arrays import Vector
from rely.cadinp.record import Record
from rely.deck.inputs.dependence import listed
from rely.diagnostics import Findings, note, warning
from rely.probability.joint import JointDistribution

_FAR = 10.0


def start_point(
    joint: JointDistribution, records: Mapping[str, Record], space: str, findings: Findings
) -> Vector:
    """In u. A variable without VAL starts at its median."""
    random = {name: r for name, r in records.items() if r.name == "VAR" and name in joint.axis_of}
    given = {name: record for name, record in random.items() if record.given("VAL")}
    start = np.zeros(joint.dimension)
    if space == "U":
        for name, record in given.items():
            start[joint.axis_of[name]] = value = record.number("VAL")
            if abs(value) > _FAR:
                message = f"VAL of {name} lies {abs(value):g} standard deviations from the median"
                hint = "VAL is in standard normal space unless CTRL SVAL X is set"
                findings.add(warning("far-start", message, record.place_of("VAL"), hint))
        return start
    if given and (others := [name for name in random if name not in given]):
        message = f"without a VAL, the start value of {listed(others)} is the median"
        findings.add(note("median-start", message, records[others[0]].place))
    # A conditional distribution needs the values before it, so those variables are placed one by one.
    dependent = [*(name for group, _, _ in joint.groups for name in group.names), *joint.linked]
    for names in ([n for n in given if n in joint.marginals], *([n] for n in dependent if n in given)):
        x = joint.to_x(joint.from_z(start[np.newaxis]))
        x[0, [joint.column_of[name] for name in names]] = [given[name].number("VAL") for name in names]
        z = joint.x_to_z(x)[0]
        for name in names:
            if not np.isfinite(z[joint.axis_of[name]]):
                message = f"VAL lies outside the values that {name} can take, or on their bound"
                raise given[name].error(
                    "VAL", "bad-start", message, "under CTRL SVAL X it is a physical value"
                )
            start[joint.axis_of[name]] = z[joint.axis_of[name]]
    return np.array(joint.from_z(start[np.newaxis])[0])
