"""Each kind of element and load against a textbook formula. Spans are 6 m unless stated."""

import math

import numpy as np
import pytest

from tests.frame.projects import CANTILEVER, IT, IY, IZ, SECTION, SIMPLE, A, E, G

L, EI = 6, E * IY
X = np.arange(7.0)
CLAMPED = "SYST FRAM\nNODE 1 0 FIX F\nNODE 2 6 FIX F\nBEAM 1 1 2 DIV 6"
SPATIAL = "SYST 3D GDIR POSZ\nNODE 1 0 FIX F\nNODE 2 6\nBEAM 1 1 2"
TRUSS = "SYST FRAM\nNODE 1 0 0 FIX PP\n2 8 0 FIX PP\n3 4 3\nTRUS 1 1 3\n2 2 3"
HELD_BAR = "SYST FRAM\nNODE 1 0 FIX PP\n2 6 FIX PP\nTRUS 1 1 2"


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-10)


def test_a_simple_beam_under_a_uniform_load(solve):
    solved = solve(SIMPLE, "BEAM 1 PA 10")
    assert solved.beam(1, "X") == close(X)
    assert solved.beam(1, "MY") == close(5 * X * (L - X))
    assert solved.beam(1, "VZ") == close(30 - 10 * X)
    assert solved.beam(1, "UZ") == close(10 * X * (L**3 - 2 * L * X**2 + X**3) / (24 * EI))
    assert solved.node(1)["URZ"] == close(10 * L**3 / (24 * EI))
    assert solved.node(1)["PY"] == close(-30)


def test_a_point_load_gives_both_shear_forces_at_its_station(solve):
    solved = solve(SIMPLE, "BEPL 1 P 30 A 2")
    assert solved.beam(1, "X") == close([0, 1, 2, 2, 3, 4, 5, 6])
    assert solved.beam(1, "VZ") == close([20] * 3 + [-10] * 5)
    assert solved.beam(1, "UZ")[2] == close(30 * 2**2 * 4**2 / (3 * EI * L))


@pytest.mark.parametrize(
    ("load", "tip"),
    [
        ("NODE 2 PG 10", 10 * L**3 / 3),
        ("NODE 2 TYPE PYY P1 10", 10 * L**3 / 3),
        ("NODE 2 PP 0 10", 10 * L**3 / 3),
        ("NODE 2 MZZ 10", 10 * L**2 / 2),
        ("BEPL 1 TYPE PZ P 10 A 6", 10 * L**3 / 3),
        ("BEPL 1 TYPE MY P 10 A 2", -10 * 2 * (L - 1)),
        ("BEPL 1 P 10 A 2 REF -S", 10 * 4**2 * (3 * L - 4) / 6),
        ("BEPL 1 P 10 A 0.5 REF SS", 10 * 3**2 * (3 * L - 3) / 6),
        ("BEAM 1 PA 10 PE 0", 10 * L**4 / 30),
        ("BEAM 1 PA 10 PE 0 REF -S", 11 * 10 * L**4 / 120),
        ("BEAM 1 PA 10 L 2", 10 * 2**3 * (4 * L - 2) / 24),
        ("BEAM 1 PA 10 A 4 REF -S", 10 * 2**3 * (4 * L - 2) / 24),
        ("BEAM 1 TYPE PZ PE 4 L 2.4\nBEAM 1 TYPE CONT PE 10", 11 * 10 * L**4 / 120),
        ("BEAM 1 TYPE MZZ PA 10", 10 * L**3 / 3),
        ("FACD 2", 2 * 78.5 * A * L**4 / 8),
        ("DLY 2", 2 * 78.5 * A * L**4 / 8),
        ("BEAM 1 TYPE KY PA 2", -2e-3 * L**2 / 2 * EI),
    ],
)
def test_the_tip_of_a_cantilever(solve, load, tip):
    assert solve(CANTILEVER, load).node(2)["UY"] == close(tip / EI)


@pytest.mark.parametrize("chain", ["1 4", "GRP 0"])
def test_a_load_runs_along_the_whole_chain(solve, chain):
    mesh = "SYST FRAM\nNODE 1 0 FIX F\n2 1\n3 2.5\n4 5\n5 6\nBEAM (1 4 1) (1 1) (2 1)"
    assert solve(mesh, f"BEAM {chain} PA 0 PE 10").node(5)["UY"] == close(110 * L**4 / (120 * EI))
    assert solve(mesh, f"BEPL {chain} P 10 A 2.5").node(1)["MZ"] == close(-25)
    part = solve(mesh, f"BEAM {chain} PA 3 PE 9 A 0.5 L 3").node(1)
    assert (part["PY"], part["MZ"]) == close((-18, -18 * (0.5 + 1.75)))


@pytest.mark.parametrize(
    ("load", "px", "py"),
    [
        ("PYY PA 10", 0, -50),
        ("PYP PA 10", 0, -40),
        ("PXP PA 10", -30, 0),
        ("PZ PA 10", -30, -40),
        ("PYY PA 10 L 2 REF XX", 0, -25),
        ("PX PA 10", -40, 30),
    ],
)
def test_the_directions_of_loads_on_a_sloping_beam(solve, load, px, py):
    support = solve("SYST FRAM\nNODE 1 0 0 FIX F\n2 4 -3\nBEAM 1 1 2", f"BEAM 1 TYPE {load}").node(1)
    assert (support["PX"], support["PY"]) == close((px, py))


def test_a_hinge_makes_a_propped_cantilever(solve):
    solved = solve(CLAMPED + " EHIN MY", "BEAM 1 PA 10")
    assert solved.beam(1, "MY") == close(-45 + 37.5 * X - 5 * X**2)
    assert solved.beam(1, "UZ") == close(10 * X**2 * (3 * L**2 - 5 * L * X + 2 * X**2) / (48 * EI))


def test_a_shear_hinge_makes_half_of_a_clamped_beam(solve):
    solved = solve(CLAMPED + " AHIN VZ", "BEAM 1 PA 10")
    assert solved.beam(1, "MY")[::6] == close([10 * 12**2 / 24, -10 * 12**2 / 12])
    assert solved.beam(1, "UZ")[0] == close(10 * 12**4 / (384 * EI))


def test_a_three_hinged_frame_with_both_beams_hinged_at_the_crown(solve):
    mesh = "SYST FRAM\nNODE 1 0 0 FIX PP\n2 0 -4\n3 3 -4\n4 6 -4\n5 6 0 FIX PP\n"
    solved = solve(mesh + "BEAM 1 1 2\n2 2 3 EHIN MY\n3 3 4 AHIN MY\n4 4 5", "BEAM 2 3 PA 10")
    assert solved.node(1)["PX"] == close(10 * L**2 / 8 / 4)
    assert solved.beam(2, "MY") == close([-45, 0])


def test_shear_deformation_needs_a_shear_area(solve):
    bending = 10 * L**3 / (3 * EI)
    assert solve(CANTILEVER, "NODE 2 PG 10").node(2)["UY"] == close(bending)
    sheared = solve(CANTILEVER, "NODE 2 PG 10", aqua=SECTION + " AZ 0.004")
    assert sheared.node(2)["UY"] == close(bending + 10 * L / (G * 0.004))


def test_shear_deformation_relieves_a_propped_cantilever(solve):
    ratio = 3 * EI / (G * 0.001 * L**2)
    solved = solve(CLAMPED + " EHIN MY", "BEAM 1 PA 10", aqua=SECTION + " AZ 0.001")
    assert solved.beam(1, "MY")[0] == close(-45 / (1 + ratio))


def test_a_settlement_bends_a_clamped_beam(solve):
    solved = solve(CLAMPED, "NODE 2 WYY 10")
    assert solved.node(2)["UY"] == close(0.01)
    assert solved.beam(1, "MY")[0] == close(-6 * EI * 0.01 / L**2)


def test_temperature_and_strain(solve):
    aqua = SECTION + " YMIN -0.1 YMAX 0.1 ZMIN -0.2 ZMAX 0.2"
    assert solve(CLAMPED, "BEAM 1 TYPE DT PA 20").beam(1, "N")[3] == close(-E * A * 20e-5)
    assert solve(CANTILEVER, "BEAM 1 TYPE EX PA 2").node(2)["UX"] == close(2e-3 * L)
    # The warmer side lengthens, so the tip moves away from it.
    tip = solve(SPATIAL, "BEAM 1 TYPE DTZ PA 20\nBEAM 1 TYPE DTY PA 30", aqua=aqua).node(2)
    assert (tip["UY"], tip["UZ"]) == close((-30e-5 / 0.2 * L**2 / 2, -20e-5 / 0.4 * L**2 / 2))


def test_a_spatial_cantilever_in_all_six_directions(solve):
    tip = solve(SPATIAL, "NODE 2 VV 1 2 3 4").node(2)
    expected = (L / (E * A), 2 * L**3 / (3 * E * IZ), L**3 / EI, 4 * L / (G * IT))
    assert (tip["UX"], tip["UY"], tip["UZ"], tip["URX"]) == close(expected)


def test_section_forces_are_positive_along_the_local_axes_on_the_positive_face(solve):
    root = solve(SPATIAL, "NODE 2 VV 1 2 3 4").rows("BEAM_FOR", 1)[0]
    assert [root[item] for item in ("N", "VY", "VZ", "MT", "MY", "MZ")] == close([1, 2, 3, 4, -3 * L, 2 * L])


@pytest.mark.parametrize("turn", ["DROT 90", "KR POSZ", "KR 3", "DRZ 1", "KR LOCZ DRY -1"])
def test_a_turned_section_bends_about_its_weak_axis(solve, turn):
    solved = solve(f"{SPATIAL} {turn}\nNODE 3 1 0 5", "NODE 2 PG 3")
    assert solved.node(2)["UZ"] == close(L**3 / (E * IZ))
    assert solved.beam(1, "VY") == close([3, 3])


@pytest.mark.parametrize(("rule", "inertia"), [(0, IZ), (1, IY), (2, IY), (3, IZ)])
def test_the_axes_of_a_column(solve, rule, inertia):
    mesh = f"SYST 3D GDIR NEGZ\nCTRL LOCA {rule}\nNODE 1 FIX F\n2 0 0 6\nBEAM 1 1 2"
    assert solve(mesh, "NODE 2 PXX 3").node(2)["UX"] == close(L**3 / (E * inertia))


@pytest.mark.parametrize(("system", "sign"), [("GIRD", 1), ("SLAB", -1), ("SPAC", 1)])
def test_a_bent_cantilever_twists(solve, system, sign):
    solved = solve(f"SYST {system}\nNODE 1 0 0 FIX F\n2 4 0\n3 4 3\nBEAM 1 1 2\n2 2 3", "NODE 3 PG 10")
    assert solved.node(3)["UZ"] == close(sign * 10 * ((4**3 + 3**3) / (3 * EI) + 4 * 3**2 / (G * IT)))
    assert solved.beam(1, "MY")[0] == close(-40)


@pytest.mark.parametrize(("system", "down"), [("FRAM", 1), ("WFRA", -1), ("2D GDIR NEGY", -1)])
def test_sagging_is_a_positive_moment_whichever_way_gravity_points(solve, system, down):
    solved = solve(SIMPLE.replace("FRAM", system), "BEAM 1 PA 10")
    assert (solved.beam(1, "MY")[3], solved.node(1)["PY"]) == close((45, -30 * down))


def test_a_truss_of_two_bars(solve):
    solved = solve(TRUSS, "NODE 3 PG 60")
    assert solved.rows("TRUS_RES", 1) == [close({"NR": 1, "N": 50, "V": 250 / (E * A)})]
    assert solved.node(3)["UY"] == close(250 / (E * A) / 0.6)
    assert solve(TRUSS, "FACD 1").node(1)["PY"] == close(-78.5 * A * 5)
    assert solve(TRUSS, "TRUS 1 2 TYPE PYP PA 10").rows("TRUS_RES", 2)[0]["N"] == close(40 / 1.2)


@pytest.mark.parametrize(
    ("load", "force"),
    [("DT 20", -E * A * 2e-4), ("EX 1", -E * A / 1e3), ("WX 3", -E * A / 2e3), ("VX 70", 70)],
)
def test_imposed_strains_in_a_held_bar(solve, load, force):
    assert solve(HELD_BAR, f"TRUS 1 TYPE {load}").rows("TRUS_RES", 1)[0]["N"] == close(force)


def test_a_support_spring_shares_the_load(solve):
    solved = solve(CANTILEVER + "\nSPRI 1 2 DY 1 CP 500", "NODE 2 PG 10")
    sag = 10 / (500 + 3 * EI / L**3)
    spring = solved.rows("SPRI_RES", 1)[0]
    assert (solved.node(2)["UY"], spring["P"], spring["V"]) == close((sag, -500 * sag, -sag))
    assert solved.node(1)["PY"] + solved.node(2)["PY"] == close(-10)


def test_rotational_and_transverse_springs(solve):
    mesh = "SYST FRAM\nNODE 1 0\n2 6\nBEAM 1 1 2\nSPRI 1 1 DZ 1 CM 9000 CT 4000"
    solved = solve(mesh, "NODE 2 PG 10")
    assert solved.node(2)["UY"] == close(10 * (L**3 / (3 * EI) + L**2 / 9000 + 1 / 4000))
    spring = solved.rows("SPRI_RES", 1)[0]
    assert (spring["PT"], abs(spring["M"])) == close((10, 60))


def test_springs_in_series(solve):
    mesh = "SYST 3D GDIR POSZ\nNODE 1 0 FIX F\n2 1\n3 2\nSPRI 1 1 2 CP 100\n2 2 3 CP 300"
    solved = solve(mesh, "NODE 3 PXX 6", aqua="")
    assert (solved.node(3)["UX"], solved.rows("SPRI_RES", 2)[0]["P"]) == close((0.08, 6))


def test_a_transverse_coupling_spring_keeps_the_balance_of_moments(solve):
    mesh = CANTILEVER + "\nNODE 3 7\n4 9\nBEAM 2 3 4\nSPRI 1 2 3 CP 1e4 CT 1e4\n2 2 3 DZ 1 CM 1e4"
    assert solve(mesh, "NODE 4 PG 10").node(1)["MZ"] == close(-90)


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (
            "SREC 1 H 0.6 B 0.3",
            {"A": 0.18, "IY": 5.4e-3, "IZ": 1.35e-3, "IT": 0.2287 * 0.6 * 0.3**3, "AZ": 0},
        ),
        ("SREC 1 0.5 0.5 AZ 100[%] IT 50[%]", {"AZ": 0.25 * 5 / 6, "IT": 0.1406 * 0.5**4 / 2}),
        ("SREC 1 0.2", {"A": 0.2}),
        # A web of 0.2 × 0.4 under a flange of 0.8 × 0.1, whose centres lie 0.25 apart.
        ("SREC 1 0.5 0.2 0.1 0.8", {"A": 0.16, "IY": (0.2 * 0.4**3 + 0.8 * 0.1**3) / 12 + 0.04 * 0.25**2}),
        ("SCIT 1 D 0.2", {"A": math.pi / 100, "IY": math.pi / 4e4, "IT": math.pi / 2e4}),
        ("SCIT 1 D 0.2 T 0.01", {"A": math.pi * (0.1**2 - 0.09**2), "IZ": math.pi * (0.1**4 - 0.09**4) / 4}),
        ("SVAL 1 A 0.3", {"IY": 0.3**3 / 12, "IZ": 0.3**3 / 12}),
    ],
)
def test_the_values_of_sections(solve, record, expected):
    template = "".join(f"@KEY SECT 1\nSTO#s_{item} @{item}\n" for item in expected)
    stored = solve(aqua=f"NORM DIN 1045-1\nMATE 1 E 3e4\n{record}", template=template).stored
    assert {item: stored[f"S_{item}"] for item in expected} == pytest.approx(expected, rel=3e-4)


@pytest.mark.parametrize(
    ("record", "young", "shear", "weight"),
    [
        ("STEE 1 S 235", 210e6, 80.77e6, 78.5),
        ("STEE 1 S 355 ES 200000", 200e6, 76.92e6, 78.5),
        ("CONC 1 C 30", 32.84e6, 13.68e6, 25),
        ("MATE 1 E 1e4", 1e7, 5e6, 25),
        ("MAT 1 E 1e7 MUE 0.25 GAM 5", 1e7, 4e6, 5),
    ],
)
def test_the_values_of_materials(solve, record, young, shear, weight):
    template = "@KEY SECT 1\nSTO#e @EM\nSTO#g @GM\nSTO#w @GAM"
    stored = solve(aqua=f"NORM EN 199X-200X\n{record}\nSREC 1 400 200", template=template).stored
    assert stored == pytest.approx({"E": young, "G": shear, "W": weight}, rel=3e-4)
