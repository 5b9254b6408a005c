"""The one batch interface behind which formulas, projects and outside solvers stand."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Protocol

from rely.arrays import Matrix
from rely.diagnostics import Diagnostic
from rely.store.database import Store

SYSTEM = "SYSTEM"
"""The name of the system limit state, which every model gives."""


class Batch(NamedTuple):
    values: Matrix
    """One column for each limit state asked for; NaN where the run failed."""
    failure: str | None = None
    """Why the first failed run failed, if the model knows."""
    diagnostics: tuple[Diagnostic, ...] = ()
    """Anything else that the user should hear of."""
    skipped: int = 0
    """How many of the NaN rows were not tried, because an earlier run had failed under CLSE YES."""


@dataclass(frozen=True)
class Request:
    """How the analysis at hand wants its points evaluated."""

    outputs: Sequence[str]
    retries: int
    stop_at_failure: bool
    """CLSE YES: the points after a failed run need not be evaluated."""
    advance: Callable[[int], None]
    """To be told of finished points."""
    log: Callable[[str], None]

    def silent(self) -> "Request":
        """The same request, for work that the progress bar is not to count."""
        return replace(self, advance=lambda calls: None)


@dataclass(frozen=True)
class Resources:
    """What a run offers its models."""

    store: Store
    scratch: Path | None
    """Where folders of solver runs go; None for the system's temporary folder."""
    jobs: int | None
    resume: bool
    scheduler: str | None


class Evaluator(Protocol):
    """A model that is ready for work."""

    @property
    def workers(self) -> int:
        """How many threads may call a cheap model, or how many points a solver takes at once."""

    def __call__(self, x: Matrix, request: Request) -> Batch: ...


class Model(Protocol):
    """A checked description of how the limit states are computed. Making one evaluates nothing."""

    @property
    def functions(self) -> Mapping[str, str]:
        """For each limit state, SYSTEM last, how it is computed."""

    @property
    def cheap(self) -> bool: ...

    def identity(self, function: str) -> str:
        """Changes whenever the values of that limit state may change."""

    @contextmanager
    def open(self, resources: Resources) -> Iterator[Evaluator]: ...
