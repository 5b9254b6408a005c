"""A real scheduler and two worker processes on loopback."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from tests.models.solvers import BETA, FORMULA, VARIABLES, is_gone, messages, model, started, wait_until

distributed = pytest.importorskip("distributed")

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    home = tmp_path_factory.mktemp("cluster")
    environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP"), str(home))
    options = {"cwd": home, "env": environment, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    file = home / "scheduler.json"
    with ExitStack() as stack:
        words = "-m", "distributed.cli.dask_scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", file
        stack.enter_context(started(*words, **options))
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        words = "-m", "distributed.cli.dask_worker", address, *LOOPBACK, "--no-nanny", "--nthreads", 1
        workers = [stack.enter_context(started(*words, **options)) for _ in range(2)]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(flags=("--trust", "--scheduler", address), workers=workers, home=home)


def test_a_killed_worker_loses_no_run_and_no_files_are_shared(run, solver, calls, tmp_path, cluster):
    stuck, victim = tmp_path / "stuck", cluster.workers[0]
    solver(
        f"assert os.getcwd().startswith({str(cluster.home.resolve())!r})\n"
        f"if os.getppid() == {victim.pid}:\n"
        f"    open({str(stuck)!r}, 'w').write(str(os.getpid())); time.sleep(300)\n"
        f"while os.path.exists({str(tmp_path / 'in.txt')!r}): time.sleep(0.02)"
    )

    def kill_mid_run():
        try:
            wait_until(lambda: stuck.exists() and stuck.read_text())
        finally:
            for name in ("solver.py", "in.txt"):
                (tmp_path / name).unlink()
            victim.kill()

    with ThreadPoolExecutor() as pool:
        killing = pool.submit(kill_mid_run)
        (sampled,) = run(model() + "CTRL CLSE YES ENTR 0\nMC NSPL 20", *cluster.flags).analyses
        killing.result()
    assert sampled["pf"] == run(FORMULA + "MC NSPL 20").analyses[0]["pf"]
    assert (len(calls()), len(set(calls()))) == (21, 20)
    wait_until(lambda: is_gone(int(stuck.read_text())), 20)


def test_the_folder_of_a_failed_run_comes_back(run, solver, tmp_path, cluster):
    solver("sys.exit('diverged')")
    outcome = run(model() + "CTRL CLSE YES\nFORM", *cluster.flags)
    (folder,) = (
        path for path in tmp_path.glob("deck.runs/*") if str(path) in messages(outcome)["failed-run"]
    )
    assert (folder / "in.txt").read_text() == "5.0 3.0\n"
    assert "diverged" in outcome.stderr


def test_a_python_model_travels_with_its_modules_and_files(run, tmp_path, cluster, monkeypatch):
    from rely.models.running import cluster as pool

    sources = {
        "model.py": "import loads\ndef g(r, s): return r - s * loads.factor",
        "loads.py": "factor = int(open(__file__.replace('loads.py', 'factor.txt')).read())",
        "factor.txt": "1",
    }
    for name, text in sources.items():
        (tmp_path / name).write_text(text)
    connect = pool._connect

    def hide_files_and_connect(address):
        for name in sources:
            (tmp_path / name).unlink()
        return connect(address)

    monkeypatch.setattr(pool, "_connect", hide_files_and_connect)
    outcome = run(VARIABLES + "COPY 'factor.txt'\nFUNC g PYTH 'model.py:g'\nFORM", *cluster.flags)
    assert outcome.analyses[0]["beta"] == pytest.approx(BETA)


def test_without_dask_the_extra_is_named(run, solver, monkeypatch, cluster):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = run(model() + "FORM", *cluster.flags)
    assert outcome.status == 2
    assert "rely-cadinp[cluster]" in outcome.stderr
