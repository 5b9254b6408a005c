from tests.benchmarks import jobs
from tests.models.solvers import model


def test_solvers_run_one_at_a_time_unless_told_otherwise(run, solver, tmp_path):
    lock = str(tmp_path / "licence")
    solver(f"os.mkdir({lock!r}); time.sleep(0.02); os.rmdir({lock!r})")
    assert run(model() + "CTRL CLSE YES ENTR 0\nMC NSPL 6", "--trust").status == 0


def test_a_slow_run_does_not_keep_the_other_workers_waiting(run, solver, tmp_path):
    log = str(tmp_path / "calls.log")
    solver(
        f"while open({log!r}).readline() == text and len(open({log!r}).readlines()) < 10: time.sleep(0.02)"
    )
    assert run(model("TIME 60") + "CTRL CLSE YES ENTR 0\nMC NSPL 10", "--trust", "--jobs", 2).status == 0


def test_all_jobs_run_at_once_and_give_the_result_of_one(run, solver, tmp_path):
    solver(f"while len(open({str(tmp_path / 'calls.log')!r}).readlines()) < 4: time.sleep(0.02)")
    deck = model("TIME 60") + "CTRL CLSE YES ENTR 0\nMC NSPL 12"
    together = run(deck, "--trust", "--jobs", 4)
    assert together.status == 0
    assert together.analyses == run(deck, "--trust").analyses


def test_the_benchmark_runs():
    _, pf = jobs.measure(jobs=8, samples=16, pause=0)
    assert 0 < pf < 1
