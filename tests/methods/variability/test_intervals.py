"""The quick version of tests.benchmarks.variability."""

import numpy as np
import pytest
from scipy import stats

from rely.methods.variability.tails import reaching_points
from tests.benchmarks.variability import CASES, study


@pytest.mark.parametrize("method", ["sampling", "PCE"])
@pytest.mark.parametrize("name", ["kink", "heavy tail"])
def test_an_interval_holds_the_truth_or_comes_with_a_warning(name, method):
    for _, held, _ in study(CASES[name], method, seeds=3):
        assert held == 1


@pytest.mark.parametrize("dimension", [1, 3, 20])
def test_weighted_points_integrate_the_normal_density_into_its_tails(dimension):
    u, weights = reaching_points(2**14, dimension, np.random.default_rng(1))
    assert np.mean(weights * u[:, -1] ** 2) == pytest.approx(1, rel=0.02)
    assert np.mean(weights[:, np.newaxis] * (u > 4.5)) == pytest.approx(stats.norm.sf(4.5), rel=0.15)
