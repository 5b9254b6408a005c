"""What the analyses of one problem share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

from rely.arrays import Matrix, Vector
from rely.deck.options import Context
from rely.deck.problem import Problem
from rely.diagnostics import Diagnostic
from rely.models.model import Evaluator
from rely.observer import Observer
from rely.probability.joint import JointDistribution
from rely.results import DesignPoint
from rely.store.database import Store


class Samples(NamedTuple):
    """Evaluated points, kept for a response surface."""

    u: Matrix
    values: Mapping[str, Vector]
    """By limit state; NaN where the run failed."""


class Surface(Protocol):
    """A response surface, as a function of u."""

    @property
    def identity(self) -> str: ...

    @property
    def summary(self) -> Mapping[str, Any]: ...

    def __call__(self, u: Matrix) -> Vector: ...

    def require(self, joint: JointDistribution) -> None:
        """Raise AnalysisError unless it was built for this distribution."""

    def doubts(self, beta: float | None, design_points: Sequence[DesignPoint]) -> Iterable[Diagnostic]:
        """What must be said of a result that was computed on it."""


@dataclass
class Session:
    problem: Problem
    number: int
    """The problem's index in the results."""
    evaluator: Evaluator
    store: Store
    context: Context
    observer: Observer
    surfaces: dict[str, Surface] = field(default_factory=dict)
    samples: Samples | None = None
    """Of the last MC or EXDS, if a later record needs them."""
    design: dict[str, float] = field(default_factory=dict)
    """The design variables that have left their VAL."""
    design_doubt: Diagnostic | None = None
    """Set while the design is not the optimum that the deck asked for; every result carries it."""

    def move_design(self, values: Mapping[str, float]) -> None:
        """Give design variables new values for all later records."""
        inputs = replace(self.problem.inputs, joint=self.problem.joint.with_constants(values))
        self.problem = replace(self.problem, inputs=inputs)
        self.design |= values

    def inherit_design(self, earlier: "Session") -> None:
        """Keep an optimum across END, for the design variables that the new block does not define anew."""
        inherited = {id(record) for record in earlier.problem.definitions}
        kept = {r.text("NAME") for r in self.problem.definitions if r.name == "DVAR" and id(r) in inherited}
        if values := {name: value for name, value in earlier.design.items() if name in kept}:
            self.move_design(values)
        if kept:
            self.design_doubt = earlier.design_doubt
