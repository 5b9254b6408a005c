import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support import EXAMPLES

FIELD = "RFLD f MEAN 10 STD 2 SHAR 1"
SOLVE = "\nFUNC g '=#f(0)+#f(1)-12'\nFORM"
ROWS = np.round(np.random.default_rng(1).lognormal(2.3, 0.2, (30, 2)), 2)


@pytest.fixture(autouse=True)
def _files(tmp_path):
    files = {
        "points.csv": "x;y;z\n0;0;0\n1,0;4;6\n",
        "numbered.csv": "Nr;x\n1;0\n2;5\n",
        "matrix.txt": "4 1\n1 9\n",
        "skew.txt": "4 1\n2 9\n",
        "indefinite.txt": "4 7\n7 9\n",
        "rows.csv": "\n".join(["left,right", *(f"{a},{b}" for a, b in ROWS)]),
        "counted.csv": "\n".join(f"{i},{a},{b}" for i, (a, b) in enumerate(ROWS)),
        "labelled.txt": "\n".join(["0 2.5", *(f"{a} {b}" for a, b in ROWS)]),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)


@pytest.mark.parametrize(
    ("items", "correlation"),
    [
        ("LEN 2 NX 3 X0 1 X1 3", np.exp(-0.5)),
        ("LEN 2 NX 3 X0 1 X1 3 CORR GAUS", np.exp(-0.25)),
        ("LEN 2 LENY 50 NX 2 X1 4 NY 3 Y1 1", np.exp(-2)),
        ("LEN 9 LENZ 3 NZ 2 Z1 3", np.exp(-1)),
        ("LEN 1 LENY 2 LENZ 3 PNTS 'points.csv'", np.exp(-3)),
    ],
)
def test_two_points_of_a_normal_field_have_the_stated_correlation(run, items, correlation):
    assert run(f"{FIELD} {items}{SOLVE}").analyses[0]["beta"] == approx(
        8 / np.sqrt(8 + 8 * correlation), abs=1e-4
    )


def test_a_covariance_matrix_is_that_of_the_values(run):
    assert run(f"RFLD f MEAN 10 COVM 'matrix.txt'{SOLVE}").analyses[0]["beta"] == approx(
        8 / 15**0.5, abs=1e-4
    )
    [summary] = run(f"RFLD f LOGN MEAN 10 COVM 'matrix.txt'{SOLVE}").document["variables"]
    assert summary["field"]["stds"] == approx([2, 3])


def test_realisations_give_the_mean_and_the_covariance(run):
    sums, logarithms = ROWS.sum(axis=1), np.log(ROWS).sum(axis=1)
    normal = run(f"RFLD f DATA 'rows.csv'{SOLVE}")
    lognormal = run("RFLD f LOGN DATA 'rows.csv'\nFUNC g '=#f(0)*#f(1)-40'\nFORM")
    assert normal.analyses[0]["beta"] == approx((sums.mean() - 12) / sums.std(ddof=1), abs=1e-4)
    assert lognormal.analyses[0]["beta"] == approx(
        (logarithms.mean() - np.log(40)) / logarithms.std(ddof=1), abs=1e-3
    )


def test_the_beam_of_varying_stiffness_matches_sampling_without_the_expansion(run):
    variance, x = np.log1p(0.04), np.arange(10)
    covariance = variance * np.exp(-np.abs(x[:, None] - x) / 4)
    logarithms = np.random.default_rng(1).multivariate_normal(
        np.full(10, np.log(30000) - variance / 2), covariance, 100_000
    )
    flexibility = np.exp(-logarithms) @ [1, 7, 19, 37, 61, 61, 37, 19, 7, 1] / 12
    scale = 4 * np.sqrt(6) / np.pi
    pf = stats.gumbel_r(25 - np.euler_gamma * scale, scale).sf(0.04 / flexibility).mean()
    form, sampled = run(EXAMPLES / "random_field.dat").analyses
    assert sampled["pf"] == approx(pf, rel=4 * sampled["cov"])
    assert form["beta"] == approx(stats.norm.isf(pf), abs=0.05)
    [point] = form["design_points"]
    assert point["gamma"]["EI"] < 0 < point["gamma"]["P"]
    assert point["x"]["EI(4)"] == approx(point["x"]["EI(5)"], rel=1e-3)
    [by_solver] = run(EXAMPLES / "project" / "varying_stiffness.dat").analyses
    assert by_solver["beta"] == approx(form["beta"], abs=1e-3)


def test_a_short_expansion_warns_of_the_variance_that_it_loses(run):
    assert "lost-variance" in run(f"RFLD f MEAN 10 STD 2 LEN 1 NX 9 X1 4 SHAR 0.6{SOLVE}").codes


@pytest.mark.parametrize(
    ("records", "code", "blamed"),
    [
        (f"{FIELD} LEN 2", "missing-item", "RFLD"),
        (f"{FIELD} NX 3 X1 2", "missing-item", "RFLD"),
        (f"{FIELD} LEN 2 NX 3", "missing-item", "RFLD"),
        (f"{FIELD} LEN 2 NX 3 X0 7 X1 7", "bad-range", "7"),
        (f"{FIELD} LEN 2 NX 100 X1 1 NY 100 Y1 1", "too-many-variables", "100"),
        (f"{FIELD} LEN 2 NX 3 X1 1 COV 0.1", "conflicting-items", "2"),
        (f"{FIELD} LEN 2 NX 3 PNTS 'points.csv'", "conflicting-items", "3"),
        (f"{FIELD} LEN 2 PNTS 'numbered.csv'", "bad-data", "'numbered.csv'"),
        (f"{FIELD} DATA 'rows.csv'", "conflicting-items", "2"),
        ("RFLD f LOGN MEAN -1 STD 1 LEN 1 NX 2 X1 1", "bad-parameter", "-1"),
        ("RFLD f DATA 'rows.csv' NX 3 X1 1", "bad-data", "'rows.csv'"),
        ("RFLD f DATA 'counted.csv'", "bad-data", "'counted.csv'"),
        ("RFLD f DATA 'labelled.txt' NX 2 X1 2.5", "bad-data", "'labelled.txt'"),
        ("RFLD f MEAN 1 COVM 'skew.txt'", "bad-data", "'skew.txt'"),
        ("RFLD f MEAN 1 COVM 'indefinite.txt'", "bad-field", "'indefinite.txt'"),
        ("RFLD f DATA 'rows.csv'\nVAR x NORM V1 f P2 1", "bad-link", "f"),
        ("RFLD f DATA 'rows.csv'\nVAR x NORM P1 0 P2 1\nCORR x f 0.2", "undefined-dependence", "f"),
    ],
)
def test_a_fault_is_an_error_at_its_item(fault_of, records, code, blamed):
    assert fault_of(records + SOLVE) == (code, blamed)
