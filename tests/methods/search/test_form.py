import numpy as np
import pytest
from scipy import optimize

from rely.diagnostics import AnalysisError
from rely.methods.search.form import form
from rely.methods.search.options import Search
from tests.methods.search.cases import BEAM_BETA, beam, codes, limit_state, noisy_beam

OPTIMISERS = ["HLRF", "RFLS", "NLPQ", "COBY", "ZMMM"]


@pytest.mark.parametrize("optimiser", OPTIMISERS)
@pytest.mark.parametrize("sign", [1, -1])
def test_each_optimiser_reaches_the_point_by_itself_and_beta_is_signed(optimiser, sign):
    found = form(limit_state(lambda e, q: sign * beam(e, q), 2), None, Search(optimiser))
    assert found.optimiser == optimiser
    assert found.beta == pytest.approx(sign * BEAM_BETA, abs=1e-3)
    assert found.u == pytest.approx(found.beta * found.alpha)
    assert found.u == pytest.approx([-1.48, 2.25], abs=0.02)


@pytest.mark.parametrize("optimiser", OPTIMISERS)
def test_the_scale_of_g_changes_neither_beta_nor_the_effort(optimiser):
    states = [limit_state(lambda e, q, s=s: s * beam(e, q), 2) for s in (1, 1e-12, 1e12)]
    betas = [form(g, None, Search(optimiser)).beta for g in states]
    assert betas == pytest.approx([betas[0]] * 3, abs=1e-5)
    assert max(g.function.calls for g in states) <= 1.2 * min(g.function.calls for g in states)


@pytest.mark.parametrize("optimiser", OPTIMISERS)
def test_the_origin_on_the_surface_gives_one_half(optimiser):
    found = form(limit_state(lambda a, b: a, 2), None, Search(optimiser))
    assert found.pf == pytest.approx(0.5, abs=1e-4)
    assert found.alpha == pytest.approx([-1, 0], abs=1e-6)


@pytest.mark.parametrize("optimiser", OPTIMISERS)
def test_a_zero_gradient_at_the_origin_is_left_behind(optimiser):
    found = form(limit_state(lambda a, b: 3 - a * b, 2), None, Search(optimiser))
    assert found.beta == pytest.approx(np.sqrt(6), abs=2e-3)
    assert found.incomplete


@pytest.mark.parametrize("optimiser", OPTIMISERS)
def test_no_failure_domain_gives_no_beta(optimiser):
    with pytest.raises(AnalysisError, match="no design point"):
        form(limit_state(lambda a, b: 1.1 + np.tanh(a - b), 2), None, Search(optimiser, first_limit=10))


@pytest.mark.parametrize("optimiser", OPTIMISERS)
def test_a_step_out_of_the_domain_is_shortened(optimiser):
    found = form(limit_state(lambda a, b: np.log(3 - a) + 1 + 0 * b, 2), None, Search(optimiser))
    assert found.beta == pytest.approx(3 - np.exp(-1), abs=2e-3)


def test_a_minimum_of_g_above_zero_is_no_design_point():
    with pytest.raises(AnalysisError):
        form(limit_state(lambda a, b: 0.01 + (a - 2) ** 2 + b**2, 2))


def test_an_optimiser_at_its_limit_hands_over_and_says_so():
    found = form(limit_state(beam, 2), None, Search("RFLS", first_limit=0, second_limit=0))
    assert found.beta == pytest.approx(BEAM_BETA, abs=1e-4)
    assert "fall-back" in codes(found)


def test_a_saddle_point_is_left():
    found = form(limit_state(lambda a, b: 5 - b - 0.5 * a**2, 2), None, Search(central=True))
    assert found.beta == pytest.approx(3, abs=1e-3)
    assert "several-design-points" in codes(found)


def test_a_kink_gives_its_corner_and_a_warning():
    found = form(limit_state(lambda a, b: np.maximum(2 - a, 10 * (1.5 - b)), 2))
    assert found.u == pytest.approx([2, 1.5], abs=2e-3)
    assert "kink" in codes(found)


def test_a_pass_or_fail_formula_is_searched_along_rays():
    found = form(limit_state(lambda a, b: np.where(0.6 * a + 0.8 * b < 3, 1.0, -1.0), 2))
    assert found.beta == pytest.approx(3, abs=2e-3)
    assert not found.smooth


@pytest.mark.parametrize("seed", range(4))
def test_random_curved_surfaces_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    weights, spreads = rng.uniform(0.5, 2, 6), rng.uniform(0.05, 0.5, 6)

    def g(*u):
        x = np.exp(spreads * np.array(u).T) * weights
        return 3 * x[..., :3].sum(axis=-1) / weights[:3].sum() - x[..., 3:].prod(axis=-1) / weights[3:].prod()

    constraint = {"type": "eq", "fun": lambda u: g(*u)}
    exact = optimize.minimize(lambda u: u @ u, np.zeros(6), method="SLSQP", constraints=constraint, tol=1e-10)
    assert form(limit_state(g, 6)).beta == pytest.approx(np.sqrt(exact.fun), abs=1e-3)


@pytest.mark.parametrize("whole", [True, False])
def test_rounded_output_widens_the_step_and_names_the_variable(whole):
    def g(load, strength):
        stress, margin = 240 + 15 * load, 300 + 20 * strength
        return np.round(margin - stress) if whole else margin - np.round(stress)

    found = form(limit_state(g, 2, axes=("LOAD", "STRENGTH"), cheap=False))
    assert found.beta == pytest.approx(60 / 25, abs=0.05)
    assert any(d.code == "coarse-output" and "LOAD" in d.message for d in found.diagnostics)


@pytest.mark.parametrize("phase", range(3))
def test_a_gradient_search_in_noise_points_to_zmmm(phase):
    found = form(limit_state(noisy_beam(phase), 2))
    assert any(d.severity == "warning" and "ZMMM" in d.hint for d in found.diagnostics)


@pytest.mark.parametrize("seed", range(3))
def test_zmmm_averages_noise_out(seed):
    g = limit_state(noisy_beam(seed), 2, cheap=False)
    found = form(g, None, Search("ZMMM"), rng=np.random.default_rng(seed))
    assert found.optimiser == "ZMMM"
    assert found.beta == pytest.approx(2.693, abs=0.05)
    assert g.function.calls <= 250


def test_zmmm_copes_with_ten_noisy_variables():
    noise = np.random.default_rng(1)
    g = limit_state(lambda *u: 4 - sum(u) / np.sqrt(10) + 0.05 * noise.standard_normal(len(u[0])), 10)
    found = form(g, None, Search("ZMMM"))
    assert (found.optimiser, found.beta) == ("ZMMM", pytest.approx(4, abs=0.05))


def test_the_calls_for_a_thousand_variables_grow_linearly():
    g = limit_state(lambda *u: 1030 - np.exp(0.2 * np.array(u)).sum(axis=0), 1000)
    assert form(g).beta == pytest.approx(np.sqrt(1000) * np.log(1.03) / 0.2, abs=1e-3)
    assert g.function.calls < 12_000


@pytest.mark.parametrize("cheap", [True, False])
@pytest.mark.parametrize(
    ("function", "code"),
    [
        (lambda a, b: 2.5 - a + 1.5 * b**4, "curved-surface"),  # Pf is 0.46 of FORM's
        (lambda a, b: (a - 2) * (a - 2.2), "thin-domain"),  # 0.39
    ],
)
def test_a_surface_that_is_flat_only_at_the_point_draws_a_warning(function, code, cheap):
    assert code in codes(form(limit_state(function, 2, cheap=cheap)))


def test_zmmm_warns_of_a_surface_that_leaves_its_plane_farther_out():
    g = limit_state(lambda a, b: 2.5 - a + 1.5 * b**4, 2)
    assert "curved-surface" in codes(form(g, None, Search("ZMMM")))
