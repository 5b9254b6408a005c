"""The probability that the linear margins β − α·u of any cut set all fail."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector
from rely.diagnostics import Diagnostic, warning
from rely.methods.designs import sobol_points
from rely.methods.search.polyhedra import multipliers
from rely.methods.search.systems.bounds import ditlevsen_bounds
from rely.methods.search.systems.polyhedron import Polyhedron
from rely.methods.search.systems.structure import CutSet

_REPLICATES = 4
_NUMBERS = 2**18
"""Coordinates in one replicate."""
_SHARED_POINTS = 2**16
"""Of one replicate, which the cut sets divide among them by their probabilities."""
_LEAST_POINTS = 64
_DOUBTFUL_ERROR = 0.02


class Union(NamedTuple):
    pf: float
    error: float
    """The relative standard error of the integration."""
    singles: Vector
    """The probability of each cut set."""
    shares: Vector
    """They sum to 1. Where several cut sets fail at once, each gets an equal part."""
    bounds: tuple[float, float] | None
    """Ditlevsen's, for a series system."""

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        message = f"the integration over the tangent planes is only accurate to about {2 * self.error:.0%}"
        return (warning("rough-integral", message),) if self.error > _DOUBTFUL_ERROR else ()


def series(alphas: Matrix, betas: Vector) -> Union:
    return union(alphas, betas, [frozenset({i}) for i in range(len(betas))])


def union(alphas: Matrix, betas: Vector, cuts: Sequence[CutSet]) -> Union:
    """Σ P(cut)·E[1/(number of failed cuts) | cut], after Owen, Maximov and Chertkov (2019).

    Its relative error does not grow as Pf falls. The quasi-random points are the same in every run.
    """
    members = [sorted(cut) for cut in cuts]
    singles = np.array([special.ndtr(-betas[rows].max()) for rows in members])
    parts = np.tile(singles, (_REPLICATES, 1))
    if len(cuts) > 1 or len(members[0]) > 1:
        integrated, parts = _integrate(alphas, betas, members)
        singles = np.where([len(rows) > 1 for rows in members], integrated, singles)
    totals = parts.sum(axis=1)
    pf = float(totals.mean())
    if not pf:
        return Union(0.0, 0.0, singles, np.zeros(len(cuts)), None)
    error, shares = float(np.std(totals / pf, ddof=1)) / math.sqrt(_REPLICATES), parts.mean(axis=0) / pf
    if any(len(rows) > 1 for rows in members):
        return Union(min(pf, 1.0), error, singles, shares, None)
    chosen = np.concatenate(members)
    lower, upper = ditlevsen_bounds(alphas[chosen], betas[chosen])
    return Union(min(max(pf, lower), upper), min(error, 1 - lower / upper), singles, shares, (lower, upper))


def _integrate(alphas: Matrix, betas: Vector, members: Sequence[list[int]]) -> tuple[Vector, Matrix]:
    """The cut sets' probabilities, and for each replicate their parts of the union."""
    alphas = alphas @ np.linalg.qr(alphas.T)[0]  # no more dimensions than planes
    rng = np.random.default_rng(1)
    most = 2 ** int(math.log2(max(_NUMBERS / alphas.shape[1], _LEAST_POINTS)))
    cubes = np.array([sobol_points(most, alphas.shape[1], rng) for _ in range(_REPLICATES)])
    normals = special.ndtri(cubes)
    incidence = np.zeros((len(betas), len(members)), dtype=np.float32)
    shapes: dict[int, Polyhedron] = {}
    for number, rows in enumerate(members):
        incidence[rows, number] = 1
        if (weights := multipliers(alphas[rows], betas[rows])) is not None:
            shapes[number] = Polyhedron(alphas[rows], betas[rows], weights)

    def sample(number: int, points: int) -> tuple[Matrix, Vector]:
        cube, normal = (array[:, :points].reshape(-1, alphas.shape[1]) for array in (cubes, normals))
        return shapes[number].sample(cube, normal)

    singles, parts = np.zeros(len(members)), np.zeros((_REPLICATES, len(members)))
    pilot = {number: float(sample(number, _LEAST_POINTS)[1].mean()) for number in shapes}
    total = sum(pilot.values()) or 1.0
    for number, probability in pilot.items():
        wanted = min(max(max(2 * most, _SHARED_POINTS) * probability / total, _LEAST_POINTS), most)
        u, weights = sample(number, 2 ** int(math.log2(wanted)))
        holds = (u @ alphas.T < betas).astype(np.float32)
        holds[:, members[number]] = 0
        failed_cuts = np.count_nonzero(holds @ incidence == 0, axis=1)
        singles[number] = weights.mean()
        parts[:, number] = (weights / failed_cuts).reshape(_REPLICATES, -1).mean(axis=1)
    return singles, parts
