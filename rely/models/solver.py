"""What the solvers have in common: one run at one point gives named responses, or fails."""

from __future__ import annotations

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from rely.diagnostics import Diagnostic

if TYPE_CHECKING:
    from rely.models.running.bench import Bench

Variables = Mapping[str, float | list[float]]
"""The inputs of one run by their upper-case names. A random field is a list."""


class RunFailure(Exception):
    """This run has no result. `output` is the end of what the solver printed."""

    def __init__(self, reason: str, output: str = "") -> None:
        super().__init__(reason, output)
        self.reason = reason
        self.output = output


class Answer(NamedTuple):
    values: tuple[float, ...]
    """In the order of the solver's outputs."""
    diagnostics: tuple[Diagnostic, ...] = ()


class Failure(NamedTuple):
    reason: str
    output: str = ""
    folder: Path | None = None

    def __str__(self) -> str:
        return f"{self.reason} (see {self.folder})" if self.folder else self.reason


class Outcome(NamedTuple):
    """What became of one point, after all its retries."""

    result: Answer | Failure
    seconds: float = 0.0
    retried: tuple[str, ...] = ()
    """Why the attempts before the last one failed."""


class Solver(ABC):
    """A description that can be pickled, and holds all that another machine needs to run it."""

    label: str
    inputs: tuple[str, ...]
    """The variables that it uses."""
    outputs: tuple[str, ...]
    digest: bytes | None
    """Of all that decides its answers. Without one, its runs are not stored."""
    watched: tuple[Path, ...] = ()
    """Further files that it names, and may read or write."""
    built_in = False
    """Our own code, which fails the same way every time and is quick."""
    in_process = False
    """Whether a single job runs it best in the calling thread."""

    @abstractmethod
    def run(self, variables: Variables, bench: Bench) -> Answer:
        """Raises RunFailure, or a RelyError for a fault that no other point would cure."""


def digest_of(*parts: object) -> bytes:
    """Bytes count by their content, all else by its repr."""
    digest = hashlib.sha256()
    for part in parts:
        digest.update(hashlib.sha256(part if isinstance(part, bytes) else ascii(part).encode()).digest())
    return digest.digest()[:16]


def file_digest(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:32]
    except OSError:
        return None
