import numpy as np
import pytest
from scipy import stats

from rely.methods.search.form import form
from rely.methods.search.options import Search
from rely.methods.search.sorm import sorm
from tests.methods.search.cases import beam, codes, limit_state, noisy_beam


def second_order(function, dimension, **options):
    g = limit_state(function, dimension)
    return sorm(g, form(g), Search(), **options)


def test_the_curvatures_of_a_turned_paraboloid():
    turn = stats.ortho_group.rvs(4, random_state=1)
    curvatures = np.array([-0.1, 0.2, 0.5])

    def g(*u):
        v = turn @ np.array(u)
        return 3 - v[0] + curvatures @ v[1:] ** 2 / 2

    found = second_order(g, 4)
    assert found.curvatures[0] == pytest.approx(curvatures, abs=1e-3)
    breitung = stats.norm.sf(3) / np.sqrt(np.prod(1 + 3 * curvatures))
    assert found.figures["breitung"].pf == pytest.approx(breitung, rel=2e-3)


@pytest.mark.parametrize("point_fitting", [False, True])
def test_negating_g_gives_the_complement(point_fitting):
    plain = second_order(beam, 2, point_fitting=point_fitting)
    negated = second_order(lambda e, q: -beam(e, q), 2, point_fitting=point_fitting)
    for formula, figure in plain.figures.items():
        assert negated.figures[formula] == pytest.approx((1 - figure.pf, -figure.beta))
    assert negated.curvatures == pytest.approx(-plain.curvatures)


@pytest.mark.parametrize("scale", [1e-12, 1e12])
@pytest.mark.parametrize("point_fitting", [False, True])
def test_the_scale_of_g_leaves_the_curvature(scale, point_fitting):
    scaled = second_order(lambda e, q: scale * beam(e, q), 2, point_fitting=point_fitting)
    assert scaled.curvatures == pytest.approx(second_order(beam, 2, point_fitting=point_fitting).curvatures)


def test_point_fitting_sees_each_side():
    found = second_order(lambda a, b: 2.5 - a + np.where(b > 0, 0.2, -0.05) * b**2, 2, point_fitting=True)
    assert sorted(found.curvatures[:, 0]) == pytest.approx([-0.1, 0.4], abs=5e-3)
    breitung = stats.norm.sf(2.5) * (2**-0.5 + 0.75**-0.5) / 2
    assert found.figures["breitung"].pf == pytest.approx(breitung, rel=5e-3)


def test_point_fitting_counts_a_bend_across_the_axes_once():
    found = second_order(lambda a, *rest: 3 - a + sum(rest) ** 2 / 10, 6, point_fitting=True)
    assert found.figures["breitung"].pf == pytest.approx(stats.norm.sf(3) / 2, rel=0.01)  # κ = 1


def test_point_fitting_warns_of_a_surface_that_waves_between_its_points():
    found = second_order(lambda a, b: 2 - a + np.sin(np.pi * b / 2) ** 2, 2, point_fitting=True)
    assert "has left its paraboloid" in " ".join(d.message for d in found.diagnostics)


def test_point_fitting_sees_past_noise():
    g = limit_state(noisy_beam(), 2)
    found = sorm(g, form(g, None, Search("ZMMM")), Search(), point_fitting=True)
    assert found.headline.pf == pytest.approx(3.349e-3, rel=0.05)


def test_a_missing_fitting_point_leaves_the_form_result():
    found = second_order(lambda a, b: (a - 4) ** 2 + b**2 - 1, 2, point_fitting=True)
    assert (found.formula, found.curvatures) == ("form", None)
    assert "sorm-not-applicable" in codes(found)


def test_a_sphere_admits_no_formula_and_keeps_the_form_result():
    found = second_order(lambda a, b, c: 3 - np.sqrt((a + 1e-3) ** 2 + b**2 + c**2), 3)
    assert found.formula == "form"
    assert found.headline.beta == pytest.approx(3, abs=2e-3)
    assert any(d.code == "sorm-not-applicable" and d.severity == "warning" for d in found.diagnostics)


def test_each_formula_has_its_own_limit():
    found = second_order(lambda a, b: 3 - a - 0.14 * b**2, 2)  # 1 + 4κ < 0 < 1 + 3.28κ
    assert set(found.figures) == {"breitung", "hohenbichler"}


def test_a_surface_that_is_flat_only_at_the_point_draws_a_warning():
    assert "curved-surface" in codes(second_order(lambda a, b: 3 - a + 0.3 * b**4, 2))
    assert not codes(second_order(lambda a, b: 3 - a + 0.3 * b**2, 2)) - {"fall-back"}


def test_a_kink_has_no_curvature():
    found = second_order(lambda a, b: np.maximum(2 - a, 2 - b), 2)
    assert found.formula == "form"


def test_one_variable_has_nothing_to_correct():
    found = second_order(lambda a: 2 - a, 1)
    assert [figure.beta for figure in found.figures.values()] == pytest.approx([2, 2, 2])
