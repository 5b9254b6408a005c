"""Opens the SQLite file, checks that it is ours and whole, and hands out transactions."""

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
    "CREATE TABLE seeds (variant TEXT PRIMARY KEY, fresh INTEGER NOT NULL, given TEXT)",
    "CREATE TABLE evaluations (solver BLOB, point BLOB, run TEXT NOT NULL, content BLOB NOT NULL,"
    " checksum INTEGER NOT NULL, PRIMARY KEY (solver, point)) WITHOUT ROWID",
)
_MAGIC = b"SQLite format 3\0"
_HEADER_SIZE = 100


class Store:
    """The store at `path`, or one in memory. A file that is damaged, foreign or newer is left as it is.

    It keeps SQLite's rollback journal, because a write-ahead log does not work on a network drive.
    """

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.run = os.urandom(8).hex()
        """Tells what this run stored from what others did."""
        self._lock = threading.RLock()
        self._durable = True
        if path:
            self._check_header(path)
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
        with self._lock:
            self._connection.close()

    @contextmanager
    def transaction(self, *, durable: bool = True) -> Iterator[sqlite3.Connection]:
        """All or nothing, and one at a time among threads and processes.

        A commit outlives the process. A durable one also waits for the disk, and so outlives a power cut.
        """
        with self._lock, self._guard():
            if durable != self._durable:
                self._connection.execute(f"PRAGMA synchronous = {'FULL' if durable else 'OFF'}")
                self._durable = durable
            with self._connection:
                self._connection.execute("BEGIN IMMEDIATE")
                yield self._connection

    def unusable(self, reason: str) -> InputError:
        hint = "the file is left as it is; move it away, or choose another folder with --out"
        return InputError(error("bad-store", f"cannot use the store: {reason}", Place(str(self.path)), hint))

    def _check_header(self, path: Path) -> None:
        """Refuse a stranger's file before SQLite sees it, which may write to a file just by opening it."""
        try:
            with path.open("rb") as file:
                header = file.read(_HEADER_SIZE)
        except FileNotFoundError:
            return
        except OSError as failure:
            raise self.unusable(failure.strerror or str(failure)) from None
        if header:
            if len(header) < _HEADER_SIZE or not header.startswith(_MAGIC):
                raise self.unusable("it is damaged, or no database at all")
            self._check_format(int.from_bytes(header[60:64]), int.from_bytes(header[68:72]))

    def _check_format(self, version: int, application: int) -> None:
        if version > VERSION:
            raise self.unusable(f"a newer rely wrote it (format {version}; this one reads {VERSION})")
        if (version, application) != (VERSION, _APPLICATION_ID):
            raise self.unusable("it is a database of another program")

    def _prepare(self) -> None:
        with self.transaction() as database:
            tables = {statement for (statement,) in database.execute("SELECT sql FROM sqlite_master")}
            if not tables:
                for statement in _TABLES:
                    database.execute(statement)
                database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                database.execute(f"PRAGMA user_version = {VERSION}")
            elif not tables.issuperset(_TABLES):
                raise self.unusable("it is damaged: a table is missing or altered")
            elif database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise self.unusable("it is damaged")

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as failure:
            raise self.unusable(str(failure)) from None
        except (sqlite3.Error, UnicodeDecodeError) as failure:
            raise self.unusable(f"it is damaged ({failure})") from None
