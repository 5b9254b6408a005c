"""What the user, rather than the deck, decides about a run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rely.diagnostics import Findings
from rely.models.model import Model
from rely.workspace import Workspace


@dataclass(frozen=True)
class Options:
    out: Path | None = None
    """Folder for result files; None is the deck's folder."""
    seed: int | None = None
    defines: Mapping[str, str] = field(default_factory=dict)
    jobs: int | None = None
    resume: bool = False
    scheduler: str | None = None
    sofistik: str | None = None
    trust: bool = False
    sandbox: Path | None = None
    """A temporary folder that takes whatever the deck writes, for runs that leave no files behind."""
    inspect: Callable[[Any], Mapping[str, Any]] | None = None
    """Gets each problem's Session before its analyses, and gives details for the problem's summary."""
    model: Callable[..., Model] | None = None
    """Takes the place of `build_model`, for limit states that no deck can state."""

    def workspace(self, deck: Path) -> Workspace:
        return Workspace(deck.parent, self.out, trusted=self.trust, sandbox=self.sandbox)


@dataclass(frozen=True)
class Context:
    """What checking a deck needs beside its records."""

    options: Options
    workspace: Workspace
    findings: Findings
