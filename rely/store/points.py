"""Design points that later records and later runs can start from."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from rely.store.database import Store


@dataclass(frozen=True)
class StoredPoint:
    u: Mapping[str, float]
    alpha: Mapping[str, float]
    beta: float
    exact: bool
    """A verified design point, not an approximation."""


class PointStore:
    """The points of each limit state, best first, with the identity of the problem they were found for."""

    def __init__(self, store: Store, *, keep: bool) -> None:
        self._store = store
        self._run = store.run
        self._keep = keep

    def load(self, lsf: str) -> tuple[tuple[StoredPoint, ...], str | None]:
        """The points and their problem. Those of other runs count only under CDBP KEEP."""
        with self._store.transaction() as database:
            row = database.execute(
                "SELECT content, problem FROM points WHERE lsf = ? AND (run = ? OR ?) ORDER BY rowid DESC",
                (lsf, self._run, self._keep),
            ).fetchone()
        return (tuple(StoredPoint(**point) for point in json.loads(row[0])), row[1]) if row else ((), None)

    def offer(self, lsf: str, problem: str, points: Sequence[StoredPoint]) -> None:
        """Store the points unless a better one is there: exact beats approximate, then the nearer wins."""
        known, known_problem = self.load(lsf)
        if known_problem == problem and _rank(known[0]) < _rank(points[0]):
            return
        content = json.dumps([asdict(point) for point in points])
        with self._store.transaction() as database:
            database.execute("INSERT INTO points VALUES (?, ?, ?, ?)", (lsf, problem, self._run, content))


def _rank(point: StoredPoint) -> tuple[bool, float]:
    return not point.exact, abs(point.beta)
