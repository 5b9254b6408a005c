"""MVFO."""

from collections.abc import Iterator

import numpy as np

from rely.deck.run import Run
from rely.deck.search.design_points import describe_point
from rely.deck.search.points import Point, remember
from rely.deck.search.searches import check_search, search_of, start_of
from rely.methods.search.mean_value import Linearisation, linearise
from rely.probability.joint import JointDistribution
from rely.results import Analysis, Table

check = check_search


def run(run: Run) -> Iterator[Analysis]:
    g, joint, estimate = run.limit_state(), run.problem.joint, run.record.text("RELA") == "YES"
    found = linearise(g, start_of(run, g), search_of(run.record), verify=estimate)
    plane = found.plane
    u, alpha = (dict(zip(joint.axes, vector.tolist(), strict=True)) for vector in (plane.u, plane.alpha))
    x = dict(zip(joint.names, joint.to_x(plane.u[np.newaxis])[0].tolist(), strict=True))
    slopes = _physical_slopes(joint, found)
    details = {
        "at": {"u": u, "x": x, "g": plane.value},
        "alpha": alpha,
        "gradient": {"u": dict(zip(joint.axes, plane.gradient.tolist(), strict=True)), "x": slopes},
    }
    rows = tuple(
        (axis, u[axis], x.get(axis), slope, slopes.get(axis), alpha[axis])
        for axis, slope in zip(joint.axes, plane.gradient.tolist(), strict=True)
    )
    columns = ("Variable", "u", "x", "dg/du", "dg/dx", "alpha")
    table = Table(f"Linearisation, where g = {plane.value:.6g}", columns, rows)
    if not estimate:
        yield run.result(diagnostics=found.diagnostics, details=details, tables=[table])
        return
    remember(run, [Point(plane.beta * plane.alpha, plane.alpha)])
    point, tables = describe_point(run, plane.beta, plane.alpha, "Estimated design point")
    yield run.result(
        pf=found.pf,
        beta=plane.beta,
        design_points=[point],
        diagnostics=found.diagnostics,
        details=details,
        tables=[table, *tables],
    )


def _physical_slopes(joint: JointDistribution, found: Linearisation) -> dict[str, float]:
    """∂g/∂x, from the changes of x over the same differences; none where x does not determine u."""
    if joint.groups:
        return {}
    columns = [joint.column_of[axis] for axis in joint.axes]
    u, steps = found.plane.u, found.step * np.eye(joint.dimension)
    changes = (joint.to_x(u + steps) - joint.to_x(u - steps * found.central))[:, columns]
    try:
        slopes = np.linalg.solve(changes, found.plane.gradient * found.step * (1 + found.central))
    except np.linalg.LinAlgError:
        return {}
    return dict(zip(joint.axes, slopes.tolist(), strict=True)) if np.isfinite(slopes).all() else {}
