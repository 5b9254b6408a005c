"""Limit states in standard normal space, for the tests of the searches."""

import numpy as np

from rely.methods.limit_state import LimitState


def limit_state(function, dimension, **options):
    """`function` takes one array for each axis. The result's `function.calls` counts the points."""

    def batch(u):
        assert np.isfinite(u).all(), "a search asked for a point that is not finite"
        batch.calls += len(u)
        with np.errstate(all="ignore"):
            return np.asarray(function(*u.T), dtype=float)

    batch.calls = 0
    return LimitState(batch, dimension, **options)


def beam(e, q):
    """The deflection margin of the example beam: lognormal stiffness, normal load."""
    zeta = np.sqrt(np.log(1.01))
    return 0.1 - 5 * (7 + 1.6 * q) * 20**4 / (32 * 45e6 * np.exp(zeta * e - zeta**2 / 2) * 0.2 * 0.7**3)


BEAM_BETA = 2.69330
BEAM_STD = 0.01436


def noisy_beam(phase=0.0):
    """With deterministic noise of 2 % of g's standard deviation."""
    return lambda e, q: beam(e, q) + 0.02 * BEAM_STD * np.sqrt(2) * np.sin(7919 * e + 104729 * q + phase)


def codes(result):
    return {diagnostic.code for diagnostic in result.diagnostics}
