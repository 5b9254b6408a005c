"""The points that records start from and leave behind."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rely.arrays import Vector
from rely.deck.run import Run
from rely.diagnostics import note, warning
from rely.methods.search.form import FormResult, form
from rely.methods.search.messages import MORE_POINTS
from rely.models.model import SYSTEM
from rely.store.points import PointStore, StoredPoint

_LOCAL_SAMPLERS = ("IS", "LS", "ADS")
"""They sample near their points, and miss what lies elsewhere."""


class Point(NamedTuple):
    u: Vector
    alpha: Vector | None = None
    """The unit vector towards failure, where it is known; then u = β·α."""
    exact: bool = False
    incomplete: bool = False
    """The search that found it saw signs of other failure regions."""

    @classmethod
    def of(cls, found: FormResult) -> "Point":
        return cls(found.u, found.alpha, exact=True, incomplete=found.incomplete)

    @property
    def beta(self) -> float:
        return float(np.linalg.norm(self.u) if self.alpha is None else self.u @ self.alpha)


def clear_earlier_points(run: Run) -> None:
    """What CTRL CDBP DEL does."""
    if run.step.settings.cdbp == "DEL":
        _store(run).clear()


def remember(run: Run, points: Sequence[Point], lsf: str | None = None) -> None:
    """Offer the store a limit state's design points, best first. Each needs its α."""
    lsf, axes = lsf or run.lsf, run.problem.joint.axes

    def named(vector: Vector | None) -> dict[str, float]:
        assert vector is not None
        return dict(zip(axes, vector.tolist(), strict=True))

    stored = [StoredPoint(named(p.u), named(p.alpha), p.beta, p.exact, p.incomplete) for p in points]
    if stored:
        _store(run).offer(lsf, run.identity(lsf), stored)


def recall(run: Run, lsf: str | None = None) -> list[Point]:
    """The points stored for a limit state as it is now, best first; there may be none."""
    points, changed = _load(run, lsf or run.lsf)
    return [] if changed else points


def starting_points(run: Run, item: str, lsf: str | None = None) -> list[Point]:
    """What an item with the literals NO, USE, RND, CDB and COMP asks for: at least one point, best first."""
    source, dimension = run.record.text(item), run.problem.joint.dimension
    if source == "NO":
        return [Point(np.zeros(dimension))]
    if source == "RND":
        # The manual's way to further design points is to repeat the record, so each draws anew.
        earlier = sum(r.name == run.record.name and r.values.get(item) == "RND" for r in run.step.earlier)
        return [Point(run.rng(1, earlier).standard_normal(dimension))]
    points = [] if source == "USE" else _stored_or_computed(run, item, lsf or run.lsf)
    if run.record.name in _LOCAL_SAMPLERS and any(point.incomplete for point in points):
        message = "the search for the design point saw signs of other failure regions, which samples may miss"
        run.tell(warning("several-design-points", message, run.record.place_of(item), MORE_POINTS))
    return points or [Point(run.problem.inputs.start)]


def _stored_or_computed(run: Run, item: str, lsf: str) -> list[Point]:
    points, changed = _load(run, lsf)
    place, compute = run.record.place_of(item), run.record.text(item) == "COMP"
    if changed:
        outcome = "a new one is computed" if compute else f"{item} USE applies"
        if points and not compute:
            outcome = "it is used all the same, as an approximate one"
        message = f"the variables or the limit state have changed since the point of {lsf} was stored"
        tell = note if compute and run.step.settings.cdbp == "DEL" else warning
        run.tell(tell("changed-problem", f"{message}; {outcome}", place, "run FORM before this record"))
    elif not points and not compute:
        message = f"no point is stored for {lsf}, so {item} USE applies"
        hint = "run FORM before this record; CTRL CDBP KEEP admits the points of earlier runs"
        run.tell(warning("no-stored-point", message, place, hint))
    if compute and (changed or not points):
        _compute(run, lsf)
        return recall(run, lsf)
    return points


def _compute(run: Run, lsf: str) -> None:
    """Store what FORM with its default settings stores."""
    if lsf == SYSTEM:
        from rely.deck.search.systems import store_system_points

        if store_system_points(run):
            return
    remember(run, [Point.of(form(run.limit_state(lsf)))], lsf)


def _load(run: Run, lsf: str) -> tuple[list[Point], bool]:
    """The stored points that fit the axes, and whether they are those of another problem."""
    axes, identity = run.problem.joint.axes, run.identity(lsf)
    entry = _store(run).load(lsf, identity)
    if entry is None:
        return [], False
    changed = entry.problem != identity
    points = [
        Point(
            np.array([point.u[axis] for axis in axes]),
            np.array([point.alpha[axis] for axis in axes]),
            point.exact and not changed,
            point.incomplete,
        )
        for point in entry.points
        if set(point.u) == set(axes)
    ]
    return points, changed


def _store(run: Run) -> PointStore:
    module = run.step.module
    name = " ".join(str(place) for place in (module, *(place for _, place in module.via)))
    return PointStore(run.session.store, name, keep=run.step.settings.cdbp == "KEEP")
