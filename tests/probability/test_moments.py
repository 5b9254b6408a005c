import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr

from rely.probability.joint import JointDistribution
from rely.probability.moments import inadmissible_share, means_and_stds
from tests.probability.references import by_moments, variable


def last_moments(*parts, correlations=None):
    return [moments[-1] for moments in means_and_stds(JointDistribution(parts, correlations))]


def test_a_linked_variable_has_the_total_variance():
    parts = by_moments(7, 30, 3, name="M"), by_moments(3, 4, 1, name="S"), by_moments(2, "M", "S")
    assert last_moments(*parts, correlations={("M", "S"): 0.5}) == approx([30, math.sqrt(9 + 17)])


@pytest.mark.parametrize(("length", "tolerance"), [(2, 1e-9), (4, 1e-6), (9, 1e-3)])
def test_a_chain_adds_its_variances(length, tolerance):
    chain = [variable(2, f"X{i - 1}" if i else 5, 2, name=f"X{i}") for i in range(length)]
    assert last_moments(*chain) == approx([5, 2 * math.sqrt(length)], rel=tolerance)


def test_a_variance_that_the_links_make_infinite_is_not_a_number():
    assert last_moments(variable(41, 1, 2, name="S"), variable(2, 5, "S")) == approx([5, np.nan], nan_ok=True)
    assert last_moments(variable(41, 1, 6, name="S"), variable(2, 5, "S")) == approx([5, math.sqrt(1.5)])


def test_inadmissible_links_are_counted_and_give_no_value():
    joint = JointDistribution([variable(2, 3, 1, name="S"), variable(2, 0, "S")])
    assert inadmissible_share(joint, "X") == approx(ndtr(-3), rel=0.05)
    assert joint.to_x(np.array([[-4.0, 1], [-1, 1]]))[:, 1] == approx([np.nan, 2], nan_ok=True)
