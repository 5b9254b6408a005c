"""What the records that ask about a function's scatter share."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rely.arrays import Matrix
from rely.cadinp.record import Record
from rely.deck.problem import Problem
from rely.deck.run import Run
from rely.deck.surfaces.samples import physical_axes
from rely.diagnostics import Diagnostic, warning
from rely.methods.surrogates.fitting import MOST_AXES, fewest_points
from rely.methods.variability.expansion import Expansion, expand
from rely.methods.variability.perturbation import Coordinates
from rely.probability.joint import JointDistribution

_MOST_CHAOS_SAMPLES = 10**5
_MOST_PERTURBED = 200


def sample_count(record: Record, problem: Problem, lsf: str, *, formula: int, solver: int) -> int:
    """NSPL, or the default for the method and the kind of model."""
    if "NSPL" in record:
        return record.integer("NSPL")
    if record.text("METH") == "PCE":
        return 512
    return formula if _is_cheap(problem, lsf) else solver


def series_step(problem: Problem, lsf: str) -> float:
    """In standard deviations. Second differences magnify a solver's rounding by the inverse square of it."""
    return 0.1 if _is_cheap(problem, lsf) else 0.5


def _is_cheap(problem: Problem, lsf: str) -> bool:
    return problem.model.cheap or lsf not in problem.model.functions


def check_method(record: Record, dimension: int) -> None:
    """The limits of METH PCE and METH PERT."""
    method = record.text("METH")
    most = {"PCE": MOST_AXES["PCE"], "PERT": _MOST_PERTURBED}.get(method, dimension)
    if dimension > most:
        message = f"METH {method} takes {most} random variables at most, and there are {dimension}"
        raise record.error("METH", "too-many-variables", message, "use a sampling METH")
    least = fewest_points("PCE", dimension)
    if method == "PCE" and "NSPL" in record and not least <= record.integer("NSPL") <= _MOST_CHAOS_SAMPLES:
        message = f"with METH PCE and {dimension} variables, NSPL must be {least} to {_MOST_CHAOS_SAMPLES}"
        raise record.error("NSPL", "out-of-range", message)


def chaos_of(run: Run, samples: int) -> tuple[Expansion, dict[str, Any]]:
    """The expansion of the record's function, and the details that describe it."""
    run.expect(samples)
    physical, degree = physical_axes(run.problem.joint), run.record.integer("DEG")
    expansion = expand(run.limit_state(), physical, samples=samples, degree=degree, rng=run.rng())
    chaos = expansion.fit.chaos
    return expansion, {"degree": chaos.degree, "terms": len(chaos.terms), "loo_error": expansion.fit.error}


def series_coordinates(joint: JointDistribution) -> Coordinates:
    """The physical variables; with a random field, whose values outnumber its axes, u."""
    if not set(joint.axes) <= set(joint.names):
        return Coordinates(np.asarray, np.asarray, independent=True)
    columns = [joint.names.index(axis) for axis in joint.axes]

    def to_u(y: Matrix) -> Matrix:
        x = joint.to_x(np.zeros(y.shape))
        x[:, columns] = y
        return joint.to_u(x)

    return Coordinates(lambda u: joint.to_x(u)[:, columns], to_u, joint.independent)


def unbounded_scatter(problem: Problem) -> Iterator[Diagnostic]:
    marginals = problem.joint.marginals
    if names := [v.name for v in problem.inputs.variables if v.std is None and v.name in marginals]:
        message = f"{', '.join(names)} has no finite variance, so the function may have none either"
        yield warning("no-variance", message, hint="quantiles from METH MC stay valid")
