"""Opens the SQLite file, checks that it is ours, and hands out transactions."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rely.diagnostics import InputError, Place, error

VERSION = 1
_APPLICATION_ID = int.from_bytes(b"RELY")
_TABLES = (
    "CREATE TABLE points"
    " (lsf TEXT NOT NULL, problem TEXT NOT NULL, run TEXT NOT NULL, content TEXT NOT NULL)",
    "CREATE TABLE variables (name TEXT PRIMARY KEY, content TEXT NOT NULL)",
)


class Store:
    """The store at `path`, or one in memory. A file that is damaged, foreign or newer is left as it is."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.run = os.urandom(8).hex()
        """Tells what this run stored from what others did."""
        self._lock = threading.RLock()
        with self._guard():
            self._connection = sqlite3.connect(
                path or ":memory:", timeout=60, isolation_level=None, check_same_thread=False
            )
        try:
            self._prepare()
        except InputError:
            self.close()
            raise

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All or nothing, and one at a time among threads and processes."""
        with self._lock, self._guard():
            self._connection.execute("BEGIN IMMEDIATE")
            with self._connection:
                yield self._connection

    def _prepare(self) -> None:
        with self.transaction() as database:
            (version,) = database.execute("PRAGMA user_version").fetchone()
            (application,) = database.execute("PRAGMA application_id").fetchone()
            if not version and not database.execute("SELECT 1 FROM sqlite_master").fetchone():
                for statement in _TABLES:
                    database.execute(statement)
                database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                database.execute(f"PRAGMA user_version = {VERSION}")
            elif version > VERSION:
                raise self.unusable(f"a newer rely wrote it (format {version}; this one reads {VERSION})")
            elif application != _APPLICATION_ID:
                raise self.unusable("it is a database of another program")

    def unusable(self, reason: str) -> InputError:
        hint = "the file is left as it is; move it away, or choose another folder with --out"
        return InputError(error("bad-store", f"cannot use the store: {reason}", Place(str(self.path)), hint))

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as failure:
            raise self.unusable(str(failure)) from None
