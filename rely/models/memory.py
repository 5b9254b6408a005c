"""The runs of one solver that need not be repeated."""

import json
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rely.diagnostics import Diagnostic, Place
from rely.models.solver import Answer, Failure, Outcome, Solver, file_digest
from rely.store.database import Store
from rely.store.evaluations import EvaluationStore

_SLOW_SECONDS = 1.0
"""A run that took longer is worth the wait for the disk."""
_GATHERING_SECONDS = 0.1
"""The built-in solver takes less time than a commit, so its runs are committed together."""


class Memory:
    """Answers go to the store; those of earlier starts of rely count only when resuming.

    Failures are remembered until rely ends, so that --resume tries again what a missing licence spoiled.
    """

    def __init__(self, solver: Solver, store: Store, *, resume: bool) -> None:
        self._runs = EvaluationStore(store, solver.digest) if solver.digest else None
        self._resume = resume
        self._gathering = _GATHERING_SECONDS if solver.built_in else 0.0
        self._failures: dict[bytes, Failure] = {}
        self._unsaved: dict[bytes, bytes] = {}
        self._slow = False
        self._saved_at = time.monotonic()
        self._stamps = {path: _stamp(path) for path in solver.watched}
        self._digests = {path: (path.name, file_digest(path)) for path in solver.watched}
        self.outdated = bool(resume and self._runs and self._runs.is_outdated())
        """Whether there are runs to resume that another model gave."""

    def recall(self, keys: Sequence[bytes]) -> dict[bytes, Answer | Failure]:
        known: dict[bytes, Answer | Failure] = {k: self._failures[k] for k in keys if k in self._failures}
        for key, run in self._runs.find(keys).items() if self._runs else ():
            if self._resume or not run.earlier:
                values, files, messages = json.loads(run.content)
                if not any(self._differs(*file) for file in files):
                    known[key] = Answer(tuple(values), tuple(map(_diagnostic, messages)))
                else:
                    self.outdated = True
        return known

    def add(self, key: bytes, outcome: Outcome) -> None:
        result = outcome.result
        if isinstance(result, Failure):
            self._failures[key] = result
        elif self._runs:
            # A watched file that has changed by now is one that the solver writes, such as a log.
            files = [self._digests[path] for path, stamp in self._stamps.items() if _stamp(path) == stamp]
            messages = [
                (d.code, d.severity, d.message, d.place and d.place[:5], d.hint) for d in result.diagnostics
            ]
            self._unsaved[key] = json.dumps([result.values, files, messages], separators=(",", ":")).encode()
            self._slow |= outcome.seconds > _SLOW_SECONDS
            if time.monotonic() - self._saved_at >= self._gathering:
                self.save()

    def save(self) -> None:
        if self._runs and self._unsaved:
            self._runs.add(self._unsaved, durable=self._slow)
            self._unsaved, self._slow = {}, False
        self._saved_at = time.monotonic()

    def _differs(self, name: str, digest: str) -> bool:
        """By name, so that the folder may move. A file that is gone, such as a lock, gave no input."""
        known = self._digests.values()
        return (name, digest) not in known and any(name == other for other, _ in known)


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _diagnostic(fields: list[Any]) -> Diagnostic:
    code, severity, message, place, hint = fields
    return Diagnostic(code, severity, message, Place(*place) if place else None, hint)
