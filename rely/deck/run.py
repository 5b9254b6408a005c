"""One analysis record at work."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any
from zlib import crc32

from numpy.random import SFC64, Generator, SeedSequence

from rely.arrays import Matrix, Vector
from rely.cadinp.record import Record
from rely.deck.calls import ModelCalls, quiet_request
from rely.deck.plan import Step
from rely.deck.problem import Problem
from rely.deck.session import Session, Surface
from rely.diagnostics import AnalysisError, Diagnostic, error
from rely.methods.estimate import reliability_index
from rely.methods.limit_state import LimitState
from rely.probability.joint import JointDistribution
from rely.results import Analysis, DesignPoint, Table, status_of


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
        self._surface: Surface | None = None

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
        self._surface = self._surface_named(name)
        self._surface.require(joint or self.problem.joint)
        return LimitState(self._surface, len(axes), self.calls.log, axes)

    def uncounted(self, names: Sequence[str]) -> Callable[[Matrix], Matrix]:
        """As `responses`, for plots and checks of formulas: no call is counted, and NaN is no failed run."""
        evaluator, joint, request = self.session.evaluator, self.problem.joint, quiet_request(names)
        return lambda u: evaluator(joint.to_x(u), request).values

    def formula(self) -> Callable[[Matrix], Vector] | None:
        """The record's function, uncounted. None if a solver is behind it."""
        values = self.uncounted([self.lsf])
        return (lambda u: values(u)[:, 0]) if self.problem.model.cheap else None

    def identity(self, name: str) -> str:
        """Changes whenever the failure probability of that limit state or response surface may change."""
        if name in self.problem.model.functions:
            return self.problem.identity(name)
        return self._surface_named(name).identity

    def _surface_named(self, name: str) -> Surface:
        if name not in self.session.surfaces:
            raise AnalysisError(error("no-surface", f"the response surface {name} could not be built"))
        return self.session.surfaces[name]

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
        spared: bool = False,
    ) -> Analysis:
        """The status follows from the messages; β follows from pf unless it is given.

        `spared` is for a limit state that had a value in the runs where others had none.
        """
        points, details = tuple(design_points), dict(details or {})
        found = [*self._diagnostics, *diagnostics, *self.calls.diagnostics(failures=not spared)]
        if beta is None and pf is not None:
            beta = reliability_index(pf)
        if status_of(found) == "failed":
            pf = beta = cov = interval = None
        else:
            found += filter(None, [self.session.design_doubt])
            if self._surface:
                bound = details.get("pf_upper_bound") if beta is None else None
                found += self._surface.doubts(reliability_index(bound) if bound else beta, points)
                details["surface"] = self._surface.summary
        if self.calls.failed and not spared:
            details["failed_runs"] = self.calls.failed
        messages = tuple(dict.fromkeys(message.at(self.record.place) for message in found))
        return Analysis(
            record=self.record.name,
            title=self.step.method.title,
            lsf=lsf or self.lsf,
            status=status_of(messages),
            calls=self.calls.count,
            pf=pf,
            beta=beta,
            cov=cov,
            interval=interval,
            seed=self.seed,
            problem=self.session.number,
            design_points=points,
            diagnostics=messages,
            details=details,
            tables=tuple(tables),
        )
