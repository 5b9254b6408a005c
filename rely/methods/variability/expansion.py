"""A polynomial chaos of a function, from one batch of Sobol' points."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from rely.arrays import Array
from rely.diagnostics import Diagnostic, warning
from rely.methods.designs import sobol_points, to_normal
from rely.methods.limit_state import LimitState
from rely.methods.surrogates.chaos import Chaos, ChaosFit, fit_chaos
from rely.methods.surrogates.evidence import POOR_FIT
from rely.methods.surrogates.fitting import require_fittable
from rely.methods.surrogates.orthogonal import Physical
from rely.methods.variability.intervals import jackknife_margin, runs_left_out


class Expansion(NamedTuple):
    fit: ChaosFit
    diagnostics: tuple[Diagnostic, ...]

    def margin(self, statistic: Callable[[Chaos], Array | float]) -> Array:
        """Half the width of a 95 % interval, from the expansions that each leave out a fold."""
        return jackknife_margin(np.array([statistic(chaos) for chaos in self.fit.by_fold]))


def expand(
    g: LimitState, physical: Physical | None, *, samples: int, degree: int, rng: Generator
) -> Expansion:
    u = to_normal(sobol_points(samples, g.dimension, rng))
    values = g(u)
    usable = np.isfinite(values)
    messages = runs_left_out(int(usable.sum()), samples)
    require_fittable("PCE", u[usable], values[usable])
    fit = fit_chaos(u[usable], values[usable], physical, degree)
    g.log(f"chaos of degree {fit.chaos.degree} with {len(fit.chaos.terms)} terms, error {fit.error:.3g}")
    if fit.error > POOR_FIT:
        message = (
            f"the chaos fits poorly: its cross-validation error is {100 * fit.error:.3g} % of the variance"
        )
        messages.append(warning("poor-fit", message, hint="raise NSPL, or sample the function itself"))
    return Expansion(fit, tuple(messages))
