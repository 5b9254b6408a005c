"""A polynomial chaos of a function, from one batch of points."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from rely.arrays import Array, Matrix, Vector
from rely.diagnostics import AnalysisError, Diagnostic, error, warning
from rely.methods.designs import SobolSequence, to_normal
from rely.methods.limit_state import LimitState
from rely.methods.surrogates.chaos import Chaos, ChaosFit, fit_chaos
from rely.methods.surrogates.evidence import POOR_FIT
from rely.methods.surrogates.fitting import require_fittable
from rely.methods.surrogates.orthogonal import Physical
from rely.methods.variability.intervals import jackknife_margin, runs_left_out
from rely.methods.variability.tails import extrapolated_tails, reaching_points

CLOUD = 2**17
"""The Sobol' points at which a surrogate is evaluated for its quantiles."""
_VALUES_PER_BATCH = 2**20
_USELESS = 0.5


class Expansion(NamedTuple):
    fit: ChaosFit
    cloud: Vector
    """A large sample of the chaos."""
    diagnostics: tuple[Diagnostic, ...]

    def margin(self, statistic: Callable[[Chaos], Array | float]) -> Array:
        """Half the width of a 95 % interval, from the expansions that each leave out a fold."""
        return jackknife_margin(np.array([statistic(chaos) for chaos in self.fit.by_fold]))


def expand(
    g: LimitState, physical: Physical | None, *, samples: int, degree: int, rng: Generator
) -> Expansion:
    """Plain samples end near |u| = 3, and leave a polynomial free to go astray where its variance lies."""
    u, weights = reaching_points(samples, g.dimension, rng)
    values = g(u)
    usable = np.isfinite(values)
    messages = runs_left_out(int(usable.sum()), samples)
    require_fittable("PCE", u[usable], values[usable])
    fit = fit_chaos(u[usable], values[usable], physical, degree, weights[usable])
    g.log(f"chaos of degree {fit.chaos.degree} with {len(fit.chaos.terms)} terms, error {fit.error:.3g}")
    if fit.error > _USELESS:
        message = "no polynomial explains even half of the function's variance"
        raise AnalysisError(error("poor-fit", message, hint="raise NSPL, or sample the function itself"))
    if fit.error > POOR_FIT:
        message = (
            f"the chaos fits poorly: its cross-validation error is {100 * fit.error:.3g} % of the variance"
        )
        messages.append(warning("poor-fit", message, hint="raise NSPL, or sample the function itself"))
    cloud = sample(fit.chaos, g.dimension, CLOUD, rng)
    return Expansion(fit, cloud, (*messages, *extrapolated_tails(fit.chaos.std, cloud)))


def sample(function: Callable[[Matrix], Vector], dimension: int, samples: int, rng: Generator) -> Vector:
    """The function's values at scrambled Sobol' points."""
    sequence, size = SobolSequence(dimension, rng), max(_VALUES_PER_BATCH // dimension, 1024)
    batches = (sequence.take(min(size, samples - start)) for start in range(0, samples, size))
    return np.concatenate([function(to_normal(cube)) for cube in batches])
