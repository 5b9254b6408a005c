"""How often the intervals of SOBO and MOMS hold the truth, and how often a clear miss goes unwarned.

python -m tests.benchmarks.variability [SEEDS]
"""

import sys
from typing import NamedTuple

import numpy as np
from scipy import special

from rely.diagnostics import AnalysisError
from rely.methods.limit_state import LimitState
from rely.methods.variability.expansion import expand
from rely.methods.variability.moments import moments_by_sampling, moments_from_chaos
from rely.methods.variability.sobol import sobol_by_sampling, sobol_from_chaos


class Case(NamedTuple):
    function: object
    dimension: int
    variance: float
    first: float
    """The part of the variance that the first variable causes alone."""
    physical: object = np.asarray


def _angles(u):
    return np.pi * (2 * special.ndtr(u) - 1)


def _ishigami(u):
    x = _angles(u).T
    return np.sin(x[0]) * (1 + 0.1 * x[2] ** 4) + 7 * np.sin(x[1]) ** 2


def _lognormal_variance(spread):
    return np.exp(spread**2) * np.expm1(spread**2)


def _ramp_variance(start):
    density, tail = np.exp(-(start**2) / 2) / np.sqrt(2 * np.pi), special.ndtr(-start)
    return (1 + start**2) * tail - start * density - (density - start * tail) ** 2


def _beside_a_normal(function, variance):
    return Case(lambda u: function(u[:, 0]) + u[:, 1], 2, variance + 1, variance)


CASES = {
    "Ishigami": Case(
        _ishigami, 3, 49 / 8 + np.pi**4 / 50 + np.pi**8 / 1800 + 0.5, (1 + np.pi**4 / 50) ** 2 / 2, _angles
    ),
    "product": Case(
        lambda u: np.exp(0.3 * u.sum(axis=1)),
        6,
        _lognormal_variance(0.3 * 6**0.5),
        np.exp(0.54) * np.expm1(0.09),
    ),
    "kink": _beside_a_normal(np.abs, 1 - 2 / np.pi),
    "jump": _beside_a_normal(np.sign, 1.0),
    "heavy tail": _beside_a_normal(lambda t: np.exp(2 * t) / 50, _lognormal_variance(2) / 2500),
    "rare event": _beside_a_normal(lambda t: 200 * np.maximum(t - 3.5, 0), 200**2 * _ramp_variance(3.5)),
}


def _trial(case, method, seed):
    """For the first index and for the standard deviation: the error, whether it is covered, and if warned."""
    g, rng = LimitState(case.function, case.dimension), np.random.default_rng(seed)
    if method == "PCE":
        expansion = expand(g, case.physical, samples=512, degree=20, rng=rng)
        indices, moments = sobol_from_chaos(expansion), moments_from_chaos(expansion, ())
    else:
        indices = sobol_by_sampling(g, samples=2**14, rng=rng)
        moments = moments_by_sampling(g, (), samples=2**16, rng=rng)
    miss, std = abs(indices.first.value[0] - case.first / case.variance), case.variance**0.5
    low, high = moments.std_interval
    return [
        (miss, miss <= indices.first.margin[0] + 1e-6, bool(indices.diagnostics)),
        (abs(moments.std / std - 1), low - 1e-6 <= std <= high + 1e-6, bool(moments.diagnostics)),
    ]


def study(case, method, seeds):
    """For each figure: the largest unwarned error, the share of runs covered or warned, the share warned."""
    trials = []
    for seed in range(seeds):
        try:
            trials.append(_trial(case, method, seed))
        except AnalysisError:
            trials.append([(0.0, False, True)] * 2)
    miss, covered, warned = np.array(trials).T
    return list(
        zip(
            (miss * (1 - warned)).max(axis=1),
            np.maximum(covered, warned).mean(axis=1),
            warned.mean(axis=1),
            strict=True,
        )
    )


if __name__ == "__main__":
    seeds = int(sys.argv[1]) if sys.argv[1:] else 40
    print(
        "for the first index, then the standard deviation: largest unwarned error, covered or warned, warned"
    )
    for name, case in CASES.items():
        for method in ("sampling", "PCE"):
            figures = (
                f"{miss:9.1e} {held:5.0%} {warned:5.0%}" for miss, held, warned in study(case, method, seeds)
            )
            print(f"{name:11} {method:9}", *figures, flush=True)
