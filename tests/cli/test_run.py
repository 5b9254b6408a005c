import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import EXAMPLES, problem, standard_normals

BEAM_PF = 3.34916e-3  # by quadrature


def check_beam(analyses):
    form, lines, subset, monte_carlo = analyses
    assert [a["status"] for a in analyses] == ["ok"] * 4
    assert form["beta"] == pytest.approx(2.69330, abs=1e-5)
    assert form["pf"] == pytest.approx(3.5375e-3, rel=1e-4)
    assert form["calls"] <= 30
    assert lines["pf"] == pytest.approx(BEAM_PF, rel=0.006)
    assert lines["cov"] == pytest.approx(1.4e-3, rel=0.2)
    assert lines["calls"] <= 4 * 2500
    for estimate in (subset, monte_carlo):
        assert estimate["pf"] == pytest.approx(BEAM_PF, rel=3.5 * estimate["cov"])


def test_the_rely_manuals_beam_runs_unchanged(run, manual_decks):
    outcome = run(manual_decks / "beam_explicit.dat")
    check_beam(outcome.analyses)
    assert outcome.codes == ["surplus-parameter"]


def test_our_beam_example(run):
    check_beam(run(EXAMPLES / "beam.dat").analyses)


def test_a_run_prints_the_summary_and_writes_its_files(rely, tmp_path):
    outcome = rely(EXAMPLES / "beam.dat", "--out", tmp_path / "new folder")
    assert (outcome.status, outcome.stderr) == (0, "")
    for word in ("LSF", "Pf", "Beta", "C.o.V.", "Calls", "u*", "x*", "alpha", "2.69330E+00"):
        assert word in outcome.stdout
    files = {path.suffix: path for path in (tmp_path / "new folder").iterdir()}
    assert set(files) == {".RTI", ".MTI", ".PTI", ".rdb"}
    assert "2.69330E+00" in files[".RTI"].read_text(encoding="utf-8")
    assert "level 2" in files[".MTI"].read_text(encoding="utf-8")
    assert json.loads(files[".PTI"].read_text(encoding="utf-8"))["variables"][0]["std"] == pytest.approx(
        4.5e6
    )


def test_a_seed_gives_one_result_whatever_the_jobs(run):
    deck = problem("beam", "MC NSPL 5e5")
    assert run(deck, "--jobs", 1).analyses == run(deck, "--jobs", 3).analyses


def test_a_fresh_seed_is_reported_and_reproduces_the_run(run):
    deck = problem("beam", "SUBS")
    first, second = run(deck, seed=None), run(deck, seed=None)
    assert first.document["seed"] != second.document["seed"]
    assert run(deck, seed=first.document["seed"]).analyses == first.analyses


def test_an_error_shows_its_place_the_line_and_a_hint(rely, tmp_path):
    deck = tmp_path / "slip.dat"
    deck.write_text("PROG RELY\nVAR r NORM MOMT P1 5 P2 1\nFUNC g '=#r'\nFORM\nEND\n")
    outcome = rely(deck)
    assert outcome.status == 2
    headline, source, marker, hint = outcome.stderr.splitlines()[:4]
    assert headline.startswith(f"{deck}:2:12: error:")
    assert source[marker.index("^") :].startswith("MOMT")
    assert "MOME" in hint
    assert [path.name for path in tmp_path.iterdir()] == ["slip.dat"]


def test_a_missing_deck_is_bad_input(rely, tmp_path):
    outcome = rely(tmp_path / "none.dat")
    assert outcome.status == 2
    assert "none.dat" in outcome.stderr


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("", "COMMAND"),
        ("beam", "did you mean beam.dat?"),
        ("chek beam.dat", "did you mean check?"),
        ("--seed 3 test beam.dat", "comes before its options"),
        ("beam.dat beam.dat", "one deck"),
        ("beam.PTI", "rely report beam.PTI"),
        ("report beam.dat", "--html"),
        ("beam.dat --out beam.dat", "it is a file"),
    ],
)
def test_a_slip_on_the_command_line_is_explained(rely, tmp_path, monkeypatch, words, told):
    (tmp_path / "beam.dat").write_text(problem("beam", "FORM"), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    outcome = rely(*words.split())
    assert (outcome.status, told in outcome.stderr) == (2, True)


def test_each_seed_of_a_deck_is_reported(rely, tmp_path):
    deck = tmp_path / "deck.dat"
    first = f"PROG RELY\nCTRL SEED 1\n{standard_normals(1, '1-#u1')}MC NSPL 100\nEND\n"
    deck.write_text(first + "CTRL SEED 8\nMC NSPL 100\nEND\n")
    printed = rely(deck, "--html").stdout
    fresh = str(json.loads(deck.with_suffix(".PTI").read_text())["analyses"][1]["seed"])
    assert fresh in printed
    assert fresh in deck.with_suffix(".RTI").read_text(encoding="utf-8")
    assert "--seed" not in deck.with_suffix(".html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "warned"),
    [("LIMTI", True), ("limit", False), ("INCLUDED", False), ("SWITCH", False), ("K2", False)],
)
def test_a_define_that_nothing_reads_gets_a_warning(run, tmp_path, name, warned):
    (tmp_path / "part.inc").write_text("#DEFINE included=0\nLET#a $(included)\n#IF switch\n#ENDIF\n")
    head = "#DEFINE limit=3\n#DEFINE case=2\n#DEFINE k2=1\n#INCLUDE part.inc\n"
    outcome = run(head + standard_normals(1, "$(limit)-$(k$(case))*#u1") + "FORM", "-D", f"{name}=2")
    assert (outcome.status, "unused-define" in outcome.codes) == (0, warned)


def test_a_locked_result_file_costs_neither_the_summary_nor_the_other_files(rely, tmp_path, monkeypatch):
    def locking(draft, target):
        if target.suffix == ".PTI":
            raise PermissionError(errno.EACCES, "Permission denied")
        os.replace(draft, target)  # noqa: PTH105

    monkeypatch.setattr(Path, "replace", locking)
    outcome = rely(EXAMPLES / "sorm.dat", "--out", tmp_path)
    assert (outcome.status, "sorm.PTI" in outcome.stderr, "Summary" in outcome.stdout) == (2, True, True)
    assert {path.suffix for path in tmp_path.iterdir()} == {".RTI", ".MTI", ".rdb"}


def test_symbols_are_spelled_out_in_a_windows_code_page(tmp_path):
    command = [sys.executable, "-m", "rely", EXAMPLES / "beam.dat", "--out", tmp_path, "--min-beta", "3"]
    done = subprocess.run(command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "cp1252"})
    assert done.returncode == 1
    assert b"gives beta = 2.69330" in done.stderr
    assert b"?" not in done.stdout + done.stderr
