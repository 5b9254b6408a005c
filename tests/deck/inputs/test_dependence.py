import math

import pytest
from pytest import approx
from scipy import integrate, stats
from scipy.special import ndtr

from rely.deck.options import Options
from rely.deck.planning.planner import plan_deck
from tests.support import EXAMPLES

PAIR = "VAR a NORM P1 10 P2 2\nVAR b NORM P1 1 P2 1\n"
SOLVE = "\nFUNC g '=#a-#b'\nFORM"


def test_correlated_lognormals_have_the_exact_beta_and_hermite_comes_near(run):
    nataf, hermite = run(EXAMPLES / "correlation.dat").analyses
    first, second, shared = math.log1p(0.15**2), math.log1p(0.3**2), math.log1p(0.5 * 0.15 * 0.3)
    beta = (math.log(2) - first / 2 + second / 2) / math.sqrt(first + second - 2 * shared)
    assert nataf["beta"] == approx(beta, abs=1e-4)
    assert nataf["design_points"][0]["importance"]["R"] == approx(first / (first + second), abs=1e-4)
    assert 1e-4 < abs(hermite["beta"] - beta) < 0.02


def test_hermite_leaves_normal_variables_as_they_are(run):
    assert run(f"CTRL TRAN HRMT\n{PAIR}CORR a b 0.5{SOLVE}").analyses[0]["beta"] == approx(
        9 / 3**0.5, abs=1e-4
    )


def test_a_design_variable_and_a_random_one_give_means(run):
    outcome = run(EXAMPLES / "linked_parameters.dat")
    summary = outcome.document["variables"][2]
    assert outcome.analyses[0]["beta"] == approx(3, abs=1e-4)
    assert "TARGET" not in outcome.analyses[0]["design_points"][0]["u"]
    assert (summary["mean"], summary["std"]) == approx((38, 5))
    assert summary["density"]["pdf"] == approx(stats.norm(38, 5).pdf(summary["density"]["x"]), abs=2e-4)


def test_design_variables_give_all_four_parameters_wherever_they_are_defined(run):
    values = "".join(f"DVAR {name} VAL {value}\n" for name, value in zip("pqrs", (2, 5, 1, 4), strict=True))
    outcome = run(f"VAR x BETA V1 p V2 q V3 r V4 s\n{values}FUNC g '=3.5-#x'\nFORM")
    assert outcome.analyses[0]["pf"] == approx(stats.beta(2, 5, 1, 3).sf(3.5), rel=3e-3)


@pytest.mark.parametrize("tran", ["ROSE", "NATF"])
def test_a_link_by_moments_matches_the_integral_over_the_linked_value(run, tran):
    deck = (
        f"CTRL TRAN {tran}\nVAR s UNIF P1 1 P2 4\nVAR x GUMBMAX MOME P1 10 V2 s\nFUNC g '=18-#x'\nMC NSPL 1e5"
    )

    def tail(std):
        scale = std * math.sqrt(6) / math.pi
        return stats.gumbel_r.sf(18, 10 - 0.5772156649 * scale, scale) / 3

    [sampled] = run(deck).analyses
    assert sampled["pf"] == approx(integrate.quad(tail, 1, 4)[0], rel=4 * sampled["cov"])


def test_links_run_in_chains_from_correlated_variables(run):
    chain = "VAR c NORM V1 a P2 1\nVAR d TID 0 V1 c\nVAR e NORM V1 d P2 2"
    deck = f"{PAIR}CORR a b 0.5\n{chain}\nFUNC g '=#e-#b'\nFORM"
    assert run(deck).analyses[0]["pf"] == approx(ndtr(-9 / 8**0.5), rel=1e-3)


def test_a_later_block_may_link_an_old_variable_to_a_new_one(run):
    outcome = run(f"PROG RELY\n{PAIR}{SOLVE}\nEND\nVAR m NORM P1 10 P2 2\nVAR a NORM V1 m P2 2\nFORM\nEND\n")
    assert [analysis["beta"] for analysis in outcome.analyses] == approx([9 / 5**0.5, 3], abs=1e-4)


def test_start_values_in_x_pass_through_correlations_and_links(tmp_path):
    deck = tmp_path / "deck.dat"
    deck.write_text(
        "PROG RELY\nCTRL SVAL X\nVAR a LOGN P1 10 P2 0.3 VAL 7\nVAR b GAMMA P1 2 P2 1 VAL 5\n"
        f"VAR c NORM P1 4 P2 1\nVAR d NORM V1 a V2 b VAL 1\nCORR a b 0.5\nCORR a c 0.3{SOLVE}\nEND\n"
    )
    inputs = plan_deck(deck, Options()).steps[0].problem.inputs
    assert inputs.joint.to_x(inputs.start[None])[0] == approx([7, 5, 4, 1])


def test_a_link_that_may_turn_inadmissible_is_announced_and_its_runs_fail(run):
    outcome = run(f"{PAIR}VAR c NORM P1 0 V2 b\nFUNC g '=#a-#c'\nMC NSPL 1000")
    assert {"inadmissible-link", "failed-runs"} <= set(outcome.codes)


def test_a_correlation_with_a_constant_draws_a_note(run):
    outcome = run(f"{PAIR}VAR k TID 0 P1 1\nCORR a k 0.5{SOLVE}")
    assert outcome.codes == ["no-effect"]


def test_an_unattainable_correlation_is_refused_with_its_range(run):
    outcome = run(f"VAR a LOGN PARA P1 1 P2 1\nVAR b LOGN PARA P1 1 P2 5\nCORR a b 0.5{SOLVE}")
    assert (outcome.status, outcome.codes) == (2, ["unattainable-correlation"])
    assert "to 0.000419" in outcome.document["diagnostics"][0]["message"]


@pytest.mark.parametrize(
    ("kind", "value", "stage"), [("NORM", -0.6, "as given"), ("LOGN", -0.45, "after the Nataf")]
)
def test_an_indefinite_matrix_is_refused_with_its_stage_and_variables(run, kind, value, stage):
    variables = "".join(f"VAR {name} {kind} P1 1 P2 0.6\n" for name in "abcd")
    outcome = run(f"{variables}CORR a b {value}\nCORR a d {value}\nCORR b d {value}\nCORR a c 0.1{SOLVE}")
    assert outcome.status == 2
    assert f"A, B, D is not positive definite {stage}" in outcome.document["diagnostics"][0]["message"]


@pytest.mark.parametrize(
    ("records", "code", "blamed"),
    [
        ("VAR c NORM V1 e P2 1", "unknown-variable", "e"),
        ("VAR c NORM V1 c P2 1", "circular-link", "c"),
        ("VAR c NORM V1 d P2 1\nVAR d NORM P1 0 P2 1", "forward-link", "d"),
        ("VAR c NORM V1 a P2 1\nEND\nVAR a NORM V1 c P2 1", "circular-link", "VAR"),
        ("VAR c NORM P1 1 V1 a P2 1", "conflicting-items", "a"),
        ("VAR c NORM V1 a P2 -1", "bad-parameter", "-1"),
        ("DVAR k VAL -1\nVAR c NORM P1 1 V2 k", "bad-parameter", "k"),
        ("VAR c TID 0 V1 a XMIN 3", "bad-range", "3"),
        ("CORR a e 0.5", "unknown-variable", "e"),
        ("CORR a a 0.5", "bad-correlation", "a"),
        ("CORR a b 1", "not-positive-definite", "1"),
        ("CTRL TRAN ROSE\nCORR a b 0.5", "undefined-dependence", "CORR"),
        ("VAR c NORM V1 a P2 1\nCORR b c 0.5", "undefined-dependence", "c"),
        ("VAR c CAUCHY P1 0 P2 1\nCORR b c 0.5", "undefined-dependence", "c"),
        ("CTRL TRAN HRMT\nVAR c NORM V1 a P2 1", "undefined-dependence", "a"),
        ("CTRL TRAN HRMT\nVAR c STUD P1 4", "undefined-dependence", "VAR"),
    ],
)
def test_a_combination_without_meaning_is_an_error_at_its_item(fault_of, records, code, blamed):
    assert fault_of(PAIR + records + SOLVE) == (code, blamed)
