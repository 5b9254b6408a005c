import sqlite3
from contextlib import closing

import pytest

DECK = "VAR r NORM P1 3 P2 1\nFUNC g '=#r'\nFORM"


def execute(statement):
    def change(path):
        with closing(sqlite3.connect(path)) as database, database:
            database.execute(statement)

    return change


def foreign(path):
    path.unlink()
    execute("CREATE TABLE addresses (name)")(path)


def overwrite_pages(path):
    content = path.read_bytes()
    path.write_bytes(content[:4096] + b"\xff" * (len(content) - 4096))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda path: path.write_text("notes"), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "damaged"),
        (overwrite_pages, "damaged"),
        (execute("DROP TABLE evaluations"), "damaged"),
        (execute("UPDATE seeds SET fresh = 'x'"), "damaged"),
        (execute("PRAGMA user_version = 99"), "a newer rely"),
        (foreign, "another program"),
    ],
)
def test_an_unusable_store_is_refused_and_left_as_it_is(run, tmp_path, change, reason):
    run(DECK)
    change(store := tmp_path / "deck.rdb")
    before, results = store.read_bytes(), (tmp_path / "deck.PTI").read_bytes()
    outcome = run(DECK, "--resume")
    assert (outcome.status, outcome.codes) == (2, ["bad-store"])
    assert reason in outcome.stderr
    assert (store.read_bytes(), (tmp_path / "deck.PTI").read_bytes()) == (before, results)


def test_an_empty_file_is_a_new_store(run, tmp_path):
    (tmp_path / "deck.rdb").touch()
    assert run(DECK).status == 0


@pytest.mark.parametrize("seed", [None, 12345])
def test_resume_takes_up_a_fresh_or_a_given_seed(run, seed):
    first = run(DECK, seed=seed).document["seed"]
    assert run(DECK, "--resume", seed=None).document["seed"] == first
    assert run(DECK, seed=None).document["seed"] != first
