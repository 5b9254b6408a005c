"""Finished model runs, by the content of the model and the values of its inputs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from zlib import crc32

from rely.store.database import Store

_KEYS_PER_QUERY = 500


class StoredRun(NamedTuple):
    content: bytes
    earlier: bool
    """From an earlier start of rely."""


class EvaluationStore:
    """The runs of one solver. `solver` and each point's key are digests."""

    def __init__(self, store: Store, solver: bytes) -> None:
        self._store = store
        self._solver = solver

    def find(self, points: Sequence[bytes]) -> dict[bytes, StoredRun]:
        """The runs that are stored. One whose checksum is wrong is left out, and so runs again."""
        found = {}
        with self._store.transaction() as database:
            for start in range(0, len(points), _KEYS_PER_QUERY):
                keys = points[start : start + _KEYS_PER_QUERY]
                rows = database.execute(
                    "SELECT point, run, CAST(content AS BLOB), checksum FROM evaluations"
                    f" WHERE solver = ? AND point IN ({','.join('?' * len(keys))})",
                    (self._solver, *keys),
                )
                for point, run, content, checksum in rows:
                    if crc32(point + content) == checksum:
                        found[point] = StoredRun(content, run != self._store.run)
        return found

    def add(self, runs: Mapping[bytes, bytes], *, durable: bool) -> None:
        rows = [
            (self._solver, point, self._store.run, content, crc32(point + content))
            for point, content in runs.items()
        ]
        with self._store.transaction(durable=durable) as database:
            database.executemany("INSERT OR REPLACE INTO evaluations VALUES (?, ?, ?, ?, ?)", rows)

    def is_outdated(self) -> bool:
        """Whether runs are stored, but none of this solver."""
        with self._store.transaction() as database:
            some = database.execute("SELECT 1 FROM evaluations").fetchone()
            ours = database.execute("SELECT 1 FROM evaluations WHERE solver = ?", (self._solver,)).fetchone()
        return bool(some and not ours)
