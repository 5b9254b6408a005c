"""The points that records start from and leave behind."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rely.arrays import Vector
from rely.deck.run import Run
from rely.diagnostics import warning
from rely.methods.search.form import form
from rely.store.points import PointStore, StoredPoint


class Point(NamedTuple):
    u: Vector
    alpha: Vector | None = None
    """The unit vector towards failure, where it is known; then u = β·α."""
    exact: bool = False

    @property
    def beta(self) -> float:
        return float(np.linalg.norm(self.u) if self.alpha is None else self.u @ self.alpha)


def remember(run: Run, points: Sequence[Point], lsf: str | None = None) -> None:
    """Offer the store a limit state's design points, best first. Each needs its α."""
    lsf, axes = lsf or run.lsf, run.problem.joint.axes

    def named(vector: Vector | None) -> dict[str, float]:
        assert vector is not None
        return dict(zip(axes, vector.tolist(), strict=True))

    stored = [StoredPoint(named(p.u), named(p.alpha), p.beta, p.exact) for p in points]
    _store(run).offer(lsf, run.problem.identity(lsf), stored)


def recall(run: Run, lsf: str | None = None) -> list[Point]:
    """The stored points of a limit state, best first; there may be none."""
    axes = run.problem.joint.axes
    stored, _ = _store(run).load(lsf or run.lsf)
    return [
        Point(np.array([p.u[axis] for axis in axes]), np.array([p.alpha[axis] for axis in axes]), p.exact)
        for p in stored
        if set(p.u) == set(axes)
    ]


def starting_points(run: Run, item: str) -> list[Point]:
    """What an item with the literals NO, USE, CDB and COMP asks for: at least one point, best first."""
    source = run.record.text(item)
    if source == "NO":
        return [Point(np.zeros(run.problem.joint.dimension))]
    if source != "USE" and (points := recall(run)):
        return points
    if source == "COMP":
        found = form(run.limit_state())
        remember(run, [Point(found.u, found.alpha, exact=True)])
        return recall(run)
    if source == "CDB":
        message = f"no point is stored for {run.lsf}, so {item} USE applies"
        run.tell(
            warning("no-stored-point", message, run.record.place_of(item), "run FORM before this record")
        )
    return [Point(run.problem.inputs.start)]


def _store(run: Run) -> PointStore:
    return PointStore(run.session.store, keep=run.step.settings.cdbp == "KEEP")
