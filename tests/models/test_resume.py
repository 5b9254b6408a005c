import json
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from tests.models.solvers import FORMULA, is_gone, messages, model, started, wait_until

DECK = model() + "MC NSPL 4"


@pytest.mark.parametrize("how", ["kill", "interrupt"])
def test_resume_takes_up_the_seed_and_repeats_no_finished_run(run, solver, calls, tmp_path, how):
    if how == "interrupt" and sys.platform == "win32":
        pytest.skip("Windows cannot send Ctrl-C to one process")
    gate, deck = tmp_path / "gate", tmp_path / "deck.dat"
    gate.mkdir()
    log = str(tmp_path / "calls.log")
    solver(
        f"if os.path.exists({str(gate)!r}) and open({log!r}).readlines().index(text) >= 6:\n"
        f"    open(os.path.join({str(gate)!r}, str(os.getpid())), 'w').close()\n"
        "    time.sleep(300)"
    )
    deck.write_text(f"PROG RELY\nCTRL SEED 8\n{model()}MC NSPL 14\nEND\n")
    # A shell's background job, as a test run may be, inherits an ignored Ctrl-C.
    start = "import signal, runpy; signal.signal(2, signal.default_int_handler)\n"
    start += "runpy.run_module('rely', run_name='__main__')"
    with started("-c", start, deck, "--trust", "--quiet", "--jobs", 2) as process:
        wait_until(lambda: len(list(gate.iterdir())) == 2)
        process.kill() if how == "kill" else process.send_signal(signal.SIGINT)
        assert process.wait() == 130 or how == "kill"
    wait_until(lambda: all(is_gone(int(path.name)) for path in gate.iterdir()), 20)
    wait_until(lambda: not list(tmp_path.glob("deck.runs/*")), 20)
    gate.rename(tmp_path / "open")
    finished = set(calls()[:6])
    resumed = run(deck, "--trust", "--resume", seed=None)
    assert len(calls()[8:]) == 8
    assert not finished & set(calls()[8:])
    assert resumed.analyses == run(deck, "--trust", seed=resumed.document["seed"]).analyses


def test_without_resume_all_runs_are_made_anew(run, solver, calls):
    for flags, total in (((), 4), (("--resume",), 4), ((), 8)):
        run(DECK, "--trust", *flags)
        assert len(calls()) == total


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("in.txt", "{{s}}", "{{s}} 1"),
        ("mesh.txt", "coarse", "finest"),
        ("solver.py", "r, s =", "s, r ="),
        ("material.py", "1", "2"),
        ("table.txt", "1", "2"),
        ("deck.dat", "-S solver.py", "-S solver.py fast"),
        ("deck.dat", "ROW 3 COL 2", "ROW 3 COL 1"),
    ],
)
def test_a_changed_model_never_gets_old_values(run, solver, calls, tmp_path, file, old, new):
    solver(f"import material\nopen({str(tmp_path / 'table.txt')!r})")
    for name, text in {"mesh.txt": "coarse", "material.py": "E = 1", "table.txt": "1"}.items():
        (tmp_path / name).write_text(text)
    run(model() + "COPY 'mesh.txt'\nMC NSPL 2", "--trust")
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    assert "model-changed" in messages(run(tmp_path / "deck.dat", "--trust", "--resume"))
    assert len(calls()) == 4


def test_another_formula_or_time_limit_keeps_the_runs(run, solver, calls):
    run(DECK, "--trust")
    changed = model("TIME 100").replace("#capacity-", "#capacity-2-") + "MC NSPL 4"
    exact = run(FORMULA.replace("#r-", "#r-2-") + "MC NSPL 4").analyses[0]["pf"]
    assert run(changed, "--trust", "--resume").analyses[0]["pf"] == exact
    assert len(calls()) == 4


def test_resume_tries_failed_runs_again(run, solver, tmp_path):
    solver(f"if not os.path.exists({str(tmp_path / 'licence')!r}): sys.exit(1)")
    assert run(DECK + "\nCTRL ENTR 0", "--trust").status == 1
    (tmp_path / "licence").touch()
    assert run(DECK, "--trust", "--resume").status == 0


def test_an_altered_value_in_the_store_is_computed_again(run, solver, calls, tmp_path):
    first = run(DECK, "--trust")
    with closing(sqlite3.connect(tmp_path / "deck.rdb")) as database, database:
        database.execute("UPDATE evaluations SET content = CAST('[[0,9],[],[]]' AS BLOB)")
    assert run(DECK, "--trust", "--resume").analyses == first.analyses
    assert len(calls()) == 8


def test_two_runs_in_one_folder_leave_a_sound_store(solver, tmp_path):
    deck = tmp_path / "deck.dat"
    deck.write_text(f"PROG RELY\n{model()}MC NSPL 20\nEND\n")
    words = "-m", "rely", deck, "--trust", "--json", "--jobs", 2, "--seed"
    with started(*words, 1, stdout=subprocess.PIPE) as one, started(*words, 2, stdout=subprocess.PIPE) as two:
        documents = [json.loads(process.communicate()[0]) for process in (one, two)]
    assert [document["analyses"][0]["calls"] for document in documents] == [20, 20]
    assert (one.returncode, two.returncode) == (0, 0)
    with closing(sqlite3.connect(tmp_path / "deck.rdb")) as database:
        assert database.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        assert database.execute("SELECT COUNT(*) FROM evaluations").fetchone() == (40,)
