import numpy as np
import pytest

from tests.benchmarks import automatic as benchmark
from tests.benchmarks.automatic import analyse, deck_of, reference_of
from tests.support import standard_normals

SAMPLED = [
    *("beam", "unsafe", "oscillator", "fourbranch", "rp25", "rp28", "rp54", "rp111"),
    *(
        "plane-beta-9",
        "few-of-100",
        "decoy-8",
        "hidden-island",
        "corner-cliff-6",
        "pass-fail-15",
        "origin-fails",
    ),
]
LEARNT = ["beam", "unsafe", "rp54", "plane-beta-9", "frame", "decoy-8", "pass-fail"]


@pytest.mark.parametrize("name", SAMPLED)
def test_a_formula_is_sampled_to_its_target(name):
    found = analyse(name, "AUTO COV 0.02", seed=1)
    assert (found.status, found.cov <= 0.02) == ("ok", True)
    assert found.pf == pytest.approx(reference_of(name), rel=0.07)


@pytest.mark.parametrize("name", LEARNT)
def test_few_calls_give_pf_within_a_tenth(name):
    found = analyse(name, "AUTO CMAX 500", seed=1)
    assert (found.status, found.calls < 200) == ("ok", True)
    assert found.pf == pytest.approx(reference_of(name), rel=0.1)


def test_the_stated_cov_matches_the_scatter_over_seeds():
    results = [analyse("bowl", "AUTO", seed) for seed in range(11, 21)]
    scores = [(found.pf / reference_of("bowl") - 1) / found.cov for found in results]
    assert 0.5 < np.sqrt(np.mean(np.square(scores))) < 1.6


def test_the_report_says_what_was_done_and_accounts_for_every_call(run, tmp_path):
    (found,) = run(deck_of("parabola", "AUTO")).analyses
    assert sum(stage["calls"] for stage in found["stages"]) == found["calls"]
    assert [point["beta"] for point in found["design_points"]] == pytest.approx([2.906, 3.094], abs=2e-3)
    assert "What was done, and why" in (tmp_path / "deck.RTI").read_text(encoding="utf-8")


def test_a_target_out_of_reach_is_a_warning(run):
    outcome = run(deck_of("beam", "AUTO COV 0.0005 CMAX 100000"))
    (found,) = outcome.analyses
    assert (outcome.status, found["status"], outcome.codes) == (0, "warning", ["target-missed"])
    assert found["calls"] <= 100_000


def test_cheap_calls_that_are_left_buy_a_second_opinion(run):
    (found,) = run(deck_of("rp22", "AUTO CMAX 30000")).analyses
    assert (found["status"], found["stages"][-1]["method"]) == ("ok", "Comparison")


@pytest.mark.parametrize("record", ["AUTO", "KRIG"])
def test_no_failure_domain_gives_a_bound_and_no_pf(run, record):
    (found,) = run(deck_of("no-failure", record)).analyses
    assert (found["status"], found["pf"]) == ("warning", None)
    assert 0 < found["pf_upper_bound"] < 1e-5


@pytest.mark.parametrize("record", ["AUTO COV 0.02", "KRIG"])
def test_failed_runs_give_pf_both_ways(run, record):
    (found,) = run(deck_of("failed-runs", record)).analyses
    assert found["status"] == "warning"
    assert found["pf"] == pytest.approx(reference_of("failed-runs"), rel=0.1)
    assert found["pf_if_failed_runs_are_safe"] == pytest.approx(4.83e-4, rel=0.1)


def kriging_of_a_solver(run, tmp_path, fails):
    (tmp_path / "model.py").write_text(f"def g(u1):\n    assert not ({fails})\n    return 3 - u1\n")
    return run("VAR u1 NORM P1 0 P2 1\nFUNC g PYTH 'model.py:g'\nKRIG CMAX 30", "--trust").analyses[0]


def test_failed_runs_of_a_solver_are_also_read_as_random(run, tmp_path):
    found = kriging_of_a_solver(run, tmp_path, "u1 > 3.2")
    (text,) = (d["message"] for d in found["diagnostics"] if d["code"] == "failed-runs-as-regions")
    assert float(text.split()[-1]) == pytest.approx(found["failed_runs"] / found["calls"], abs=0.01)


def test_the_account_gives_the_rate_of_failed_runs_that_could_go_unseen(run, tmp_path):
    found = kriging_of_a_solver(run, tmp_path, "False")
    assert f"up to {100 * (1 - 0.05 ** (1 / found['calls'])):.2g} %" in found["stages"][-1]["reason"]


def test_kriging_stops_on_its_bounds_of_beta_and_leaves_its_points_in_the_store(run):
    kriged, sampled = run(deck_of("parabola", "KRIG EPSB 0.01\nIS DSPT CDB NSPL 20000")).analyses
    lower, upper = kriged["beta_bounds"]
    assert lower < kriged["beta"] < upper < lower + 0.02
    assert len(kriged["design_points"]) == 2
    assert sampled["pf"] == pytest.approx(reference_of("parabola"), rel=0.05)


def test_a_model_that_is_no_formula_gets_kriging_and_a_thousand_calls():
    import rely

    variables = [
        rely.Variable("r", "LOGN", mean=300, std=30),
        rely.Variable("f", "NORM", mean=75000, std=5000),
    ]
    (found,) = rely.analyse(lambda r, f: r - f / (100 * np.pi), variables, "AUTO", seed=1).analyses
    assert (found.details["most_calls"], found.calls < 100) == (1000, True)
    assert found.pf == pytest.approx(0.0291982, rel=0.05)


def test_the_result_does_not_depend_on_the_workers(run):
    one, four = (run(deck_of("rp22", "KRIG"), "--jobs", jobs).analyses[0] for jobs in (1, 4))
    assert (one["pf"], one["calls"]) == (four["pf"], four["calls"])


def test_a_batch_size_without_kriging_draws_a_note(run):
    assert run(standard_normals(1, "1-#u1") + "AUTO NBAT 8").codes == ["idle-item"]


@pytest.mark.parametrize(
    "record", ["AUTO COV 0", "AUTO COV 2", "AUTO CMAX 0", "KRIG NINI 50 CMAX 40", "KRIG EPSB 0"]
)
def test_impossible_items_are_refused_before_any_run(run, record):
    assert run(standard_normals(1, "3-#u1") + record).status == 2


def test_the_benchmark_prints_its_table(capsys):
    benchmark.main(["--problems", "rp22", "--seeds", "1", "--methods", "AUTO COV 0.02"])
    assert "| **Within 10 % on every seed** |  | 1 of 1 |" in capsys.readouterr().out
