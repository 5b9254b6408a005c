import math

import numpy as np
import pytest
from pytest import approx

from rely.probability.joint import JointDistribution
from rely.probability.marginals import normal_grid
from rely.probability.nataf import IndefiniteCorrelation, UnattainableCorrelation
from tests.probability.references import variable


def pair(first, second, correlation):
    return JointDistribution([first, second], {(first.name, second.name): correlation})


@pytest.mark.parametrize("correlation", [-0.6, 0.01, 0.5, 0.95, 0.985])
def test_two_lognormals_have_the_closed_form(correlation):
    joint = pair(variable(3, 1, 0.4, name="A"), variable(3, 9, 0.6, name="B"), correlation)
    exact = math.log1p(correlation * math.sqrt(math.expm1(0.16) * math.expm1(0.36))) / 0.24
    assert joint.nataf.normal == approx([exact], abs=1e-12)


@pytest.mark.parametrize("correlation", [-0.9999, -0.3, 0.9999])
def test_two_uniforms_have_the_closed_form_up_to_nearly_full_dependence(correlation):
    joint = pair(variable(1, name="A"), variable(1, name="B"), correlation)
    assert joint.nataf.normal == approx([2 * math.sin(math.pi * correlation / 6)], abs=1e-12)


@pytest.mark.parametrize(
    ("first", "second", "correlation"),
    [(5, 6, 0.9), (7, 9, -0.9), (4, 4, -0.6), (21, 12, 0.7), (22, 13, 0.9), (8, 24, 0.8), (29, 17, 0.95)],
)
def test_the_values_have_the_given_correlation(first, second, correlation):
    joint = pair(variable(first, name="A"), variable(second, name="B"), correlation)
    line, weights = normal_grid(10, 1 / 10)
    u = np.array(np.meshgrid(line, line)).reshape(2, -1).T
    weights = np.outer(weights, weights).ravel()
    kept = weights > 1e-25
    covariance = np.cov(joint.to_x(u[kept]).T, aweights=weights[kept])
    assert covariance[0, 1] / math.sqrt(covariance[0, 0] * covariance[1, 1]) == approx(correlation, abs=2e-5)


def test_an_unattainable_correlation_comes_with_the_range():
    with pytest.raises(UnattainableCorrelation) as caught:
        pair(variable(3, 1, 1, name="A"), variable(3, 1, 5, name="B"), 0.5)
    scale = math.sqrt(math.expm1(1) * math.expm1(25))
    assert caught.value.ranges["A", "B"] == approx((math.expm1(-5) / scale, math.expm1(5) / scale), rel=1e-6)


@pytest.mark.parametrize(
    ("tid", "values", "correlation", "as_given"), [(2, (0, 1), -0.6, True), (3, (1, 0.6), -0.45, False)]
)
def test_an_indefinite_matrix_names_only_the_variables_at_fault(tid, values, correlation, as_given):
    variables = [variable(tid, *values, name=name) for name in "ABCDE"]
    given = {
        ("A", "B"): 0.1,
        ("B", "C"): correlation,
        ("B", "E"): correlation,
        ("C", "E"): correlation,
        ("A", "D"): 0.3,
    }
    with pytest.raises(IndefiniteCorrelation) as caught:
        JointDistribution(variables, given)
    assert (caught.value.names, caught.value.as_given) == (("B", "C", "E"), as_given)


def test_the_map_can_be_undone_with_correlations_links_and_constants():
    parts = [
        variable(5, name="A"),
        variable(0, 2.0, name="K"),
        variable(7, "A", "K", name="L"),
        variable(6, name="B"),
        variable(9, "L", 0.1, -50, name="M", form="cov"),
    ]
    joint = JointDistribution(parts, {("B", "A"): -0.5})
    u = np.random.default_rng(1).normal(size=(20, 4))
    assert joint.axes == ("A", "L", "B", "M")
    assert joint.to_u(joint.to_x(u)) == approx(u, abs=1e-8)
