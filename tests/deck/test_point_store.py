import contextlib
import sqlite3

import pytest

from tests.support import problem, standard_normals

SHOW = "MVFO SPNT CDB"
"""Reports the stored point without changing it."""
TWO_POINTS = "VAR u1 NORM P1 0 P2 1 VAL -3\nFUNC g '=MIN(2-#u1,3+#u1)'\n"


def shown(outcome):
    return list(outcome.analyses[-1]["at"]["u"].values())


def line(beta):
    return standard_normals(1, f"{beta}-#u1")


def test_without_a_stored_point_val_applies_with_a_warning(run):
    outcome = run(TWO_POINTS + SHOW)
    assert shown(outcome) == [-3]
    assert "no-stored-point" in outcome.codes


def test_an_approximate_point_serves_until_there_is_an_exact_one(run):
    curved = standard_normals(1, "4-EXP(#u1)")
    assert shown(run(f"{curved}MVFO RELA YES\n{SHOW}")) == pytest.approx([3], abs=0.02)
    assert shown(run(f"{curved}MVFO RELA YES\nFORM\n{SHOW}")) == pytest.approx([1.3863], abs=1e-3)


def test_a_nearer_approximate_point_does_not_replace_an_exact_one(run):
    deck = standard_normals(1, "EXP(0-#u1)-0.1") + f"FORM\nMVFO RELA YES\n{SHOW}"
    assert shown(run(deck)) == pytest.approx([2.3026], abs=1e-3)


@pytest.mark.parametrize("records", ["FORM\nFORM SPNT USE", "FORM SPNT USE\nFORM"])
def test_the_better_point_stays_in_either_order(run, records):
    assert shown(run(f"{TWO_POINTS}{records}\n{SHOW}")) == pytest.approx([2])


def test_each_function_has_its_own_point(run):
    deck = line(2) + f"FUNC h '=3+#u1'\nFORM\nFORM LSF h\n{SHOW} LSF "
    assert shown(run(deck + "g")) + shown(run(deck + "h")) == pytest.approx([2, -3])


def test_keep_admits_an_earlier_run_and_del_deletes_it(run):
    run(line(2) + "FORM")
    kept = run(f"CTRL CDBP KEEP\n{line(2)}{SHOW}")
    assert (shown(kept), kept.analyses[0]["status"]) == (pytest.approx([2]), "ok")
    assert "no-stored-point" in run(line(2) + SHOW).codes
    assert "no-stored-point" in run(f"CTRL CDBP KEEP\n{line(2)}{SHOW}").codes


@pytest.mark.parametrize(("switch", "point"), [("KEEP", 2), ("DEL", 0)])
def test_each_prog_is_a_run_of_its_own(run, switch, point):
    deck = f"PROG RELY\n{line(2)}FORM\nEND\nPROG RELY\nCTRL CDBP {switch}\n{line(2)}{SHOW}\nEND\n"
    assert shown(run(deck)) == pytest.approx([point])


@pytest.mark.parametrize(
    "changed", [line(3), line(2).replace("P2 1", "P2 2"), line(2).replace("u1", "other")]
)
def test_a_changed_problem_draws_a_warning(run, changed):
    run(line(2) + "FORM")
    outcome = run(f"CTRL CDBP KEEP\n{changed}{SHOW}")
    assert outcome.analyses[0]["status"] == "warning"
    assert "changed-problem" in outcome.codes


def test_a_point_of_a_changed_problem_is_not_better(run):
    run(line(2) + "FORM")
    outcome = run(f"CTRL CDBP KEEP\n{line(3)}FORM\n{SHOW}")
    assert shown(outcome) == pytest.approx([3])
    assert "changed-problem" not in outcome.codes


def test_comp_does_not_build_on_a_changed_problem(run):
    outcome = run(f"PROG RELY\n{line(2)}FORM\nEND\nFUNC g '=3+#u1'\nLS NSPL 10 SPNT COMP\n{SHOW}\nEND\n")
    assert shown(outcome) == pytest.approx([-3])


def test_a_sampler_hears_that_its_point_is_one_of_several(run):
    sampled = run(problem("parabola", "FORM\nLS NSPL 50 SPNT CDB")).analyses[1]
    assert "several-design-points" in [diagnostic["code"] for diagnostic in sampled["diagnostics"]]


def test_a_sampler_never_builds_on_a_failed_search(run):
    outcome = run(standard_normals(2, "2+#u1**2") + f"FORM\n{SHOW}")
    assert "no-stored-point" in outcome.codes


@pytest.mark.parametrize(
    "content", ["{", "[]", '[{"u": 1}]', '[{"u": {}, "alpha": {}, "beta": NaN, "exact": 1}]']
)
def test_a_damaged_point_is_reported_and_left_as_it_is(run, tmp_path, content):
    run(line(2) + "FORM")
    path = tmp_path / "deck.rdb"
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE points SET content = ?", (content,))
    outcome = run(f"CTRL CDBP KEEP\n{line(2)}{SHOW}")
    assert outcome.status != 0
    assert "bad-store" in outcome.codes
    with contextlib.closing(sqlite3.connect(path)) as database:
        assert database.execute("SELECT content FROM points").fetchall() == [(content,)]
