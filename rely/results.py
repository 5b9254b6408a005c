"""What a run found, as frozen values. The writers and the Python API see nothing else."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from rely.diagnostics import Diagnostic

Status = Literal["ok", "warning", "failed"]
Cell = str | int | float | None


def status_of(diagnostics: Iterable[Diagnostic]) -> Status:
    severities = {diagnostic.severity for diagnostic in diagnostics}
    return "failed" if "error" in severities else "warning" if "warning" in severities else "ok"


@dataclass(frozen=True)
class Table:
    """Figures laid out for people. The terminal, the .RTI and the HTML report show the same tables."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    detail: bool = False
    """Left out of the terminal and of `OUTP NPRI MIN`."""


@dataclass(frozen=True)
class VariableSummary:
    """A random variable as understood. A moment that does not exist is None."""

    name: str
    distribution: str
    mean: float | None
    std: float | None
    parameters: Mapping[str, float | str]
    text: str = ""
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class DesignPoint:
    """A most likely failure point, by variable name. β is signed and α = u/β."""

    beta: float
    u: Mapping[str, float]
    x: Mapping[str, float]
    alpha: Mapping[str, float]
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class Analysis:
    """The answer of one record for one limit state. What could not be computed is None."""

    record: str
    title: str
    lsf: str | None
    status: Status
    calls: int
    pf: float | None = None
    beta: float | None = None
    cov: float | None = None
    interval: tuple[float, float] | None = None
    """The 95 % interval of pf."""
    seed: int | None = None
    problem: int = 0
    """Index into `Results.problems`."""
    design_points: tuple[DesignPoint, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """What only this method gives, as JSON values. The keys stand in the analysis's .PTI entry."""
    tables: tuple[Table, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class ProblemSummary:
    """The stochastic model and the limit states of one input block, as understood."""

    variables: tuple[VariableSummary, ...]
    functions: Mapping[str, str]
    """How each limit state is computed, in words or as its formula."""
    tables: tuple[Table, ...] = field(default=(), repr=False)
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class Results:
    """Everything that a deck produced."""

    deck: str
    source: str = field(repr=False)
    seed: int
    version: str
    defines: Mapping[str, str] = field(default_factory=dict)
    """The -D options of the run."""
    titles: tuple[str, ...] = ()
    problems: tuple[ProblemSummary, ...] = ()
    analyses: tuple[Analysis, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    """Messages about the deck. Each analysis has its own."""
    text_before: tuple[str, ...] = ()
    """Output of TXB, PRT and text blocks."""
    text_after: tuple[str, ...] = ()
    """Output of TXE."""

    @property
    def variables(self) -> tuple[VariableSummary, ...]:
        """The variables of all problems; of several with one name, the last."""
        return tuple({v.name: v for problem in self.problems for v in problem.variables}.values())

    @property
    def has_one_seed(self) -> bool:
        """False where CTRL SEED changes within the deck, so that `seed` is only the first."""
        return all(analysis.seed in (None, self.seed) for analysis in self.analyses)

    @property
    def all_diagnostics(self) -> tuple[Diagnostic, ...]:
        """The deck's messages, then those of the analyses, each once."""
        found = (message for analysis in self.analyses for message in analysis.diagnostics)
        return tuple(dict.fromkeys((*self.diagnostics, *found)))
