"""What all sampling records share."""

import pytest

from tests.support import EXAMPLES, problem, standard_normals

RECORDS = ["MC", "IS DSPT COMP", "LS", "DS", "DS DIRS EVEN", "ADS", "SUBS"]


@pytest.mark.parametrize("record", [*RECORDS, "MC SPLS LHS", "MC SPLS SOBL"])
def test_cov_is_reached_at_a_fitting_cost(run, record):
    rough, fine = run(
        problem("rp8" if "MC" not in record else "rp53", f"{record} COV 0.08\n{record} COV 0.02")
    ).analyses
    assert rough["cov"] <= 0.08
    assert 0.01 < fine["cov"] <= 0.02
    assert rough["calls"] < fine["calls"]
    assert fine["status"] == "ok"


@pytest.mark.parametrize("record", RECORDS[:-1])
def test_nspl_is_the_most_and_a_missed_cov_is_a_warning(run, record):
    outcome = run(problem("rp53", f"{record} NSPL 500 COV 1e-7"))
    assert outcome.analyses[0]["samples"] <= 500
    assert "target-missed" in outcome.codes


@pytest.mark.parametrize(
    "record",
    [
        "MC NSPL 2e5",
        "MC COV 0.03",
        "MC NSPL 1e5 SPLS SOBL",
        "IS DSPT COMP NSPL 1e5",
        "LS NSPL 6e4",
        "DS NSPL 4e4",
    ],
)
def test_the_number_of_jobs_changes_nothing(run, record):
    one, three = (run(problem("frame", record), "--jobs", jobs).analyses for jobs in (1, 3))
    assert one == three


@pytest.mark.parametrize("record", ["MC NSPL 1e5", "IS DSPT COMP", "LS", "DS", "ADS"])
def test_the_history_ends_at_the_result_and_the_cloud_is_small(run, record):
    (found,) = run(problem("beam", record)).analyses
    assert 10 < len(found["history"]) <= 41
    assert found["history"][-1] == {key: found[key] for key in ("samples", "pf", "cov")}
    assert 100 < len(found["cloud"]["g"]) <= 400


@pytest.mark.parametrize("record", ["MC", "SUBS NSPL 2500"])
def test_the_histogram_is_that_of_unselected_samples(run, record):
    histogram = run(problem("unsafe", record)).analyses[0]["histogram"]
    failing = sum(
        count for count, edge in zip(histogram["counts"], histogram["edges"][1:], strict=True) if edge <= 0
    )
    assert failing / histogram["samples"] == pytest.approx(0.885, abs=0.025)


@pytest.mark.parametrize("record", ["SUBS NSPL 1e11", "DS NSPL 1e11 DIRS EVEN", "MC NSPL 1e11 SPLS SOBL"])
def test_a_sample_that_cannot_be_held_is_refused_at_once(run, record):
    outcome = run(problem("beam", record))
    assert (outcome.status, outcome.codes) == (2, ["too-many-samples"])


def test_the_example_with_two_regions_is_solved_by_every_record_meant_for_it(run):
    _, *sampled = run(EXAMPLES / "sampling_regions.dat").analyses
    assert [found["record"] for found in sampled] == ["IS", "ADS", "DS"]
    for found in sampled:
        assert found["pf"] == pytest.approx(3.0163e-3, rel=max(4 * found["cov"], 1e-3))


def test_the_number_of_jobs_does_not_change_which_failed_run_is_shown(run):
    deck = standard_normals(2, "3-#u1+SQR(4.2-#u2)") + "MC NSPL 1e6"
    one, three = (run(deck, "--jobs", jobs).analyses for jobs in (1, 3))
    assert one[0]["failed_runs"] > 1
    assert one == three


def test_a_solver_gets_the_samples_of_the_formula_and_coarser_scans(run, tmp_path):
    (tmp_path / "model.py").write_text("def g(u1, u2):\n    return 2 - u1 - 0.1 * u2**2\n", encoding="utf-8")
    records = (
        "MC NSPL 300\nIS DSPT COMP NSPL 100\nLS SPNT CDB NSPL 30\nADS NSPL 200\nSUBS NSPL 100\nDS NSPL 20"
    )
    formula = standard_normals(2, "2-#u1-0.1*#u2**2")
    solver = formula.replace("'=2-#u1-0.1*#u2**2'", "PYTH 'model.py:g'")
    expected, found = (run(deck + records, "--trust", "--jobs", 2).analyses for deck in (formula, solver))
    assert [a["pf"] for a in found] == pytest.approx([a["pf"] for a in expected], rel=2e-3)
    assert found[-1]["calls"] < 0.7 * expected[-1]["calls"]


@pytest.mark.parametrize("record", ["LS", "LS SPNT COMP", "IS DSPT COMP"])
@pytest.mark.parametrize("sign", ["", "-"])
def test_a_second_mechanism_that_no_sample_meets_draws_a_warning(run, record, sign):
    def outcome(second):
        return run(standard_normals(4, f"{sign}MIN(6-#u1-#u2,{second}-#u3-#u4)") + record)

    assert outcome(6.1).analyses[0]["status"] == "warning"
    assert outcome(8).analyses[0]["status"] == "ok"


def test_lines_of_a_solver_are_checked_against_the_stored_points(run, tmp_path):
    (tmp_path / "model.py").write_text("def g(u1, u2):\n    return min(4 - u1, 4.1 - u2)\n", encoding="utf-8")
    deck = standard_normals(2, "0").replace("'=0'", "PYTH 'model.py:g'") + "MDP\nLS NSPL 20 SPNT CDB"
    assert "unsampled-region" in run(deck, "--trust", "--jobs", 1).codes


@pytest.mark.parametrize("record", ["MC", "IS", "LS", "DS", "DS DIRS EVEN", "ADS", "SUBS"])
@pytest.mark.parametrize("start", ["", " VAL 2"])
def test_a_function_that_never_has_a_value_gives_no_pf(run, record, start):
    outcome = run(standard_normals(2, "SQR(-1-#u1**2)").replace("P2 1", f"P2 1{start}") + record)
    assert (outcome.status, outcome.analyses[0]["status"], outcome.analyses[0]["pf"]) == (1, "failed", None)


def test_a_single_subset_level_with_few_failures_has_a_warning(run):
    found = run(standard_normals(2, "4-#u1-#u2") + "SUBS P0 0.001").analyses[0]
    assert [doubt["code"] for doubt in found["diagnostics"]] == ["few-failures"]
