import math

import pytest

from tests.support import problem, standard_normals

LINEAR = "VAR r NORM P1 10 P2 2 VAL 1\nVAR s NORM P1 2 P2 0.5\nCORR r s 0.4\nFUNC g '=#r-2*#s'\n"


def test_without_rela_there_are_sensitivities_and_no_probability(run):
    (mvfo,) = run(LINEAR + "MVFO").analyses
    assert (mvfo["status"], mvfo["pf"], mvfo["beta"], mvfo["calls"]) == ("ok", None, None, 3)
    assert mvfo["gradient"]["x"] == pytest.approx({"R": 1, "S": -2})
    assert mvfo["at"]["g"] == pytest.approx(6)


@pytest.mark.parametrize("items", ["", "SPNT USE", "SPNT RND", "SPNT GRAD", "GRDM CTRD GSTP 0.5"])
def test_a_linear_normal_problem_gives_cornells_index_from_any_point(run, items):
    (mvfo,) = run(f"{LINEAR}MVFO RELA YES {items}").analyses
    assert (mvfo["status"], mvfo["beta"]) == ("ok", pytest.approx(6 / math.sqrt(4 + 1 - 2 * 0.4 * 2)))


def test_a_crude_estimate_draws_a_warning_and_the_stored_point_mends_it(run):
    crude, form, good = run(problem("beam", "MVFO RELA YES\nFORM\nMVFO CDB RELA YES")).analyses
    verdicts = [
        d["severity"] for a in (crude, good) for d in a["diagnostics"] if d["code"] == "linear-estimate"
    ]
    assert verdicts == ["warning", "note"]
    assert good["beta"] == pytest.approx(form["beta"], abs=1e-4)


def test_a_flat_start_fails_plainly(run):
    outcome = run(standard_normals(2, "3-#u1*#u2") + "MVFO RELA YES")
    assert (outcome.status, outcome.analyses[0]["pf"]) == (1, None)
    assert "zero-gradient" in outcome.codes


def test_the_origin_on_the_surface(run):
    assert run(standard_normals(2, "#u1") + "MVFO RELA YES").analyses[0]["pf"] == 0.5
