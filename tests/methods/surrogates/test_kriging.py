import json

import numpy as np
import pytest

from rely.diagnostics import AnalysisError
from rely.methods.surrogates.covariance import Basis
from rely.methods.surrogates.kriging import Kriging, fit
from rely.methods.surrogates.likelihood import Posterior


def wavy(x):
    return np.sin(2 * x[:, 0]) + 0.3 * x[:, 1] ** 2 + x[:, 0] * x[:, 1]


def design(count, dimension=2, seed=0):
    return np.random.default_rng(seed).uniform(-2, 2, (count, dimension))


@pytest.fixture(scope="module")
def model():
    return fit(design(50), wavy(design(50)))


def test_it_interpolates(model):
    mean, std = model.predict(model.points)
    assert mean == pytest.approx(model.values, abs=1e-3)
    assert std.max() < 1e-2


def test_its_standard_deviation_covers_its_error(model):
    x = design(2000, seed=1)
    mean, std = model.predict(x)
    assert np.sqrt(np.mean((mean - wavy(x)) ** 2)) < 0.03
    assert np.mean(np.abs(mean - wavy(x)) < 2 * std) > 0.9
    assert model(x) == pytest.approx(mean)


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_units_do_not_matter(model, scale):
    units = np.array([1e-4, 1e8])
    scaled = fit(model.points * units + 5 * units, scale * model.values)
    x = design(50, seed=2)
    assert scaled(x * units + 5 * units) / scale == pytest.approx(model(x), abs=0.01)


def test_it_finds_noise_and_smooths_it():
    x = design(150)
    noisy = fit(x, wavy(x) + 0.1 * np.random.default_rng(3).standard_normal(150))
    assert noisy.noise == pytest.approx(0.1, rel=0.25)
    assert np.std(noisy(x) - wavy(x)) < 0.06


def test_a_plane_in_many_variables_needs_few_more_points_than_variables():
    slopes = np.linspace(-1, 2, 40)
    plane = fit(design(55, 40), design(55, 40) @ slopes)
    assert plane(design(20, 40, seed=1)) == pytest.approx(design(20, 40, seed=1) @ slopes, abs=0.02)


def test_leaving_one_out_equals_a_model_without_that_point(model):
    mean, std = model.leave_one_out()
    others = Kriging(model.points[1:], model.values[1:], model.theta)
    expected_mean, expected_std = others.predict(model.points[:1])
    assert mean[0] == pytest.approx(expected_mean[0], abs=0.1 * std[0])
    assert std[0] == pytest.approx(expected_std[0], rel=0.1)


def test_the_gradient_of_the_posterior_matches_differences():
    x = design(25, 4)
    posterior = Posterior(Basis(x, 1), x, wavy(x))
    theta = np.random.default_rng(4).normal(-1, 0.5, 14)
    differences = [(posterior(theta + h)[0] - posterior(theta - h)[0]) / 2e-5 for h in 1e-5 * np.eye(14)]
    assert posterior(theta)[1] == pytest.approx(differences, abs=1e-5)


def test_it_survives_json(model):
    copy = Kriging.from_data(json.loads(json.dumps(model.to_data())))
    assert np.array_equal(copy.predict(design(9, seed=5)), model.predict(design(9, seed=5)))


def test_a_newer_format_is_refused(model):
    with pytest.raises(AnalysisError, match="format 2"):
        Kriging.from_data({**model.to_data(), "format": 2})


def test_repeated_points_and_constant_columns_and_values_do_no_harm():
    x = np.column_stack([np.tile(design(10)[:, 0], 2), np.full(20, 7.0)])
    assert fit(x, x[:, 0] ** 2)(x) == pytest.approx(x[:, 0] ** 2, abs=1e-3)
    assert fit(x, np.full(20, 3.0))(x + 1) == pytest.approx(3.0)


def test_values_that_are_not_finite_are_refused():
    with pytest.raises(AnalysisError, match="finite"):
        fit(design(3), np.array([1.0, np.nan, 2.0]))
