"""EXDS: the manual's designs, their centre and spread, and their files."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from tests.support import standard_normals

PLANE = standard_normals(3, "3-#u1-2*#u2+2*#u3")
BAR = "VAR r LOGN MOME P1 300 P2 30\nVAR f NORM P1 75000 P2 5000\nFUNC g '=#r-#f/314'\n"
AXES = [*np.eye(3), *-np.eye(3)]
CUBE = np.array([point for point in product((-1, 0, 1), repeat=3) if any(point)])


def as_set(points):
    return sorted(map(tuple, np.round(points, 9) + 0.0))


@pytest.mark.parametrize(
    ("design", "offsets"),
    [
        ("P1", np.eye(3)),
        ("JOA", AXES),
        ("CC", [*AXES, *product((-1, 1), repeat=3)]),
        ("FF", CUBE),
        ("FFS", CUBE / np.linalg.norm(CUBE, axis=1, keepdims=True)),
    ],
)
def test_each_design_has_the_manuals_points_times_the_spread(run, tmp_path, design, offsets):
    outcome = run(f"{PLANE}EXDS {design} SPRD 2 SAVE 'points.txt'")
    u = np.loadtxt(tmp_path / "points.txt")[:, -3:]
    assert as_set(u) == as_set([np.zeros(3), *2 * np.array(offsets)])
    assert outcome.analyses[0]["calls"] == len(offsets) + 1


def test_one_sided_points_lie_between_the_stored_point_and_the_origin(run, tmp_path):
    run(f"{PLANE}FORM\nEXDS P1 CDB SPRD 0.25 SAVE 'points.txt'")
    u = np.loadtxt(tmp_path / "points.txt")[:, -3:]
    assert u[0] == pytest.approx([1 / 3, 2 / 3, -2 / 3], abs=1e-6)
    assert u[1:] - u[0] == pytest.approx(np.diag([-0.25, -0.25, 0.25]))


def test_start_values_give_the_centre(run):
    deck = "CTRL SVAL X\nVAR a NORM P1 10 P2 2 VAL 13\nVAR b NORM P1 0 P2 1\nFUNC g '=#a+#b'\nEXDS JOA USE"
    assert run(deck).analyses[0]["centre"] == pytest.approx({"A": 1.5, "B": 0})


def test_saved_rows_hold_the_functions_the_system_x_and_u(run, tmp_path):
    run(f"{BAR}FUNC h '=#r-280'\nEXDS CC SAVE 'points.txt'\nEXDS P1 SAVE 'points.txt' SAPD YES")
    g, h, system, r, f, u_r, u_f = np.loadtxt(tmp_path / "points.txt").T
    assert len(g) == 9 + 3
    assert np.array([g, h, system]) == pytest.approx(np.array([r - f / 314, r - 280, np.minimum(g, h)]))
    assert r == pytest.approx(
        stats.lognorm(np.log(1.01) ** 0.5, scale=300 / 1.01**0.5).ppf(stats.norm.cdf(u_r))
    )
    assert f == pytest.approx(75000 + 5000 * u_f)


@pytest.mark.parametrize(
    "text",
    [
        "250.5 80000\n310 70000.5\n",
        "r\tf\n\n250.5\t80000\r\n310\t70000.5\n\n",
        "r,f\n250.5,80000\n310,70000.5\n",
        "Test points\nr [MPa];f [N]\n250,5;80000\n310;70000,5\n",
        "f r\n80000 250.5\n70000.5 310\n",
    ],
)
def test_points_are_read_as_users_write_them(run, tmp_path, text):
    (tmp_path / "in.csv").write_text(text)
    run(f"{BAR}EXDS DAT SAIF 'in.csv' SAVE 'out.txt'")
    assert np.loadtxt(tmp_path / "out.txt")[:, 0] == pytest.approx([250.5 - 80000 / 314, 310 - 70000.5 / 314])


@pytest.mark.parametrize(
    ("row", "code"), [("310", "bad-data"), ("310 many", "bad-data"), ("-5 70000", "impossible-point")]
)
def test_a_bad_row_is_an_error_that_names_its_line(run, tmp_path, row, code):
    (tmp_path / "in.txt").write_text(f"250 80000\n260 81000\n{row}\n")
    outcome = run(f"{BAR}EXDS DAT SAIF 'in.txt'")
    (message,) = outcome.document["diagnostics"]
    assert (outcome.status, message["code"], message["line"]) == (2, code, 3)


def test_the_file_of_points_is_never_overwritten(run, tmp_path):
    (tmp_path / "in.txt").write_text("250 80000\n")
    assert "protected-file" in run(f"{BAR}EXDS DAT SAIF 'in.txt' SAVE 'in.txt'").codes
    assert (tmp_path / "in.txt").read_text() == "250 80000\n"


def test_a_huge_design_is_refused_before_any_run(run):
    outcome = run(standard_normals(30, "#u1") + "EXDS FF")
    assert (outcome.status, outcome.codes) == (2, ["design-too-large"])


@pytest.mark.parametrize("items", ["SAPD YES", "LSF g", "SAIF 'in.txt'"])
def test_an_item_without_effect_draws_a_note(run, items):
    assert "unused-item" in run(f"{PLANE}EXDS JOA {items}").codes


def test_the_design_point_of_a_surface_centres_the_next_design_of_the_true_model(run):
    once_more = "EXDS CC CDB LSF s\nRSF s P2MT g\nFORM LSF s\n"
    *_, design, _, last, true = run(f"{BAR}EXDS JOA\nRSF s P1 g\nFORM LSF s\n{once_more * 2}FORM").analyses
    assert (design["calls"], design["status"]) == (9, "ok")
    assert last["beta"] == pytest.approx(true["beta"], abs=2e-3)
