import numpy as np
import pytest
from scipy import special

from rely.methods.automatic import challenge
from rely.methods.automatic.budget import Budget, OutOfCallsError
from rely.methods.automatic.correction import correct
from rely.methods.automatic.population import Population
from rely.methods.automatic.proposal import fit_proposal
from rely.methods.automatic.runs import Role, Runs
from rely.methods.automatic.stand_ins.classifier import Classifier
from rely.methods.automatic.stand_ins.warps import warps
from rely.methods.limit_state import LimitState


def test_a_batch_beyond_the_budget_never_reaches_the_model():
    seen = []
    budget = Budget(LimitState(lambda u: seen.append(len(u)) or u[:, 0], 1), 10)
    budget.part(7).g(np.zeros((7, 1)))
    with pytest.raises(OutOfCallsError):
        budget.g(np.zeros((4, 1)))
    assert (seen, budget.left) == ([7], 3)


@pytest.mark.parametrize("dimension", [1, 3, 40])
def test_the_weights_of_a_fitted_proposal_give_the_normal_tail(dimension):
    rng = np.random.default_rng(1)
    u = rng.standard_normal((2000, dimension))
    u[:, 0] = -special.ndtri(special.ndtr(-4) * rng.random(2000))
    proposal = fit_proposal(u, np.ones(2000), rng)
    drawn = proposal.draw(40_000, rng)
    assert np.mean(proposal.weights(drawn) * (drawn[:, 0] > 4)) == pytest.approx(special.ndtr(-4), rel=0.03)


def test_one_warp_straightens_a_constant_minus_a_product():
    u = np.random.default_rng(1).standard_normal((20, 3))
    values = 40 - np.exp(u.sum(axis=1))
    assert any(
        warp.kind == "log" and warp.size == pytest.approx(40, rel=1e-4) for warp in warps(u, values, 30.0)
    )


def test_every_warp_keeps_the_sign_and_the_order():
    u = np.linspace(-3, 3, 21)[:, np.newaxis]
    values = u[:, 0] ** 3
    for warp in warps(u, values, 3.0):
        mapped = warp(values)[0]
        assert (np.sign(mapped) == np.sign(values)).all()
        assert (np.diff(mapped) > 0).all()


def test_the_classifier_learns_a_circle_from_signs_and_knows_where_it_is_unsure():
    rng = np.random.default_rng(1)
    u, others = rng.uniform(-4, 4, (120, 2)), rng.uniform(-4, 4, (2000, 2))
    classifier = Classifier()
    classifier.learn(np.arange(120), u, np.hypot(*u.T) > 3)
    mean, std = classifier.predict(others)
    wrong = (mean <= 0) != (np.hypot(*others.T) > 3)
    assert wrong.mean() < 0.04
    assert (np.abs(mean / std)[wrong] < 3).all()


@pytest.mark.parametrize("dimension", [2, 10, 100])
def test_probes_meet_nearly_every_half_space_that_matters(dimension):
    rng = np.random.default_rng(1)
    count = challenge.most_probes(dimension, 500)
    u = challenge.probes(lambda u: np.full(len(u), 5.0), np.zeros((1, dimension)), 4.3, count, rng)
    normals = rng.standard_normal((2000, dimension))
    normals = np.vstack([normals / np.linalg.norm(normals, axis=1, keepdims=True), np.eye(dimension)])
    assert len(u) <= count
    assert ((u @ normals.T).max(axis=0) > 4).mean() > 0.97


@pytest.mark.parametrize(
    ("function", "jumps"), [(lambda t: 30 * (3 - t), False), (lambda t: 9 - t - 9 * (t > 3), True)]
)
def test_bisection_tells_a_jump_from_a_steep_slope(function, jumps):
    runs = Runs(Budget(LimitState(lambda u: function(u[:, 0]), 1), 20))
    runs(np.array([[0.0], [5.0]]), Role.SPREAD)
    row, found = runs.edge(1)
    assert found == jumps
    assert 3 <= runs.u[row, 0] < 3.1


def test_the_correction_repairs_a_surrogate_that_is_off_and_states_its_scatter():
    rng = np.random.default_rng(1)
    u = 3 + rng.standard_normal((20_000, 1))
    weights = np.exp(4.5 - 3 * u[:, 0]) / len(u)
    population = Population(u, weights, 3.1 - u[:, 0], np.full(len(u), 0.1))
    results = [correct(lambda u: u[:, 0] > 3, population, 0.04, 1000, rng) for _ in range(20)]
    errors = np.array([found.probability / special.ndtr(-3) - 1 for found in results])
    assert population.probability < 0.75 * special.ndtr(-3)
    assert abs(errors.mean()) < 0.03
    assert errors.std() < 1.3 * np.mean([found.cov for found in results])
