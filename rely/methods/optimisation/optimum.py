"""From the start to a confirmed optimum, or to the design that comes nearest to the target."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, reduce

import numpy as np
from numpy.random import Generator
from scipy import optimize

from rely.arrays import Vector
from rely.diagnostics import AnalysisError, error
from rely.methods.designs import latin_hypercube
from rely.methods.optimisation.local import LocalSearch, Outcome
from rely.methods.optimisation.requirement import Assessment, Requirement, attempt
from rely.methods.optimisation.space import DesignSpace
from rely.methods.optimisation.step import nearest_admissible

_HOPELESS = 1e9
_SLACK = 0.05


@dataclass
class Optimiser:
    """An outcome that misses the target is the safest design found. Its indices are always confirmed."""

    space: DesignSpace
    requirement: Requirement
    rng: Generator
    log: Callable[[str], None]
    iterations: int = 100
    tolerance: float = 1e-3
    other_starts: int = 4
    """Tried in turn while the target is missed, or met with room to spare, as in a dip of the cost alone."""
    history: list[Assessment] = field(default_factory=list)

    def local(self) -> Outcome:
        outcomes: list[Outcome] = []
        first = None
        for start in self._starts():
            first = start if first is None else first
            if assessed := attempt(self.requirement, start):
                outcomes.append(self._descend(assessed))
                if self.is_tight(outcomes[-1].found):
                    break
        if first is None:
            message = "no design within MIN and MAX was found that has a cost and meets every CONS"
            raise AnalysisError(error("no-admissible-design", message, hint="start from one that does"))
        outcomes = outcomes or [self._descend(self.requirement.assess(first))]  # or raises the reason
        return reduce(self._better, outcomes)

    def is_tight(self, found: Assessment) -> bool:
        """Whether the design meets the target with nothing to spare."""
        return 0 <= float(found.indices.min()) - self.requirement.target < _SLACK

    def _better(self, first: Outcome, second: Outcome) -> Outcome:
        """The first, unless the second is safer where that is needed, or clearly cheaper."""
        (shortfall, cost), (other_shortfall, other_cost) = self._rank(first.found), self._rank(second.found)
        if shortfall or other_shortfall:
            return second if other_shortfall < shortfall else first
        margin = self.tolerance * self.space.units(first.found.design)[0]
        return second if other_cost < cost - margin else first

    def evolution(self) -> Outcome:
        """Storn and Price's differential evolution over the bounds; the local search refines its best."""
        space = self.space

        @lru_cache(maxsize=4096)
        def violation(*values: float) -> float:
            design = np.array(values)
            if not space.admits(design):
                excess = np.nansum(np.maximum(-space.at(design)[1:], 0) / units)
                return _HOPELESS * (2 + float(np.tanh(excess / 10)))
            found = attempt(self.requirement, design)
            return self._shortfall(found) if found else _HOPELESS

        units = space.units(space.start)[1:]
        best = optimize.differential_evolution(
            space.cost,
            optimize.Bounds(space.lower, space.upper),
            strategy="rand1bin",
            constraints=optimize.NonlinearConstraint(lambda design: violation(*design), -np.inf, 0.0),
            popsize=max(20 // len(space.start), 6),
            maxiter=self.iterations,
            tol=10 * self.tolerance,
            polish=False,
            rng=self.rng,
        ).x
        assessed = attempt(self.requirement, best) if space.admits(best) else None
        if assessed is None:
            return self.local()
        refined = self._descend(assessed)
        if self._rank(assessed) < self._rank(refined.found):
            unrefined = Outcome(self.requirement.confirm(assessed), refined.stationary)
            return min(refined, unrefined, key=lambda outcome: self._rank(outcome.found))
        return refined

    def _starts(self) -> Iterator[Vector]:
        space = self.space
        lower = np.where(np.isfinite(space.lower), space.lower, space.start - space.scale(space.start))
        upper = np.where(np.isfinite(space.upper), space.upper, space.start + space.scale(space.start))
        drawn = lower + (upper - lower) * latin_hypercube(10 * self.other_starts, len(lower), self.rng)
        others = sorted(drawn, key=lambda design: not space.admits(design))[: self.other_starts]
        for design in (space.start, *others):
            if (admissible := nearest_admissible(space, design)) is not None:
                yield admissible

    def _descend(self, start: Assessment) -> Outcome:
        """Where noise in the indices leaves the end a little short of the target, aim higher and go on."""
        spare = self.tolerance / 20
        self._visit(start)
        for _ in range(4):
            search = LocalSearch(
                self.space,
                self.requirement,
                start,
                tolerance=self.tolerance / 10,
                spare=spare,
                visit=self._visit,
            )
            found, stationary = search.run(self.iterations)
            self._refuse_runaway(found.design, stationary)
            start = self.requirement.confirm(found)
            shortfall = self._shortfall(start)
            if not shortfall or (self._shortfall(found) and (stationary or shortfall > 0.05)):
                break
            spare = 2 * (spare + shortfall) if shortfall < 0.05 else spare
        return Outcome(start, stationary)

    def _refuse_runaway(self, design: Vector, stationary: bool) -> None:
        space = self.space
        if not stationary and (np.abs(design - space.start) > 1e12 * space.scale(space.start)).any():
            message = f"there is no optimum: the search ran away to {space.describe(design)}"
            raise AnalysisError(error("unbounded-design", message, hint="give each DVAR a MIN and a MAX"))

    def _shortfall(self, found: Assessment) -> float:
        return found.shortfall(self.requirement.target)

    def _rank(self, found: Assessment) -> tuple[float, float]:
        return self._shortfall(found), self.space.cost(found.design)

    def _visit(self, found: Assessment) -> None:
        self.history.append(found)
        cost, design = self.space.cost(found.design), self.space.describe(found.design)
        self.log(
            f"design {len(self.history)}: cost {cost:.8g}, least index {found.indices.min():.6f}, {design}"
        )
