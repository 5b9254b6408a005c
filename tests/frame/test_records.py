"""What the records mean: units, numbering, load cases, German names."""

import math

import pytest

from tests.frame.projects import CANTILEVER, IY, SIMPLE, A, E, Solved

TIP = 6**3 / (3 * E * IY)
"""Of CANTILEVER under 1 kN."""


@pytest.mark.parametrize(
    ("units", "section"),
    [
        ("NORM DIN 1045-1", "0.7 0.2"),
        ("NORM EN 199X-200X", "700 200"),
        ("NORM DIN EN1992-2004", "700 200"),
        ("NORM DIN 18800", "700 200"),
        ("NORM EN 199X-200X UNIT 0", "0.7 0.2"),
        ("PAGE UNII 1\nNORM EN 199X-200X", "70 20"),
        ("NORM DIN 1045-1\nUNIT 5", "700 200"),
        ("NORM DIN 1045-1\nUNIT 5 SET OUT", "0.7 0.2"),
        ("NORM DIN 1045-1\nUNIT 1011 cm", "70 20"),
        ("HEAD no code", "70[cm] 0.2[m]"),
    ],
)
def test_the_unit_set_gives_plain_numbers_their_unit(solve, units, section):
    solved = solve(CANTILEVER, "NODE 2 PG 1", aqua=f"{units}\nMATE 1 E 45000\nSREC 1 {section}")
    assert solved.node(2)["UY"] == pytest.approx(6**3 / (3 * 45e6 * 0.2 * 0.7**3 / 12))
    assert solved.codes == []


def test_results_stay_in_metres_and_kilonewtons_under_set_7(solve):
    aqua = f"NORM EN 199X-200X UNIT 7\nMATE 1 E 210000\nSVAL 1 A 1e4 IY {IY * 1e12}"
    solved = solve(CANTILEVER.replace("2 6", "2 6000"), "NODE 2 PG 1000", aqua=aqua)
    assert (solved.node(2)["UY"], solved.node(1)["MZ"]) == pytest.approx((TIP, -6))


def test_a_section_in_the_wrong_unit_gets_a_warning(solve):
    assert "unlikely-value" in solve(aqua="NORM EN 199X-200X\nMATE 1 E 3e4\nSREC 1 0.7 0.2").codes


def test_german_records(tmp_path):
    text = f"""
        PROG AQUA
        KOPF Kragarm
        NORM DIN 1045-1
        STAH NR 1 ART S GUET 235
        QUER NR 1 MNR 1 A {A} IY {IY}
        ENDE
        PROG SOFIMSHA
        SYST RAHM GDIV 100
        KNOT NR 1 X 0 FIX F ; 2 6
        GRUP 1
        STAB NR 1 KA 1 KE 2 QNR 1 TEIL 2 ENDE MY
        ENDE
        PROG SOFILOAD
        LF 1
        STEL VON 101 TYP PG P 1 A 6
        ENDE
        PROG ASE
        LF 2 FAKT 2
        LC 1 FAKT 1.5
        ENDE
        """
    assert Solved(tmp_path, text).node(2, case=2)["UY"] == pytest.approx(3 * TIP)


@pytest.mark.parametrize(
    "fix",
    ["FIX PXPY", "FIX PX,PY", "FIX ZP", "FIX F-MM", "FIX F\nNODE 1 FIX FREE\nNODE 1 FIX PP", "FIX PP,-PZ"],
)
def test_ways_to_write_a_pin(solve, fix):
    assert solve(SIMPLE.replace("FIX PP", fix)).beam(1, "MY")[3] == pytest.approx(45)


def test_nodes_may_be_relative_changed_and_defined_after_their_beams(solve):
    mesh = "SYST FRAM\nBEAM 1 1 2\nNODE 1 10 3\nNODE 2 X 5 NR1 1\nNODE 2 X 16\nNODE 1 FIX F"
    assert solve(mesh, "NODE 2 PG 1").node(2)["UY"] == pytest.approx(TIP)


def test_numbers_may_be_expressions(solve):
    mesh = "SYST FRAM\nNODE 1 0 FIX F\nLET#s 1\nLOOP#i 3\nNODE #i+2 2*#i+2\nBEAM #i+1 #i+1 #i+2 #s\nENDLOOP"
    assert solve(mesh, "LET#n 2\nBEPL #n+1 P 1 A 2").node(4)["UY"] == pytest.approx(TIP)


@pytest.mark.parametrize(
    ("system", "beams", "numbers"),
    [
        ("GDIV 100", "GRP 1\nBEAM 25 1 2\nGRP 2\nBEAM 25 2 3", [125, 225]),
        ("GDIV 100", "GRP 1\nBEAM 125 1 2\nGRP 2\nBEAM - 2 3", [125, 201]),
        ("GDIV 100", "BEAM 125 1 2\nBEAM 225 2 3", [125, 225]),
        ("", "GRP 1\nBEAM 1 1 2\nGRP 2\nBEAM 2 2 3", [1, 2]),
        ("", "GRP 1 BASE 1000\nBEAM 1 1 2\nGRP 2 BASE 2000\nBEAM 1 2 3", [1001, 2001]),
    ],
)
def test_groups_number_and_select_their_elements(solve, system, beams, numbers):
    solved = solve(f"SYST FRAM {system}\nNODE 1 0 FIX F\n2 2\n3 6\n{beams}", "BEAM GRP 2 PA 1")
    assert [solved.beam(number, "VZ") for number in numbers] == [pytest.approx([4, 4]), pytest.approx([4, 0])]


@pytest.mark.parametrize("row", ["MESH 1 2 DIV 3", "FIT 1 2 DIV 1/3", "FITL 1 2"])
def test_a_row_of_beams(solve, row):
    inner = "NODE 7 4\nNODE 8 2\n" if "FITL" in row else ""
    solved = solve(f"SYST FRAM\nNODE 1 0 FIX F\nNODE 2 6 FIX F\n{inner}BEAM {row} EHIN MY", "BEAM 1 3 PA 10")
    assert solved.beam(1, "MY")[0] == pytest.approx(-45)
    assert solved.beam(3, "X") == pytest.approx([0, 2])


def test_prop_sets_defaults(solve):
    solved = solve("SYST FRAM\nNODE 1 0 FIX F\n2 6 FIX F\nBEAM PROP DIV 2 AHIN MY EHIN MY\nBEAM 1 1 2")
    assert solved.beam(1, "MY") == pytest.approx([0, 45, 0])


def test_syst_rest_adds_to_the_system(solve):
    solved = solve(CANTILEVER + "\nEND\nPROG SOFIMSHA\nSYST REST\nNODE 2 FIX PY")
    assert solved.beam(1, "MY")[0] == pytest.approx(-45)


def test_there_is_no_self_weight_unless_asked_for(solve):
    assert solve(CANTILEVER, "NODE 2 PG 1").node(1)["PY"] == pytest.approx(-1)


def test_fact_scales_forces_but_not_self_weight_or_strains(solve):
    solved = solve(CANTILEVER, "FACT 2 FACD 1\nNODE 2 PG 1\nBEAM 1 TYPE EX PA 1")
    assert (solved.node(1)["PY"], solved.node(2)["UX"]) == pytest.approx((-2 - 78.5 * A * 6, 6e-3))


def test_cases_are_combined_with_copy_and_lcc(solve):
    loads = "NODE 2 PG 1\nLC 2\nBEAM 1 PA 1\nLC 3\nCOPY 1 1.35\nCOPY 2 1.5"
    solved = solve(CANTILEVER, loads, ase="LC 1,2,3\nLC 4 FACT 2\nLCC 1 3\nLCC 2")
    assert [solved.node(1, case)["PY"] for case in (1, 2, 3, 4)] == pytest.approx([-1, -6, -10.35, -18])


def test_self_weight_in_ase_discards_the_loads_with_a_warning(solve):
    solved = solve(CANTILEVER.replace("FRAM", "WFRA"), "NODE 2 PG 100", ase="LC 1 DLY 1")
    assert solved.node(1)["PY"] == pytest.approx(78.5 * A * 6)
    assert "case-replaced" in solved.codes


def test_a_case_defined_again_is_replaced_with_a_warning(solve):
    solved = solve(CANTILEVER, "NODE 2 PG 100\nLC 1\nNODE 2 PG 1\nLC 1 FACT 3")
    assert solved.node(1)["PY"] == pytest.approx(-3)
    assert "case-replaced" in solved.codes


def test_items_for_design_get_a_note(solve):
    solved = solve(aqua="NORM EN 199X-200X\nCONC 1 C 30\nSTEE 2 B 500B\nSREC 1 400 200 SO 50 MRF 2")
    assert solved.codes == ["no-effect"]


@pytest.mark.parametrize("mesh", [SIMPLE + " AHIN MZ", SIMPLE.replace("FIX PP", "FIX PPMY")])
def test_a_hinge_or_support_about_the_wrong_axis_gets_a_warning(solve, mesh):
    assert solve(mesh).codes == ["out-of-plane"]


def test_a_leaning_column_without_an_orientation_gets_a_warning(solve):
    mesh = "SYST SPAC\nNODE 1 FIX F\n2 0.01 0 -6\nBEAM 1 1 2"
    assert solve(mesh).codes == ["leaning-beam"]
    assert solve(mesh + " KR POSX").codes == []


def test_a_varying_load_on_beams_that_do_not_join_gets_a_warning(solve):
    mesh = "SYST FRAM\nNODE 1 0 FIX F\n2 3\n3 6\nBEAM 1 2 3\n2 1 2"
    assert solve(mesh, "BEAM 1 2 PA 1").codes == []
    assert solve(mesh, "BEAM 1 2 PA 1 PE 2").codes == ["broken-chain"]


@pytest.mark.parametrize("load", ["NODE 2 PG 6", "BEAM 1 PA 1", "BEPL 1 P 6 A 2"])
@pytest.mark.parametrize("factor", [1.35, 0.4, -2.5])
def test_every_factor_scales_every_force(solve, load, factor):
    loads = f"{load}\nLC 2 FACT {factor}\n{load}\nLC 3\nCOPY 1 {factor}"
    solved = solve(CANTILEVER, loads, ase=f"LC 2,3\nLC 4\nLCC 1 {factor}\nLC 1 FACT {factor}")
    assert [solved.node(1, case)["PY"] for case in (1, 2, 3, 4)] == pytest.approx([-6 * factor] * 4)


@pytest.mark.parametrize("sizes", ["0.5 0.2", "500 200", "50[cm] 20[cm]\nSCIT 2 300 4"])
def test_without_a_design_code_the_first_size_tells_metres_from_millimetres(solve, sizes):
    solved = solve(aqua=f"MATE 1 30000\nSREC 1 {sizes}")
    assert solved.beam(1, "UZ")[3] == pytest.approx(5 * 10 * 6**4 / (384 * 3e7 * 0.2 * 0.5**3 / 12))
    assert solved.codes == ["assumed-unit"]


def test_a_bulk_modulus_sets_the_shear_modulus_and_a_bare_number_is_a_factor(solve):
    aqua = "NORM DIN 1045-1\nMATE 1 30000 K 20000\nSCIT 1 0.2 IT 0.5[-]"
    stored = solve(aqua=aqua, template="@KEY SECT 1\nSTO#it @IT\nSTO#g @GM").stored
    assert stored == pytest.approx({"IT": 0.5 * math.pi * 0.2**4 / 32, "G": 3e7 / (2 + 2 * 0.25)})
