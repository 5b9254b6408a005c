from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from rely.probability.joint import JointDistribution
from rely.probability.sensitivities import importance_vector, sensitivities
from tests.probability.references import by_moments, variable


def design_point(joint, g):
    """Plain Hasofer-Lind steps, to many digits."""
    u, steps = np.zeros(joint.dimension), 1e-5 * np.eye(joint.dimension)
    for _ in range(100):
        values = g(**dict(zip(joint.names, joint.to_x(np.vstack([u, u + steps, u - steps])).T, strict=True)))
        gradient = (values[1 : len(u) + 1] - values[len(u) + 1 :]) / 2e-5
        alpha = -gradient / np.linalg.norm(gradient)
        beta = alpha @ u + values[0] / np.linalg.norm(gradient)
        if np.abs(beta * alpha - u).max() < 1e-7:
            return beta, alpha
        u = beta * alpha
    raise AssertionError("no convergence")


def margin(R, S, T):
    return R - S - T


def moved(parts, name, position, step):
    def move(part):
        return replace(
            part, values=tuple(v + step if i == position else v for i, v in enumerate(part.values))
        )

    return [move(part) if part.name == name else part for part in parts]


SKEWED = by_moments(3, 30, 4, name="R"), by_moments(7, 8, 2, name="S"), by_moments(5, 6, 2, name="T")
CASES = {
    "independent": (SKEWED, {}, False),
    "correlated": (SKEWED, {("R", "S"): 0.4, ("T", "S"): 0.6}, False),
    "origin fails": ((by_moments(9, 12, 2, 1, name="R"), *SKEWED[1:]), {("R", "T"): -0.3}, False),
    "hermite": (SKEWED, {("R", "S"): 0.4}, True),
    "bounded": (
        (by_moments(2, 30, 5, name="R", x_range=(8, 36)), by_moments(6, 8, 2, 0, 20, name="S"), SKEWED[2]),
        {("R", "S"): 0.3},
        False,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_sensitivities_match_new_searches_on_changed_models(case):
    parts, correlations, hermite = CASES[case]

    def slope(changed):
        up, down = (
            design_point(JointDistribution(*changed(s), hermite=hermite), margin)[0] for s in (1e-3, -1e-3)
        )
        return approx((up - down) / 2e-3, rel=1e-4, abs=1e-6)

    joint = JointDistribution(parts, correlations, hermite=hermite)
    absent = [] if ("R", "T") in correlations else [("R", "T")]
    found = sensitivities(joint, *design_point(joint, margin), absent)
    for name in "RST":
        assert found.mean[name] == slope(lambda s, name=name: (moved(parts, name, 0, s), correlations))
        assert found.std[name] == slope(lambda s, name=name: (moved(parts, name, 1, s), correlations))
    for pair in (*correlations, *absent):
        assert found.correlation[pair] == slope(
            lambda s, p=pair: (parts, correlations | {p: correlations.get(p, 0) + s})
        )


def test_linked_normal_variables_have_the_closed_form():
    joint = JointDistribution([variable(2, 38, 3, name="M"), variable(2, "M", 4)])
    found = sensitivities(joint, 3.0, np.array([-0.6, -0.8]))
    assert found.mean == approx({"M": 1 / 5, "X": 1 / 5})
    assert found.std == approx({"M": -15 * 3 / 125, "X": -15 * 4 / 125})


def test_a_family_without_moment_form_is_shifted_and_stretched():
    def beta(m, sigma):
        return design_point(JointDistribution([variable(27, m, sigma, 6)]), lambda X: X)[0]

    found = sensitivities(JointDistribution([variable(27, 10, 2, 6)]), beta(10, 2), np.array([-1.0]))
    assert found.mean["X"] == approx((beta(10.001, 2) - beta(9.999, 2)) / 2e-3, rel=1e-5)
    assert found.std["X"] == approx((beta(10, 2.001) - beta(10, 1.999)) / 2e-3 / 1.5**0.5, rel=1e-5)


def test_no_sensitivity_is_given_to_a_moment_that_does_not_exist():
    joint = JointDistribution(
        [variable(15, name="C"), variable(12, 2, name="T"), variable(21, 1.5, 1, name="P")]
    )
    found = sensitivities(joint, 1.0, np.ones(3) / 3**0.5)
    assert (list(found.mean), list(found.std)) == (["T"], [])


def test_importance_does_not_depend_on_the_order_of_correlated_variables():
    parts, correlations, _ = CASES["correlated"]
    joints = [JointDistribution(order, correlations) for order in (parts, parts[::-1])]
    first, second = (importance_vector(joint, *design_point(joint, margin)) for joint in joints)
    assert first == approx(second, abs=1e-6)


def test_a_correlated_variable_that_the_limit_state_ignores_has_no_importance():
    parts = variable(2, 0, 1, name="T"), variable(2, 30, 4, name="R"), variable(2, 10, 3, name="S")
    joint = JointDistribution(parts, {("T", "R"): 0.7, ("R", "S"): 0.5})
    gamma = importance_vector(joint, *design_point(joint, lambda R, S, T: R - S))
    assert gamma == approx({"T": 0, "R": -0.8, "S": 0.6}, abs=1e-8)
