"""Design points that later records and later runs can start from."""

import json
import math
import sqlite3
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import NamedTuple

from rely.store.database import Store

_PROBLEMS_KEPT = 100
"""For each limit state, so that a parameter study does not swell the file."""
_SAME_POINT = 0.1


@dataclass(frozen=True)
class StoredPoint:
    u: Mapping[str, float]
    alpha: Mapping[str, float]
    beta: float
    exact: bool
    """A verified design point, not an approximation."""
    incomplete: bool = False
    """The search that found it saw signs of other failure regions."""


class Entry(NamedTuple):
    points: tuple[StoredPoint, ...]
    """Best first."""
    problem: str


class PointStore:
    """The points of each limit state, by the identity of the problem that they were found for.

    A module sees what it stored itself and, with `keep`, what earlier modules and runs left. Its own points
    also stand in a temporary table, where another process that clears the file cannot reach them.
    """

    def __init__(self, store: Store, module: str, *, keep: bool) -> None:
        self._store = store
        self._owner = f"{store.run} {module}"
        self._keep = keep

    def clear(self) -> None:
        """Delete the points of earlier modules and runs."""
        with self._store.transaction() as database:
            database.execute("DELETE FROM points WHERE run != ?", (self._owner,))

    def load(self, lsf: str, problem: str) -> Entry | None:
        """The points of that problem, or else the latest of another."""
        with self._store.transaction() as database:
            _prepare(database)
            row = database.execute(
                "SELECT content, problem FROM ("
                " SELECT *, 1 AS own, rowid AS age FROM own_points WHERE run = :owner"
                " UNION ALL SELECT *, 0, rowid FROM points WHERE :keep"
                ") WHERE lsf = :lsf ORDER BY problem = :problem DESC, own DESC, age DESC",
                {"owner": self._owner, "keep": self._keep, "lsf": lsf, "problem": problem},
            ).fetchone()
        if row is None:
            return None
        try:
            return Entry(_decoded(row[0]), row[1])
        except (ValueError, TypeError, AttributeError):
            raise self._store.unusable(f"the design point of {lsf} in it is damaged") from None

    def offer(self, lsf: str, problem: str, points: Sequence[StoredPoint]) -> None:
        """Store the points, as far as they are better than those that are there."""
        known = self.load(lsf, problem)
        best = _better(known.points, points) if known and known.problem == problem else points
        row = (lsf, problem, self._owner, json.dumps([asdict(point) for point in best]))
        with self._store.transaction() as database:
            database.execute("INSERT INTO own_points VALUES (?, ?, ?, ?)", row)
            database.execute(
                "DELETE FROM points WHERE lsf = :lsf AND (problem = :problem OR rowid NOT IN"
                " (SELECT rowid FROM points WHERE lsf = :lsf ORDER BY rowid DESC LIMIT :kept))",
                {"lsf": lsf, "problem": problem, "kept": _PROBLEMS_KEPT},
            )
            database.execute("INSERT INTO points VALUES (?, ?, ?, ?)", row)


def _prepare(database: sqlite3.Connection) -> None:
    database.execute("CREATE TEMP TABLE IF NOT EXISTS own_points (lsf, problem, run, content)")


def _decoded(content: str) -> tuple[StoredPoint, ...]:
    points = tuple(StoredPoint(**point) for point in json.loads(content))
    numbers = [value for p in points for value in (p.beta, *p.u.values(), *p.alpha.values())]
    if not points or not all(map(math.isfinite, numbers)) or any(set(p.u) != set(p.alpha) for p in points):
        raise ValueError
    return points


def _better(known: Sequence[StoredPoint], new: Sequence[StoredPoint]) -> Sequence[StoredPoint]:
    """Exact beats approximate. Of two exact points the nearer wins, and a set of them only grows.

    An approximate point is not better for being nearer, so there the later wins.
    """
    known_exact, new_exact = (any(point.exact for point in points) for points in (known, new))
    if not (known_exact and new_exact):
        return known if known_exact else new
    if len(known) > 1 or len(new) > 1:
        return _joined(*((new, known) if len(new) > 1 else (known, new)))
    return known if _distance(known[0], new[0]) > _SAME_POINT and _rank(known[0]) < _rank(new[0]) else new


def _joined(first: Sequence[StoredPoint], second: Sequence[StoredPoint]) -> list[StoredPoint]:
    fresh = [point for point in second if all(_distance(point, other) > _SAME_POINT for other in first)]
    return sorted((*first, *fresh), key=_rank)


def _distance(one: StoredPoint, other: StoredPoint) -> float:
    return math.hypot(*(value - other.u.get(axis, 0.0) for axis, value in one.u.items()))


def _rank(point: StoredPoint) -> float:
    return abs(point.beta)
