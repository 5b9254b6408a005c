import tracemalloc

import numpy as np
import pytest
from scipy import stats

from tests.benchmarks.coverage import repeated
from tests.support import problem, standard_normals

TWO_FUNCTIONS = """VAR r NORM P1 5 P2 1
VAR c NORM P1 2 P2 0
VAR s LOGN P1 3 P2 0.2
FUNC a '=#r-#s'
FUNC b '=#c*#r-7'
"""


@pytest.fixture
def rows(tmp_path):
    return lambda name: np.loadtxt(tmp_path / name, ndmin=2)


def test_every_function_and_the_system_get_a_result_with_an_exact_interval(run):
    deck = standard_normals(2, "1-#u1") + "FUNC h '=1.5-#u2'\nMC NSPL 2e4"
    first, second = stats.norm.sf([1, 1.5])
    analyses = run(deck).analyses
    assert [found["lsf"] for found in analyses] == ["G", "H", "SYSTEM"]
    for found, truth in zip(analyses, (first, second, first + second - first * second), strict=True):
        assert found["pf"] == pytest.approx(truth, rel=4 * found["cov"])
        assert found["interval"] == pytest.approx(stats.binomtest(found["failures"], 20_000).proportion_ci())


def test_cov_is_for_the_function_that_lsf_names(run):
    g, h, _ = run(standard_normals(2, "1-#u1") + "FUNC h '=2.5-#u2'\nMC LSF h COV 0.1").analyses
    assert g["cov"] < 0.03 < h["cov"] <= 0.1


def test_memory_does_not_grow_with_the_samples():
    repeated(problem("beam", "MC NSPL 1e5"))
    tracemalloc.start()
    repeated(problem("beam", "MC NSPL 5e6"))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 20e6  # the samples alone would take 80 MB


def test_save_holds_the_functions_the_system_x_and_u(run, rows):
    analyses = run(TWO_FUNCTIONS + "MC NSPL 500 SAVE 'all.txt' FSAV 'failed.txt'").analyses
    table = rows("all.txt")
    a, b, system, r, c, s, u_r, u_c, u_s = table.T
    assert np.array([a, b, system]) == pytest.approx(np.array([r - s, c * r - 7, np.minimum(a, b)]))
    assert np.array([r, c, s]) == pytest.approx(np.array([5 + u_r, 2 + u_c, 3 * np.exp(0.2 * u_s)]))
    assert [found["pf"] for found in analyses] == list((table[:, :3] <= 0).mean(axis=0))
    assert np.array_equal(rows("failed.txt"), table[system <= 0])


def test_one_function_has_a_system_column_too(run, rows):
    assert len(run(standard_normals(2, "2-#u1") + "MC NSPL 10 SAVE 'all.txt'").analyses) == 1
    table = rows("all.txt")
    assert table.shape == (10, 6)
    assert np.array_equal(table[:, 0], table[:, 1])


def test_files_are_overwritten_unless_appended_to(run, rows):
    deck = standard_normals(1, "-9-#u1") + "MC NSPL 10 SAVE 'all.txt' SAPD {} FSAV 'failed.txt' FSAP {}"
    for flags, lengths in ((("NO", "YES"), [10, 10]), (("NO", "YES"), [10, 20]), (("YES", "NO"), [20, 10])):
        run(deck.format(*flags))
        assert [len(rows("all.txt")), len(rows("failed.txt"))] == lengths


def test_a_longer_run_begins_with_the_samples_of_a_shorter_one(run, rows):
    run(TWO_FUNCTIONS + "MC NSPL 10 SAVE 'short.txt'\nMC NSPL 50 SAVE 'long.txt'")
    assert rows("long.txt")[:10] == pytest.approx(rows("short.txt"))


@pytest.mark.parametrize("design", ["LHS", "OLH"])
def test_a_hypercube_has_one_sample_in_each_stratum(run, rows, design):
    run(standard_normals(2, "1-#u1") + f"MC NSPL 100 SPLS {design} SAVE 'all.txt'")
    for u in rows("all.txt")[:, -2:].T:
        assert sorted((100 * stats.norm.cdf(u)).astype(int)) == list(range(100))


def test_sobol_points_beat_random_ones(run):
    random, sobol = run(problem("rp53", "MC NSPL 65536\nMC NSPL 65536 SPLS SOBL")).analyses
    assert sobol["cov"] < 0.4 * random["cov"]
    assert sobol["pf"] == pytest.approx(3.13086e-2, rel=4 * sobol["cov"])


def test_a_restart_adds_new_samples_under_the_same_seed(run, rows):
    run(TWO_FUNCTIONS + "MC NSPL 300 SAVE 'all.txt'")
    for total in (500, 700):
        found = run(TWO_FUNCTIONS + "MC NSPL 200 SAVE 'all.txt' SAPD YES REST 'all.txt'").analyses[0]
        table = rows("all.txt")
        assert (found["samples"], found["calls"], len(np.unique(table, axis=0))) == (total, 200, total)
        assert (found["status"], found["pf"]) == ("ok", (table[:, 0] <= 0).mean())


def test_a_restart_reads_a_file_that_a_spreadsheet_has_saved(run, rows, tmp_path):
    run(TWO_FUNCTIONS + "MC NSPL 100 SAVE 'all.txt'")
    lines = [";".join(f"{value:.6g}" for value in row).replace(".", ",") for row in rows("all.txt")]
    (tmp_path / "all.csv").write_text("a;b;sys;r;c;s;ur;uc;us\n\n" + "\n".join(lines), encoding="utf-8")
    assert run(TWO_FUNCTIONS + "MC NSPL 50 REST 'all.csv'").analyses[0]["samples"] == 150


def test_repeated_rows_are_counted_once(run):
    save = "MC NSPL 100 SAVE 'all.txt' SAPD YES\n"
    outcome = run(TWO_FUNCTIONS + save + save + "MC NSPL 50 REST 'all.txt'")
    assert outcome.analyses[-1]["samples"] == 150
    assert "repeated-samples" in outcome.codes


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [("P1 5", "P1 5.2", "all.txt"), ("#r-7", "#r-7.1", "all.txt"), ("", "", "failed.txt")],
    ids=["other variable", "other function", "failed samples alone"],
)
def test_a_restart_refuses_samples_that_are_not_of_this_problem(run, old, new, name):
    run(TWO_FUNCTIONS + "MC NSPL 500 SAVE 'all.txt' FSAV 'failed.txt'")
    outcome = run(TWO_FUNCTIONS.replace(old, new) + f"MC REST '{name}'")
    assert (outcome.analyses[0]["pf"], outcome.codes) == (None, ["foreign-samples"])


@pytest.mark.parametrize(
    "items",
    [
        "SAVE 'all.txt' REST 'all.txt'",
        "SAVE 'all.txt' FSAV 'all.txt'",
        "FSAV 'all.txt' FSAP YES REST 'all.txt'",
    ],
)
def test_stored_samples_are_not_lost_to_a_slip(run, rows, items):
    run(TWO_FUNCTIONS + "MC NSPL 20 SAVE 'all.txt'")
    outcome = run(f"{TWO_FUNCTIONS}MC {items}")
    assert (outcome.status, outcome.codes, len(rows("all.txt"))) == (2, ["protected-file"], 20)


@pytest.mark.parametrize(("item", "text"), [("REST", "1 2 3\n"), ("SAPD YES SAVE", "some notes\n")])
def test_a_file_of_another_layout_is_an_error_and_stays_as_it_is(run, tmp_path, item, text):
    (tmp_path / "other.txt").write_text(text, encoding="utf-8")
    outcome = run(f"{TWO_FUNCTIONS}MC {item} 'other.txt'")
    assert outcome.analyses[0]["status"] == "failed"
    assert "other.txt" in str(outcome.analyses[0]["diagnostics"])
    assert (tmp_path / "other.txt").read_text(encoding="utf-8") == text


def test_a_surface_is_fitted_to_the_samples_and_sampled_alone(run, rows):
    records = "MC NSPL 30\nRSF fit LSF b\nMC NSPL 2e4 LSF fit SAVE 'fit.txt' REST 'none.txt'"
    outcome = run(TWO_FUNCTIONS + records)
    found = outcome.analyses[-1]
    assert (found["lsf"], found["calls"], rows("fit.txt").shape) == ("FIT", 0, (20_000, 7))
    assert found["pf"] == pytest.approx(stats.norm.sf(1.5), rel=4 * found["cov"])
    assert "unused-item" in outcome.codes


def test_sensitivities_are_those_of_a_plane(run):
    with_them, without = run(standard_normals(3, "2-0.6*#u1+0.8*#u2") + "MC NSPL 3e5\nMC SENS NO").analyses
    found, alpha = with_them["sample_sensitivities"], np.array([0.6, -0.8, 0])
    expected = {"alpha": alpha, "correlation": -alpha, "shift": -alpha, "spread": -2 * alpha**2}
    for key, values in expected.items():
        assert list(found[key].values()) == pytest.approx(values, abs=0.05), key
    assert list(found["failure_mean"].values()) == pytest.approx(alpha * 2.3732, abs=0.05)
    assert "sample_sensitivities" not in without


@pytest.mark.parametrize("record", ["MC", "IS"])
def test_up_to_three_failures_draw_a_warning(run, record):
    found = [run(standard_normals(1, "2.4-#u1") + f"{record} 400", seed=s).analyses[0] for s in range(1, 8)]
    pairs = {(round(400 * (a["pf"] or 0)) <= 3, a["status"]) for a in found}
    assert pairs == {(True, "warning"), (False, "ok")}


def test_a_function_without_a_value_is_named_and_casts_no_doubt_on_the_others(run):
    g, h, system = run(standard_normals(2, "1-#u1") + "FUNC h '=SQR(#u2+2)+1'\nMC").analyses
    assert [found["status"] for found in (g, h, system)] == ["ok", "warning", "warning"]
    assert "failed_runs" not in g
    assert "H has no value" in system["diagnostics"][-1]["message"]
