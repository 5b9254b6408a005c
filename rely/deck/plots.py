"""The data behind the report's plots. Its size does not grow with the samples or the variables."""

from dataclasses import replace
from typing import Any

import numpy as np

from rely.arrays import Array, Matrix, Vector
from rely.deck.run import Run
from rely.results import Analysis

_MOST_POINTS = 400
_MOST_AXES = 8
_BINS = 50
_GRID = 33
_WIDEST = 1e300
"""The ticks of a longer axis overflow."""


def cloud_data(run: Run, cloud: tuple[Matrix, Vector] | None) -> dict[str, Any]:
    """Details for some points with their g: the axes that matter most for failure, first to last."""
    if cloud is None or not len(cloud[1]):
        return {}
    u, g = cloud
    failed = ~(g > 0)
    chosen = np.concatenate([_thinned(np.flatnonzero(side)) for side in (~failed, failed)])
    worst = u[np.argsort(np.where(failed, -np.inf, g))[: max(failed.sum(), len(g) // 10, 1)]]
    leading = np.argsort(-np.mean(worst**2, axis=0), kind="stable")[:_MOST_AXES]
    joint = run.problem.joint
    x = dict(zip(joint.names, joint.to_x(u[chosen]).T, strict=True))
    axes = {joint.axes[i]: u[chosen, i] for i in leading}
    points = {
        "u": {name: _rounded(column, 3) for name, column in axes.items()},
        "x": {name: _rounded(x[name], 5) for name in axes if name in x},
        "g": _rounded(g[chosen], 3),
    }
    return {"cloud": points}


def histogram_data(g: Vector) -> dict[str, Any]:
    """Details for an unselected sample of g. The outer thousandths are left out of the bins."""
    finite = np.sort(g[np.isfinite(g)])
    if len(finite) < 2:
        return {}
    low, high = finite[len(finite) // 1000], finite[-1 - len(finite) // 1000]
    if not 1e-9 * abs(high) < high - low < _WIDEST:
        return {}
    width = (high - low) / _BINS
    edges = width * np.arange(np.floor(low / width), np.floor(high / width) + 2)  # g = 0 is an edge
    counts = np.diff(np.searchsorted(finite, edges, side="right"))
    return {"histogram": {"edges": edges.tolist(), "counts": counts.tolist(), "samples": len(g)}}


def with_section(run: Run, analysis: Analysis) -> Analysis:
    """Add g on a grid over the two leading axes, the others at the design point or else at 0.

    Only for formulas, and not counted as model calls: no result depends on it.
    """
    joint, model = run.problem.joint, run.problem.model
    cloud = analysis.details.get("cloud", {}).get("u", {})
    points = [point.u for point in analysis.design_points if set(point.u) == set(joint.axes)]
    if not (model.cheap and joint.dimension > 1 and analysis.lsf in model.functions and (cloud or points)):
        return analysis
    names = list(cloud or sorted(joint.axes, key=lambda axis: -max(abs(point[axis]) for point in points)))[:2]
    shown = [value for name in names for value in (*cloud.get(name, ()), *(point[name] for point in points))]
    reach = float(max(np.ceil(np.abs(shown).max() + 1), 4))
    ticks = np.linspace(-reach, reach, _GRID)
    u = np.tile([points[0][axis] if points else 0.0 for axis in joint.axes], (_GRID**2, 1))
    for name, values in zip(names, np.meshgrid(ticks, ticks), strict=True):
        u[:, joint.axes.index(name)] = values.ravel()
    with np.errstate(all="ignore"):
        g = run.uncounted([str(analysis.lsf)])(u).reshape(_GRID, _GRID)
    section = {"axes": names, "reach": reach, "g": [_rounded(row, 3) for row in g]}
    return replace(analysis, details={**analysis.details, "section": section})


def _thinned(rows: np.ndarray) -> np.ndarray:
    most = _MOST_POINTS // 2
    return rows if len(rows) <= most else rows[np.arange(most) * len(rows) // most]


def _rounded(values: Array, digits: int) -> list[float]:
    return [float(text) for text in (f"%.{digits}g " * len(values) % tuple(values.tolist())).split()]
