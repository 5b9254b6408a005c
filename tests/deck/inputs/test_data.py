import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtr, ndtri

from tests.support import EXAMPLES

SCORES = ndtri((np.arange(40) + 0.5) / 40)
SOLVE = "\nFUNC g '=#x-20'\nFORM"


@pytest.fixture(autouse=True)
def _files(tmp_path):
    strengths = np.round(30 * np.exp(0.1 * SCORES), 2)
    rows = [f"{i},{a},{b:.3f},5" for i, (a, b) in enumerate(zip(strengths, np.roll(SCORES, 13), strict=True))]
    (tmp_path / "t.csv").write_text("\n".join(["no,fc,z,same", *rows]))
    (tmp_path / "humps.csv").write_text("\n".join(f"{v:.2f}" for v in (*SCORES + 25, *SCORES + 40)))
    (tmp_path / "short.csv").write_text("a;b\n21;4\n22;5\n24;7\n25;\n")


def cubes():
    lines = (EXAMPLES / "data" / "cubes.csv").read_text(encoding="utf-8-sig").splitlines()[2:]
    return np.array([float(line.split(";")[1].replace(",", ".")) for line in lines])


def test_the_example_of_fits_matches_scipy_and_the_count_of_its_data(run):
    outcome = run(EXAMPLES / "fitted_data.dat")
    strength, snow = outcome.document["problems"][0]["variables"]
    delta, _, xi = stats.lognorm.fit(cubes(), floc=0)
    assert strength["parameters"] == approx({"xi": xi, "delta": delta, "tau": 0})
    assert strength["fit"]["anderson_darling"] == approx(
        stats.goodness_of_fit(
            stats.norm, np.log(cubes()), known_params={"loc": np.log(xi), "scale": delta}, n_mc_samples=1
        ).statistic
    )
    loads = np.loadtxt(EXAMPLES / "data" / "snow.csv", delimiter=",", skiprows=2)[:, 1]
    criteria = [fit["aic"] for fit in snow["ranking"].values()]
    assert criteria == sorted(criteria)
    assert snow["fit"]["aic"] == criteria[0]
    assert snow["ranking"]["GUMBMAX"]["aic"] == approx(
        4 + 2 * stats.gumbel_r.nnlf(stats.gumbel_r.fit(loads), loads)
    )
    sampled = outcome.analyses[1]
    assert sampled["pf"] == approx(
        np.mean(cubes() < 33.05), abs=0.5 / 120 + 3 * sampled["cov"] * sampled["pf"]
    )


@pytest.mark.parametrize("column", ["2", "fc", "'FC'"])
def test_a_column_is_found_by_number_or_name(run, column):
    outcome = run(f"VAR x LOGN DATA 't.csv' COL {column}{SOLVE}")
    assert outcome.analyses[0]["beta"] == approx(np.log(1.5) / (0.1 * SCORES.std()), rel=1e-3)
    assert outcome.codes == ["beyond-data"]


def test_form_works_within_the_data_of_an_empirical_variable_and_fails_beyond(run):
    outcome = run("VAR x EMPI DATA 't.csv' COL 2\nFUNC g '=#x-27'\nFUNC h '=#x-20'\nFORM LSF g\nFORM LSF h")
    assert outcome.analyses[0]["pf"] == approx(ndtr(np.log(0.9) / 0.1), abs=2e-3)
    assert outcome.analyses[1]["status"] == "failed"


def test_fitted_and_empirical_variables_can_be_correlated_and_truncated(run):
    deck = "VAR x EMPI DATA 't.csv' COL 2 XMAX 40\nVAR y NORM DATA 't.csv' COL 2\nCORR x y 0.8"
    outcome = run(f"{deck}\nFUNC g '=#x-#y+2'\nMC NSPL 2e4")
    assert outcome.analyses[0]["pf"] == approx(
        ndtr(-2 / (outcome.document["variables"][1]["std"] * 0.4**0.5)), abs=0.01
    )


def test_changed_data_change_the_identity_of_the_problem(run, tmp_path):
    deck = "CTRL CDBP KEEP\nVAR x EMPI DATA 'humps.csv'\nFUNC g '=#x-24.5'\n"
    run(deck + "FORM")
    unchanged = set(run(deck + "LS SPNT CDB NSPL 10").codes)
    (tmp_path / "humps.csv").write_text("\n".join(f"{v:.2f}" for v in SCORES + 25))
    assert set(run(deck + "LS SPNT CDB NSPL 10").codes) - unchanged


@pytest.mark.parametrize(
    ("record", "code"),
    [
        ("VAR x NORM DATA 'humps.csv'", "poor-fit"),
        ("VAR x BEST DATA 't.csv' COL 2", "close-ranking"),
        ("VAR x NORM DATA 'short.csv' COL 1", "small-sample"),
        ("VAR x UNIF DATA 't.csv' COL 2", "bound-from-data"),
        ("VAR x EMPI DATA 't.csv' COL 2", "no-tails"),
        ("VAR x NORM DATA 't.csv' COL 2 XMIN 0", "fitted-then-truncated"),
        ("VAR x NORM P1 30 P2 3 DATA 't.csv' COL 2", "nothing-to-fit"),
        ("VAR x NORM MOME DATA 't.csv' COL 2", "unused-item"),
    ],
)
def test_a_doubtful_fit_says_so(run, record, code):
    assert code in run(f"{record}\nFUNC g '=#x-29'\nMC NSPL 100").codes


@pytest.mark.parametrize(
    ("records", "code", "blamed"),
    [
        ("VAR x BEST", "missing-item", "BEST"),
        ("VAR x GMIX", "missing-item", "GMIX"),
        ("VAR x NORM DATA 'none.csv'", "missing-file", "'none.csv'"),
        ("VAR x NORM DATA 't.csv'", "missing-item", "'t.csv'"),
        ("VAR x NORM DATA 't.csv' COL 9", "no-column", "9"),
        ("VAR x NORM DATA 't.csv' COL 1.5", "no-column", "1.5"),
        ("VAR x NORM DATA 't.csv' COL same", "too-few-data", "'t.csv'"),
        ("VAR x LOGN DATA 't.csv' COL z", "cannot-fit", "LOGN"),
        ("VAR x BETA DATA 't.csv' COL 2", "cannot-fit", "BETA"),
        ("VAR x TRAP DATA 't.csv' COL 2", "cannot-fit", "TRAP"),
        ("VAR x NORM COV 0.1 DATA 't.csv' COL 2", "conflicting-items", "0.1"),
        ("VAR x NORM MOME P1 7 DATA 't.csv' COL 2", "conflicting-items", "7"),
        ("VAR x EMPI P1 7 DATA 't.csv' COL 2", "conflicting-items", "7"),
        ("VAR x GMIX DATA 't.csv' COL 2 XMIN 7", "conflicting-items", "7"),
        ("VAR x GMIX DATA 't.csv' COL 2 NCMP 20", "too-few-data", "20"),
        (
            "VAR x GMIX DATA 't.csv' COL 2 NCMP 1\nVAR y GMIX DATA 't.csv' COL z NCMP 2",
            "conflicting-items",
            "2",
        ),
        ("VAR x GMIX DATA 't.csv' COL 2\nVAR y GMIX DATA 't.csv' COL 2", "cannot-fit", "'t.csv'"),
        ("VAR x GMIX DATA 'short.csv' COL a\nVAR y GMIX DATA 'short.csv' COL b", "bad-data", "b"),
        ("VAR x GMIX DATA 't.csv' COL 2\nVAR y NORM P1 0 P2 1\nCORR x y 0.3", "undefined-dependence", "x"),
    ],
)
def test_a_fault_is_an_error_at_its_item(fault_of, records, code, blamed):
    assert fault_of(records + SOLVE) == (code, blamed)


def test_the_example_of_a_mixture_has_the_probability_of_its_normal_components(run):
    outcome = run(EXAMPLES / "mixture.dat")
    wind, wave = (variable["mixture"] for variable in outcome.document["variables"][:2])
    factors = np.array([20, 90])
    means = factors @ np.array([wind["means"], wave["means"]])
    variances = np.einsum(
        "i,ikj,j->k", factors, np.array([wind["covariances"], wave["covariances"]]), factors
    )
    pf = np.array(wind["weights"]) @ ndtr((means - 1300) / np.sqrt(variances + 100**2))
    form, sampled = outcome.analyses
    assert wind["weights"] == approx([0.7, 0.3], abs=0.05)
    assert sampled["pf"] == approx(pf, rel=4 * sampled["cov"])
    assert form["pf"] == approx(pf, rel=0.15)
    assert sum(form["design_points"][0]["importance"].values()) == approx(1)
