"""One analysis record at work."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any
from zlib import crc32

from numpy.random import SFC64, Generator, SeedSequence

from rely.arrays import Matrix
from rely.cadinp.record import Record
from rely.deck.calls import ModelCalls
from rely.deck.plan import Step
from rely.deck.problem import Problem
from rely.deck.session import Session
from rely.diagnostics import AnalysisError, Diagnostic, error
from rely.methods.estimate import reliability_index
from rely.methods.limit_state import LimitState
from rely.probability.joint import JointDistribution
from rely.results import Analysis, DesignPoint, Status, Table


class Run:
    """Hands a record's handler its limit states and random numbers, and makes its results."""

    def __init__(self, step: Step, session: Session, seed: int, later: Sequence[Record]) -> None:
        self.step = step
        self.record = step.record
        self.lsf = step.lsf
        self.session = session
        self.seed = seed
        self.later = later
        """The analysis records that follow on the same problem."""
        self.calls = ModelCalls(session, step.settings)
        self._diagnostics: list[Diagnostic] = []

    @property
    def problem(self) -> Problem:
        return self.session.problem

    def rng(self, *salt: int) -> Generator:
        """Depends on the seed and the record's name alone: adding a record changes no other's result."""
        entropy = [abs(self.seed), self.seed < 0, crc32(self.record.name.encode()), *salt]
        return Generator(SFC64(SeedSequence(entropy)))

    def responses(
        self, names: Sequence[str], joint: JointDistribution | None = None
    ) -> Callable[[Matrix], Matrix]:
        """From u to one column for each of several limit states of the true model, at one call a point."""
        return lambda u: self.calls.evaluate(u, names, joint or self.problem.joint)

    def limit_state(self, name: str | None = None, joint: JointDistribution | None = None) -> LimitState:
        """The record's limit state, or the named one. A response surface costs no model calls."""
        name = name or self.lsf
        axes = self.problem.joint.axes
        if name in self.problem.model.functions:
            responses, cheap = self.responses([name], joint), self.problem.model.cheap
            return LimitState(
                lambda u: responses(u)[:, 0], len(axes), self.calls.log, axes, cheap, self.calls.workers
            )
        if name not in self.session.surfaces:
            raise AnalysisError(error("no-surface", f"the response surface {name} could not be built"))
        return LimitState(self.session.surfaces[name], len(axes), self.calls.log, axes)

    def expect(self, calls: int) -> None:
        """Tell the progress bar about how many model calls are to come."""
        self.session.observer.expect(calls)

    def tell(self, *diagnostics: Diagnostic) -> None:
        """Add messages to every result of this record."""
        self._diagnostics += diagnostics

    def result(
        self,
        *,
        lsf: str | None = None,
        pf: float | None = None,
        beta: float | None = None,
        cov: float | None = None,
        interval: tuple[float, float] | None = None,
        design_points: Iterable[DesignPoint] = (),
        diagnostics: Iterable[Diagnostic] = (),
        details: Mapping[str, Any] | None = None,
        tables: Iterable[Table] = (),
    ) -> Analysis:
        """The status follows from the messages; β follows from pf unless it is given."""
        found = (*self._diagnostics, *diagnostics, *self.calls.diagnostics())
        messages = tuple(dict.fromkeys(message.at(self.record.place) for message in found))
        severities = {message.severity for message in messages}
        status: Status = "failed" if "error" in severities else "warning" if "warning" in severities else "ok"
        if status == "failed":
            pf = beta = cov = interval = None
        elif beta is None and pf is not None:
            beta = reliability_index(pf)
        return Analysis(
            record=self.record.name,
            title=self.step.method.title,
            lsf=lsf or self.lsf,
            status=status,
            calls=self.calls.count,
            pf=pf,
            beta=beta,
            cov=cov,
            interval=interval,
            seed=self.seed,
            problem=self.session.number,
            design_points=tuple(design_points),
            diagnostics=messages,
            details={**(details or {}), **({"failed_runs": self.calls.failed} if self.calls.failed else {})},
            tables=tuple(tables),
        )
