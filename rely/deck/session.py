"""What the analyses of one problem share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rely.arrays import Matrix, Vector
from rely.deck.options import Context
from rely.deck.problem import Problem
from rely.models.model import Evaluator
from rely.observer import Observer
from rely.store.database import Store


class Samples(NamedTuple):
    """Evaluated points, kept for a response surface."""

    u: Matrix
    values: Mapping[str, Vector]
    """By limit state; NaN where the run failed."""


@dataclass
class Session:
    problem: Problem
    number: int
    """The problem's index in the results."""
    evaluator: Evaluator
    store: Store
    context: Context
    observer: Observer
    surfaces: dict[str, Callable[[Matrix], Vector]] = field(default_factory=dict)
    """Response surfaces as functions of u."""
    samples: Samples | None = None
    """Of the last MC or EXDS, if a later record needs them."""

    def move_design(self, values: Mapping[str, float]) -> None:
        """Give design variables new values for all later records."""
        inputs = replace(self.problem.inputs, joint=self.problem.joint.with_constants(values))
        self.problem = replace(self.problem, inputs=inputs)
