import json

import pytest

from tests.support import EXAMPLES, problem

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
