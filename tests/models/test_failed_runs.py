import pytest

from tests.models.solvers import FORMULA, is_gone, messages, model, wait_until


def inputs(calls):
    return [tuple(map(float, line.split())) for line in calls()]


@pytest.mark.parametrize("jobs", [1, 3])
def test_failed_runs_count_as_failures_and_keep_their_folders(run, solver, calls, tmp_path, jobs):
    solver("if r > 5.5: sys.exit('diverged')")
    outcome = run(model() + "CTRL ENTR 1\nMC NSPL 16", "--trust", "--jobs", jobs)
    (sampled,), points = outcome.analyses, set(inputs(calls))
    failed = sum(r > 5.5 for r, s in points)
    assert 0 < failed == sampled["failed_runs"]
    assert len(calls()) == 16 + failed
    assert sampled["status"] == "warning"
    assert sampled["pf"] == sum(r > 5.5 or r <= s for r, s in points) / 16
    kept = list((tmp_path / "deck.runs").iterdir())
    assert len(kept) == failed
    assert any(str(folder) in messages(outcome)["failed-runs"] for folder in kept)
    assert "diverged" in (kept[0] / "rely-solv1.err").read_text()
    assert "retry 1 of 1" in (tmp_path / "deck.MTI").read_text(encoding="utf-8")


def test_a_retry_cures_a_passing_fault(run, solver, calls, tmp_path):
    solver(f"if open({str(tmp_path / 'calls.log')!r}).read().count(text) < 3: sys.exit('no licence')")
    (sampled,), (exact,) = run(model() + "MC NSPL 4", "--trust").analyses, run(FORMULA + "MC NSPL 4").analyses
    assert (sampled["pf"], sampled["calls"], len(calls())) == (exact["pf"], 4, 12)
    assert "failed_runs" not in sampled
    assert not (tmp_path / "deck.runs").exists()


def test_clse_yes_ends_the_analysis_at_the_same_run_for_any_jobs(run, solver, calls):
    solver("if r > 5.5: sys.exit(3)")
    deck = model() + "CTRL CLSE YES ENTR 0\nMC NSPL 1000"
    alone = run(deck, "--trust")
    assert [r > 5.5 for r, s in inputs(calls)] == [False] * (len(calls()) - 1) + [True]
    assert (alone.status, alone.analyses[0]["pf"], alone.analyses[0]["calls"]) == (1, None, len(calls()))
    together = run(deck, "--trust", "--jobs", 3)
    assert together.analyses[0]["calls"] == alone.analyses[0]["calls"]
    assert "exit status 3" in messages(alone)["failed-run"]
    assert (
        messages(alone)["failed-run"].split(" at ")[-1] == messages(together)["failed-run"].split(" at ")[-1]
    )


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("sys.exit(7)", "exit status 7"),
        ("sys.exit(0)", "wrote no file out.txt"),
        ("r = float('nan')", "'nan' in line 3"),
        ("print('*ERROR in e_c3d')", "printed '*ERROR'"),
    ],
)
def test_when_the_first_runs_all_fail_it_stops_and_shows_the_output(run, solver, calls, fault, reason):
    solver(f"print('singular matrix', flush=True)\n{fault}")
    outcome = run(model("FAIL '*ERROR'") + "CTRL ENTR 0\nMC NSPL 10000", "--trust")
    assert (outcome.status, outcome.analyses[0]["pf"], len(calls())) == (1, None, 5)
    assert reason in messages(outcome)["first-runs-failed"]
    assert outcome.analyses[0]["calls"] > 0
    assert "singular matrix" in outcome.stderr
    assert "deck.runs" in outcome.stderr


def test_form_on_a_broken_solver_shows_its_output(run, solver):
    solver("sys.exit('no such material')")
    outcome = run(model() + "CTRL ENTR 0\nFORM", "--trust")
    assert (outcome.status, outcome.analyses[0]["beta"]) == (1, None)
    assert "no such material" in outcome.stderr


def test_a_time_out_ends_the_children_too_even_in_another_session(run, solver, tmp_path):
    pids = tmp_path / "pids"
    solver(
        "import subprocess\n"
        "words = [sys.executable, '-S', '-c', 'import time; time.sleep(300)']\n"
        "children = [subprocess.Popen(words, start_new_session=new) for new in (False, True)]\n"
        f"open({str(pids)!r}, 'w').write(' '.join(str(child.pid) for child in children))\n"
        "time.sleep(300)"
    )
    outcome = run(model("TIME 3") + "CTRL CLSE YES ENTR 0\nFORM", "--trust")
    assert "time limit of 3 s" in messages(outcome)["failed-run"]
    children = pids.read_text().split()
    assert len(children) == 2
    wait_until(lambda: all(is_gone(int(pid)) for pid in children), 10)


def test_a_comparison_does_not_turn_a_failed_run_into_a_number(run, solver, calls):
    solver("if r > 5.5: sys.exit(1)")
    deck = model().replace("#capacity-#demand", "IIF(#capacity<0,-1,1)") + "CTRL ENTR 0\nMC NSPL 10"
    (sampled,) = run(deck, "--trust").analyses
    assert 0 < sampled["pf"] == sum(r > 5.5 for r, s in inputs(calls)) / 10


def test_failed_runs_stay_out_of_a_response_surface(run, solver):
    solver("if r > 5 and s > 3: sys.exit(1)")
    outcome = run(model() + "CTRL ENTR 0\nEXDS FF\nRSF plane LSF g\nFORM LSF plane", "--trust")
    assert outcome.analyses[0]["failed_runs"] == 1
    assert outcome.analyses[-1]["beta"] == pytest.approx(2**0.5, abs=1e-4)
