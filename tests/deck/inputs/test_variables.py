import math

import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtri

from rely.deck.records.inputs import TYPES
from tests.probability.references import PARAMETERS, REFERENCES
from tests.support import EXAMPLES

MANUAL_TYPES = (
    "UNIF 1 NORM 2 LOGN 10 EXPO 4 GAMMA 16 BETA 6 GUMBMAX 7 FRECMAX 8 WEIBMIN 9 RAY 11 STUD 12 TRAP 13 "
    "BIRN 14 CAUCHY 15 INVGAU 17 GUMBMIN 18 FRECMIN 19 WEIBMAX 20 PARETO 21 LAPL 22 LOGISTIC 23 HALFN 24 "
    "CHIS 25 FISH 26 STUDG 27 NEVILLE 28 HERM 29"
)
UNIT = "VAR y NORM P1 0 P2 1\nFUNC g '=3-#y'\nFORM"


def items(values):
    return " ".join(f"P{n} {value}" for n, value in enumerate(values, 1))


def test_every_type_and_tid_gives_its_distribution(run):
    words = MANUAL_TYPES.split()
    types = dict(zip(words[::2], map(int, words[1::2]), strict=True))
    assert {name: tid for name, (tid, _) in TYPES.items()} == types
    given = {f"T{tid}": (f"TYPE {name}", tid) for name, tid in types.items()}
    given |= {f"N{tid}": (f"TID {tid}", tid) for tid in PARAMETERS}
    lines = "".join(f"VAR {name} {kind} {items(PARAMETERS[tid])}\n" for name, (kind, tid) in given.items())
    outcome = run(f"{lines}VAR k TID 0 P1 7\n{UNIT}")
    medians = outcome.analyses[0]["design_points"][0]["x"]
    assert medians["K"] == 7
    for name, (_, tid) in given.items():
        if tid in REFERENCES:
            assert REFERENCES[tid][1].cdf(medians[name]) == approx(0.5, abs=1e-4), name


def test_the_report_shows_moments_parameters_text_and_density(run):
    outcome = run(f"VAR x GAMMA P1 9 P2 2 CHAV 7 TXT 'Snow load'\n{UNIT}")
    summary = outcome.document["variables"][0]
    assert (summary["mean"], summary["std"]) == approx((4.5, 1.5))
    assert summary["parameters"] == {"k": 9, "lambda": 2, "tau": 0}
    assert (summary["text"], summary["characteristic"]) == ("Snow load", 7)
    assert summary["density"]["pdf"] == approx(stats.gamma(9, 0, 0.5).pdf(summary["density"]["x"]), rel=1e-3)


def test_cov_gives_the_scatter_of_a_negative_mean_too(run):
    outcome = run("VAR x NORM P1 -50 COV 0.1\nFUNC g '=#x+65'\nFORM")
    assert outcome.document["variables"][0]["std"] == approx(5)
    assert outcome.analyses[0]["beta"] == approx(3, abs=1e-4)


def test_xmin_and_xmax_truncate_for_searches_and_samplers(run):
    outcome = run("VAR x GUMBMAX P1 10 P2 0.5 XMIN 9 XMAX 17\nFUNC g '=16-#x'\nFORM\nMC NSPL 1e5")
    low, limit, high = stats.gumbel_r(10, 2).cdf([9, 16, 17])
    form, sampled = outcome.analyses
    assert form["pf"] == approx((high - limit) / (high - low), rel=2e-3)
    assert sampled["pf"] == approx((high - limit) / (high - low), rel=4 * sampled["cov"])


@pytest.mark.parametrize(
    "constant", ["TID 0 P1 2", "NORM P1 2 P2 0", "GUMBMAX MOME P1 2 P2 0", "LOGN P1 2 COV 0"]
)
def test_constants_have_no_axis_and_unused_variables_change_nothing(run, constant):
    outcome = run(f"VAR k {constant}\nVAR idle GAMMA P1 2 P2 1\nVAR x NORM P1 0 P2 1\nFUNC g '=#k-#x'\nFORM")
    [point] = outcome.analyses[0]["design_points"]
    assert point["beta"] == approx(2, abs=1e-4)
    assert point["alpha"] == approx({"IDLE": 0, "X": 1}, abs=1e-6)
    assert point["x"]["K"] == 2
    assert list(point["partial_factors"]) == []


def test_surplus_parameters_do_not_truncate(run):
    outcome = run("VAR x NORM P1 0 P2 1 P3 0 P4 1\nFUNC g '=3-#x'\nFORM")
    assert "surplus-parameter" in outcome.codes
    assert outcome.analyses[0]["beta"] == approx(3, abs=1e-4)


def test_umax_holds_the_value_and_warns_where_it_binds(run):
    outcome = run("VAR a NORM P1 0 P2 1 UMAX 1\nVAR b NORM P1 0 P2 1\nFUNC g '=4-#a-#b'\nFORM\nMC NSPL 1000")
    form = outcome.analyses[0]
    assert "bound-binds" in [message["code"] for message in form["diagnostics"]]
    assert form["beta"] == approx(math.sqrt(10), abs=0.02)
    assert form["design_points"][0]["x"]["A"] <= 1


def test_bounds_of_u_reach_the_samplers_and_are_silent_where_they_do_not_bind(run):
    outcome = run(
        "VAR a NORM P1 0 P2 1 UMIN -1 UMAX 8\nFUNC g '=#a+1.001'\nFUNC h '=2-#a'\nMC NSPL 1000\nFORM LSF h"
    )
    assert outcome.analyses[0]["pf"] is None
    assert outcome.analyses[-1]["status"] == "ok"


def test_partial_factors_relate_the_design_values_to_chav_or_the_mean(run):
    deck = "VAR r NORM P1 30 P2 4 CHAV 24\nVAR s NORM P1 -10 P2 3\nFUNC g '=#r+#s'\nFORM"
    [point] = run(deck).analyses[0]["design_points"]
    assert point["partial_factors"] == approx({"R": 24 / 17.2, "S": 17.2 / 10}, rel=1e-4)
    assert point["importance"] == approx({"R": 0.64, "S": 0.36}, abs=1e-4)
    assert point["sensitivities"]["mean"] == approx({"R": 0.2, "S": 0.2}, rel=1e-4)
    assert point["sensitivities"]["std"] == approx({"R": -0.64, "S": -0.48}, rel=1e-4)
    assert point["sensitivities"]["correlation"]["R"]["S"] == approx(-20 * 12 / 125, rel=1e-4)


@pytest.mark.parametrize("start", ["VAL -2\nCTRL SVAL U", "VAL 6\nCTRL SVAL X"])
def test_val_starts_the_search_in_either_space(run, start):
    outcome = run(f"VAR x NORM P1 10 P2 2 {start}\nFUNC g '=(#x-5)*(14.8-#x)'\nFORM SPNT USE")
    assert outcome.analyses[0]["design_points"][0]["x"]["X"] == approx(5, abs=0.01)


@pytest.mark.parametrize(
    ("records", "code", "blamed"),
    [
        ("VAR x NORM P1 1 P2 -2", "bad-parameter", "-2"),
        ("VAR x LOGN MOME P1 -1 P2 2", "bad-parameter", "-1"),
        ("VAR x NORM P1 -3 COV 0.1 P2 1", "conflicting-items", "0.1"),
        ("VAR x NORM COV 0.1", "bad-parameter", "0.1"),
        ("VAR x CAUCHY MOME P1 1 P2 2", "no-moment-form", "MOME"),
        ("VAR x NORM TID 7 P1 1 P2 2", "conflicting-items", "7"),
        ("VAR x P1 1 P2 2", "missing-item", "VAR"),
        ("VAR x NORM P1 1 P2 2 XMIN 5 XMAX 4", "bad-range", "5"),
        ("VAR x UNIF P1 1 P2 2 XMIN 5", "bad-range", "5"),
        ("VAR x NORM P1 1 P2 0 XMIN 5", "bad-range", "5"),
        ("VAR x NORM P1 1 P2 2 UMIN 5 UMAX 4", "bad-range", "5"),
        ("VAR x LOGN P1 45e6 P2 4.5e6", "bad-parameter", "VAR"),
        ("CTRL SVAL X\nVAR x LOGN P1 1 P2 0.1 VAL -1", "bad-start", "-1"),
        ("DVAR y VAL 1", "duplicate", "y"),
    ],
)
def test_a_fault_is_an_error_at_its_item(fault_of, records, code, blamed):
    assert fault_of(f"{records}\n{UNIT}") == (code, blamed)


@pytest.mark.parametrize(
    ("record", "code"),
    [
        ("VAR x LOGN P1 300 P2 30", "moments-as-parameters"),
        ("VAR x NORM P1 300", "no-scatter"),
        ("VAR x NORM P1 300 P2 30 VAL 300", "far-start"),
        ("VAR x HERM P1 0 P2 1 P3 0 P4 6", "approximate-shape"),
        ("VAR x TID 0 P1 3 CHAV 2", "unused-item"),
        ("VAR x NORM P1 0 P2 1 COL 2", "unused-item"),
        ("VAR x NORM P1 0 P2 1 NCMP 2", "unused-item"),
    ],
)
def test_a_likely_slip_is_pointed_out(run, record, code):
    outcome = run(f"{record}\n{UNIT.replace('FORM', 'FORM SPNT NO')}")
    assert outcome.status == 0
    assert code in outcome.codes


def test_the_example_of_distributions_matches_sampling_in_scipy(run):
    """Conditional on all else the snow's tail is known, so few samples give the reference to 1 %."""
    count, delta = 200_000, math.sqrt(math.log1p(0.07**2))
    levels = stats.qmc.LatinHypercube(4, rng=1).random(count).T
    strength = stats.lognorm(delta, 0, 265 / math.sqrt(1 + 0.07**2)).ppf(levels[0])
    area = stats.truncnorm(-1.75, math.inf, 1200, 40).ppf(levels[1])
    factor = stats.t(11, 1.05, 0.04 * math.sqrt(13 / 12)).ppf(levels[2])
    pf = stats.gumbel_r(60, 18).sf(factor * strength * area / 1000 - 100 - 10 * ndtri(levels[3])).mean()
    sampled = run(EXAMPLES / "distributions.dat").analyses[1]
    assert sampled["pf"] == approx(pf, rel=4 * sampled["cov"])
