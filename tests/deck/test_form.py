import math
from statistics import NormalDist

import pytest

from tests.support import EXAMPLES, REFERENCE_PF, problem, standard_normals

phi = NormalDist().cdf
RECORDS = ["FORM", "SORM", "SORM FIT PNT", "MDP", "FORM OPTA ZMMM"]


def test_the_beam_in_thirty_calls(run):
    (form,) = run(problem("beam", "FORM")).analyses
    assert (form["status"], form["optimiser"]) == ("ok", "HLRF")
    assert (form["beta"], form["pf"]) == pytest.approx((2.69330, 3.5375e-3), rel=1e-4)
    assert form["calls"] <= 30


def test_the_three_sorm_figures_of_the_beam(run):
    curvature_fit, point_fit = run(EXAMPLES / "sorm.dat").analyses
    figures = [curvature_fit[f"pf_{formula}"] for formula in ("breitung", "hohenbichler", "tvedt")]
    assert figures == pytest.approx([3.3681e-3, 3.3503e-3, 3.3489e-3], abs=1e-7)
    assert curvature_fit["pf"] == figures[1]
    assert point_fit["pf"] == pytest.approx(3.34916e-3, rel=1e-3)


def test_the_oscillator(run):
    form, sorm = run(EXAMPLES / "oscillator.dat").analyses
    assert form["beta"] == pytest.approx(3.9553, abs=1e-4)
    assert form["calls"] <= 400
    assert sorm["pf"] == pytest.approx(4.19e-6, rel=0.03)


@pytest.mark.parametrize("name", REFERENCE_PF)
def test_a_plain_form_finds_a_point_and_warns_where_it_is_off_by_a_factor_of_three(run, name):
    (form,) = run(problem(name, "FORM")).analyses
    assert len(form["design_points"]) == 1
    assert 1 / 3 < form["pf"] / REFERENCE_PF[name] < 3 or form["status"] == "warning"


@pytest.mark.parametrize(
    "items",
    ["SPNT USE", "SPNT RND", "SPNT GRAD", "GRDM CTRD", "GSTP 0.1", "EPSC 1e-6", "EPSC 0.05", "OPTA COBY"],
)
def test_an_item_changes_the_path_and_not_the_point(run, items):
    deck = problem("beam", f"FORM\nFORM {items}").replace("P2 1.6", "P2 1.6 VAL 2")
    plain, other = run(deck).analyses
    assert other["beta"] == pytest.approx(plain["beta"], abs=2e-3)
    assert other["iterations"] != plain["iterations"]


@pytest.mark.parametrize(
    ("optimiser", "items"), [("RFLS", "MIT1 0"), ("NLPQ", "MIT1 1"), ("NLPQ", "MIT2 1"), ("HLRF", "SMU 0.49")]
)
def test_the_line_search_items_take_effect(run, optimiser, items):
    plain, other = run(problem("rp53", f"FORM OPTA {optimiser}\nFORM OPTA {optimiser} {items}")).analyses
    assert other["beta"] == pytest.approx(plain["beta"], abs=1e-3)
    assert (other["iterations"], other["optimiser"]) != (plain["iterations"], plain["optimiser"])


def test_the_items_stand_in_the_manuals_order(run):
    named = "SORM SPNT GRAD OPTA RFLS GRDM CTRD GSTP 0.02 MIT1 3 MIT2 4 EPSC 1e-4 SMU 0.1 LSF g"
    one, other = run(problem("beam", f"{named}\nSORM GRAD RFLS CTRD 0.02 3 4 1e-4 0.1 g")).analyses
    assert (one["pf"], one["calls"]) == (other["pf"], other["calls"])


@pytest.mark.parametrize("items", ["MIT1 5", "MIT2 5", "OPTA COBY SMU 0.1", "OPTA ZMMM GSTP 0.1"])
def test_an_idle_item_gets_a_note(run, items):
    assert "unused-item" in run(problem("beam", f"FORM {items}")).codes


@pytest.mark.parametrize("items", ["SMU 0.5", "GSTP 0", "GSTP 50", "EPSC 3", "MIT1 -1", "OPTA ZMMM MIT1 0"])
def test_a_senseless_item_is_refused(run, items):
    assert run(problem("beam", f"FORM {items}")).status == 2


def test_repeated_random_starts_find_both_points(run):
    found = run(problem("parabola", "FORM SPNT RND\n" * 8)).analyses
    assert {round(form["beta"], 2) for form in found} == {2.91, 3.09}


@pytest.mark.parametrize("record", RECORDS)
def test_no_failure_domain_fails_with_a_reason(run, record):
    outcome = run(f"VAR r UNIF PARA P1 2 P2 3\nVAR s UNIF PARA P1 0 P2 1\nFUNC g '=#r-#s'\n{record}")
    (analysis,) = outcome.analyses
    assert (outcome.status, analysis["status"], analysis["beta"], analysis["pf"]) == (1, "failed", None, None)
    assert "no-failure-found" in outcome.codes


def test_a_formula_without_a_value_shows_the_inputs(run):
    (form,) = run(standard_normals(1, "SQR(#u1-50)") + "FORM").analyses
    assert form["status"] == "failed"
    assert any("no value at U1 = " in diagnostic["message"] for diagnostic in form["diagnostics"])


@pytest.mark.parametrize("t", [0.01, 0.3, 0.5, 0.99])
def test_a_uniform_variable_gives_its_threshold(run, t):
    found = run(f"VAR x UNIF PARA P1 0 P2 1\nFUNC g '=#x-{t}'\n" + "\n".join(RECORDS)).analyses
    assert [analysis["pf"] for analysis in found] == pytest.approx([t] * len(RECORDS), rel=2e-3)


def test_the_far_upper_tail(run):
    (form,) = run("VAR x GUMBMAX MOME P1 0.16 P2 0.064\nFUNC g '=2.3083-#x'\nFORM").analyses
    assert form["beta"] == pytest.approx(9, abs=1e-3)


def test_skewed_correlated_variables_with_a_constant_and_an_unused_one(run):
    deck = (
        "VAR r LOGN MOME P1 3e8 P2 6e7\nVAR c NORM MOME P1 1e12 P2 0\nVAR idle NORM P1 0 P2 1\n"
        "VAR s LOGN MOME P1 1e-4 P2 4e-5\nCORR r s 0.5\nFUNC g '=#r-#c*#s'\n"
    )
    r, s = math.log(1.04), math.log(1.16)
    beta = (math.log(3) - r / 2 + s / 2) / math.sqrt(r + s - 2 * math.log(1 + 0.5 * 0.2 * 0.4))
    for analysis in run(deck + "\n".join(RECORDS)).analyses:
        assert analysis["beta"] == pytest.approx(beta, abs=2e-3)
        alpha = analysis["design_points"][0]["alpha"]
        assert "C" not in alpha
        assert alpha["IDLE"] == pytest.approx(0, abs=0.01)


def test_the_axial_bar(run):
    deck = "VAR r LOGN MOME P1 300 P2 30\nVAR f NORM P1 75000 P2 5000\nFUNC g '=#r-#f/(100*#pi)'\nSORM"
    assert run(deck).analyses[0]["pf"] == pytest.approx(0.0291982, rel=1e-3)


@pytest.mark.parametrize("record", [*RECORDS, "MVFO RELA YES"])
def test_the_same_record_twice_gives_the_same(run, record):
    one, other = run(problem("beam", f"{record}\n{record}")).analyses
    assert (one["pf"], one["calls"]) == (other["pf"], other["calls"])


def test_sorm_far_from_form_draws_a_warning(run):
    (sorm,) = run(problem("bowl", "SORM")).analyses
    assert (sorm["pf_form"], sorm["pf_breitung"]) == pytest.approx((2.326e-4, 3.635e-6), rel=1e-3)
    assert sorm["status"] == "warning"


def test_an_inapplicable_formula_is_absent_and_the_form_result_stays(run):
    (sorm,) = run(standard_normals(2, "3-#u1-0.16*#u2**2") + "SORM GRDM CTRD").analyses
    assert (sorm["status"], sorm["formula"], sorm["pf_hohenbichler"]) == ("warning", "form", None)
    assert sorm["pf"] == pytest.approx(phi(-3), rel=1e-3)
    assert sorm["pf_breitung"] == pytest.approx(phi(-3) / 0.2, rel=0.01)


def test_the_noisy_example(run):
    gradient, zmmm = run(EXAMPLES / "noisy_model.dat").analyses
    assert "noise" in [diagnostic["code"] for diagnostic in gradient["diagnostics"]]
    assert (zmmm["status"], zmmm["beta"]) == ("ok", pytest.approx(2.693, abs=0.05))
    assert zmmm["calls"] <= 250


def test_resistance_minus_gumbel_load_needs_no_fall_back(run):
    outcome = run("VAR r NORM P1 5 P2 1\nVAR s GUMBMAX MOME P1 2 P2 .3\nFUNC g '=#r-#s'\nFORM")
    assert (outcome.codes, outcome.analyses[0]["optimiser"]) == ([], "HLRF")


def test_cobyla_takes_a_tolerance_below_rounding(run):
    found = run(standard_normals(2, "3-#u1-#u2") + "FORM OPTA COBY EPSC 1e-300").analyses[0]
    assert found["beta"] == pytest.approx(3 / math.sqrt(2))


@pytest.mark.parametrize("record", ["FORM GSTP 1e-4", "MDP"])
def test_a_steep_exponential_does_not_pass_for_the_surface(run, record):
    outcome = run(standard_normals(2, "EXP(MIN(400*(2.5-#u1),700))-1") + record)
    assert outcome.analyses[0]["beta"] == pytest.approx(2.5, abs=1e-3)
