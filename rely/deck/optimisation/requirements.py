"""What an RBDO record requires of each design, in terms of the deck's model."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from rely.arrays import Matrix, Vector
from rely.deck.run import Run
from rely.deck.search.systems import system_of
from rely.deck.surfaces import variability
from rely.diagnostics import AnalysisError, RelyError, error, warning
from rely.methods.limit_state import LimitState
from rely.methods.optimisation.reliability import Reliability
from rely.methods.optimisation.requirement import Requirement, Robustness
from rely.methods.optimisation.space import DesignSpace
from rely.methods.optimisation.system import SystemReliability
from rely.methods.search.options import Search
from rely.methods.variability.moments import Moments, moments_by_sampling
from rely.methods.variability.perturbation import moments_by_perturbation
from rely.models.model import SYSTEM
from rely.probability.joint import JointDistribution
from rely.probability.variable import ModelError


def build_requirement(run: Run, space: DesignSpace, names: Sequence[str]) -> Requirement:
    if list(names) == [SYSTEM] and "BETA" in run.record:
        system = system_of(run)
        if system and set(system.parts) <= set(run.problem.functions):
            return SystemReliability(_of_each(run, space, list(system.parts)), system.structure)
        if system or len(run.problem.functions) > 1:
            message = "the system is not made of functions by MIN and MAX, so beta counts one way to fail"
            run.tell(warning("opaque-system", message, hint="give each way to fail a FUNC of its own"))
    return _of_each(run, space, names)


def _of_each(run: Run, space: DesignSpace, names: Sequence[str]) -> Requirement:
    record, model = run.record, _DesignModel(run, space, names)
    step = record.number("GSTP")
    if "KSIG" in record:
        return Robustness(record.number("KSIG"), space, names, model.moments, step)
    cheap = run.problem.model.cheap
    search = Search(step=step, tolerance=record.number("EPSC"))
    return Reliability(
        record.number("BETA"), space, names, model.limit_states, model.responses, search, cheap
    )


class _DesignModel:
    """The functions at any design."""

    def __init__(self, run: Run, space: DesignSpace, names: Sequence[str]) -> None:
        self._run, self._space, self._names = run, space, names

    def limit_states(self, design: Vector) -> list[LimitState]:
        joint = self._joint(design)
        return [self._run.limit_state(name, joint) for name in self._names]

    def responses(self, u: Matrix, designs: Matrix) -> Matrix:
        """NaN at a design that makes a distribution invalid."""
        joints: dict[int, JointDistribution] = {}
        for row, design in enumerate(designs):
            try:
                joints[row] = self._joint(design)
            except RelyError:
                continue
        values, rows = np.full((len(u), len(self._names)), np.nan), list(joints)
        values[rows] = self._run.calls.evaluate_designs(u[rows], self._names, list(joints.values()))
        return values

    def moments(self, design: Vector) -> list[Moments]:
        """All functions are asked for the same points, so the model runs once for them all."""
        run, joint = self._run, self._joint(design)
        responses = _remembering(run.responses(self._names, joint))
        first = run.limit_state(self._names[0], joint)

        def column(number: int) -> LimitState:
            return replace(first, function=lambda u: responses(u)[:, number])

        functions = map(column, range(len(self._names)))
        if run.record.text("METH") == "PERT":
            coordinates = variability.series_coordinates(joint)
            step = variability.series_step(run.problem, run.lsf)
            return [moments_by_perturbation(g, coordinates, (), step=step, rng=run.rng()) for g in functions]
        samples = variability.sample_count(run.record, run.problem, run.lsf, formula=2**13, solver=2**7)
        return [moments_by_sampling(g, (), samples=samples, rng=run.rng()) for g in functions]

    def _joint(self, design: Vector) -> JointDistribution:
        values = dict(zip(self._space.names, design.tolist(), strict=True))
        try:
            return self._run.problem.joint.with_constants(values)
        except ModelError as fault:
            message = f"at {self._space.describe(design)} the distributions are invalid: {fault}"
            hint = "choose VAL, MIN and MAX so that each linked parameter is admissible"
            raise AnalysisError(error("bad-design", message, hint=hint)) from None


def _remembering(responses: Callable[[Matrix], Matrix]) -> Callable[[Matrix], Matrix]:
    known: dict[int, Matrix] = {}

    def remembered(u: Matrix) -> Matrix:
        key = hash(u.tobytes())
        if key not in known:
            known[key] = responses(u)
        return known[key]

    return remembered
