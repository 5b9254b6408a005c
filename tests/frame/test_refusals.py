"""What would give a wrong answer gives an error instead."""

import pytest

from rely.frame import SampleError
from tests.frame.projects import CANTILEVER, SECTION, SIMPLE, Solved, deck, failure_of

STEEL = "NORM EN 199X-200X\nSTEE 1 S 235\n"


@pytest.mark.parametrize(
    ("part", "text", "named"),
    [
        ("aqua", STEEL + "PROF 1 HEB 300", "PROF"),
        ("aqua", SECTION + " IYZ 1e-5", "IYZ"),
        ("aqua", SECTION + "\nSVAL -1 IT 0.5[-]", "SVAL"),
        ("aqua", SECTION + "\nCTRL RFCS 2", "RFCS"),
        ("aqua", SECTION + "\nUNIT 1234 mm", "1234"),
        ("mesh", SIMPLE + "\nQUAD 1 1 2 3 4", "QUAD"),
        ("mesh", SIMPLE + "\nCABL 1 1 2", "CABL"),
        ("mesh", SIMPLE + " NCS 1.2", "haunch"),
        ("mesh", SIMPLE + " NCS 1.10", "haunch"),
        ("mesh", SIMPLE + " ZA 0.1", "ZA"),
        ("mesh", SIMPLE + " AHIN 111", "AHIN"),
        ("mesh", SIMPLE + " DROT 90", "DROT"),
        ("mesh", SIMPLE + "\nNODE 2 FIX KF NR1 1", "KF"),
        ("mesh", SIMPLE + "\nTRUS 1 1 2 PRE 10", "PRE"),
        ("mesh", SIMPLE + "\nSPRI 1 2 DY 1 CP 10 CRAC 0", "CRAC"),
        ("mesh", SIMPLE.replace("FRAM", "2DSS"), "2DSS"),
        ("loads", "BEAM 1 PA 1 EZA 0.1", "EZA"),
        ("loads", "BEAM 1 TYPE UZ PA 1", "UZ"),
        ("loads", "BEAM SLN 1 PA 1", "SLN"),
        ("loads", "BEAM GRP 'LN12' PA 1", "LN12"),
        ("loads", "BEAM TYPE PYY PA 1", "FROM"),
        ("loads", "BEPL 1 TYPE PRE", "PRE"),
        ("loads", "NODE 2 PG 1\nLC 2\nCOPY 1 DESI", "DESI"),
        ("loads", "LINE AUTO P1 1", "LINE"),
        ("loads", "TYPE IMP\nBEAM 1 PA 1", "IMP"),
        ("ase", "SYST PROB TH2\nLC 1", "TH2"),
        ("ase", "SYST PLC 1\nLC 1", "PLC"),
        ("ase", "CTRL WARP 1\nLC 1", "WARP"),
        ("ase", "GRP 1 FACS 0.5\nLC 1", "GRP"),
        ("ase", "LC 1\nEND\nPROG MAXIMA\nCOMB 1", "MAXIMA"),
        ("template", "LET#CDB_IER 0\n@KEY QUAD_FOR 1", "QUAD_FOR"),
        ("template", "@KEY SECT 1\nLET#y @YSC", "YSC"),
    ],
)
def test_what_is_not_implemented_is_named(refuse, part, text, named):
    problem = refuse(**{part: text})
    assert named in problem.message
    assert problem.code in ("not-implemented", "unsupported")
    assert problem.place.line


@pytest.mark.parametrize(
    ("part", "text", "code"),
    [
        ("aqua", "MATE 1 E 3e4\nSCIT 1 6", "open-unit"),
        ("aqua", STEEL + "SREC 1 400[kN]", "wrong-unit"),
        ("aqua", STEEL + "SREC 2 400", "unknown-section"),
        ("aqua", STEEL + "SREC 1 400 MNO 3", "unknown-material"),
        ("aqua", STEEL + "SCIT 1 D 100 T 60", "bad-model-value"),
        ("aqua", STEEL + "SVAL 1 A 1 IY 0", "bad-model-value"),
        ("aqua", "NORM DIN 1045-1\nCONC 1 C 30\nSREC 1 0.4", "missing-item"),
        ("aqua", "NORM EN 199X-200X\nCONC 1 C 30/37\nSREC 1 400", "bad-model-value"),
        ("mesh", "NODE 1 0", "missing-record"),
        ("mesh", SIMPLE + "\nBEAM 2 2 3", "unknown-node"),
        ("mesh", SIMPLE + "\nBEAM 1 2 1", "duplicate-number"),
        ("mesh", SIMPLE + "\nNODE 2 Z 1", "out-of-plane"),
        ("mesh", SIMPLE + "\nNODE 2 X 0", "bad-model-value"),
        ("mesh", SIMPLE + "\nSPRI 1 2 CP 10", "missing-item"),
        ("mesh", SIMPLE + "\nSPRI 1 2 DY 1 CP -10", "bad-model-value"),
        ("mesh", "SYST FRAM GDIV 10\nGRP 1\nBEAM 25 1 2", "bad-value"),
        ("loads", "BEAM 2 PA 1", "unknown-element"),
        ("loads", "BEAM GRP 3 PA 1", "unknown-element"),
        ("loads", "NODE 9 PG 1", "unknown-node"),
        ("loads", "NODE 2 PZZ 1", "out-of-plane"),
        ("loads", "NODE 2 PG 1 2", "surplus-value"),
        ("loads", "BEAM 1 TYPE PY PA 1", "out-of-plane"),
        ("loads", "DLZ 1", "out-of-plane"),
        ("loads", "NODE 2 WXX 5", "no-support"),
        ("loads", "BEPL 1 P 1 A 7", "bad-model-value"),
        ("loads", "BEAM 1 TYPE DTZ PA 10", "missing-item"),
        ("ase", "LC 2", "unknown-case"),
    ],
)
def test_bad_input_is_reported_at_its_place(refuse, part, text, code):
    problem = refuse(**{part: text})
    assert problem.code == code
    assert problem.place.line


def test_lcc_does_not_drop_a_self_weight_silently(refuse):
    assert refuse(loads="FACD 1", ase="LC 2\nLCC 1").code == "weight-not-copied"


def test_an_unknown_weight_matters_only_for_self_weight(solve, refuse):
    aqua = "NORM EN 199X-200X\nSTEE 1 AL ES 70000\nSREC 1 200 100"
    assert solve(aqua=aqua).node(1)["PY"] == pytest.approx(-30)
    assert "GAM" in refuse(loads="FACD 1", aqua=aqua).message


def test_a_generated_record_reports_its_error_once(tmp_path):
    failure = failure_of(tmp_path, deck(SIMPLE + "\nBEAM (2 50 1) (3 1) (4 1)"))
    assert len(failure.diagnostics) == 1


@pytest.mark.parametrize(
    ("mesh", "load", "motion"),
    [
        (SIMPLE.replace("PP", "PY"), "BEAM 1 PA 1", "node 1 can move freely along X"),
        (CANTILEVER + " AHIN MY", "BEAM 1 PA 1", "node 2 can move freely along Y"),
        (SIMPLE + " AHIN N EHIN N", "BEAM 1 PA 1", "beam 1 can move freely between its hinges"),
        (SIMPLE.replace("FRAM", "SPAC").replace("PY", "XP"), "BEAM 1 PA 1", "node 1 can turn freely about X"),
        (SIMPLE + " EHIN MY", "NODE 2 MZZ 1", "node 2 can turn freely about Z"),
        (SIMPLE + "\nNODE 3 9", "NODE 3 PG 1", "node 3 can move freely along Y"),
        (
            "SYST FRAM\nNODE 1 0 FIX PP\n2 3\n3 6 FIX PP\nBEAM 1 1 2 EHIN MY\n2 2 3",
            "NODE 2 PXX 1",
            "node 2 can move freely along Y",
        ),
        (
            "SYST FRAM\nNODE 1 0 0 FIX PP\n2 4 0 FIX PP\n3 4.3 -3\n4 0.3 -3\nTRUS 1 1 4\n2 2 3\n3 3 4",
            "NODE 3 PG 1",
            "node 3 can move freely along X",
        ),
    ],
)
def test_a_mechanism_names_its_node_and_direction(refuse, mesh, load, motion):
    problem = refuse(mesh, load)
    assert problem.code == "mechanism"
    assert motion in problem.message


@pytest.mark.parametrize("power", range(8, 24))
def test_a_nearly_rigid_spring_gives_the_right_force_or_a_message(tmp_path, power):
    mesh = f"{CANTILEVER}\nNODE 3 6\nSPRI 1 2 3 DY 1 CP 1.3e{power}"
    try:
        solved = Solved(tmp_path, deck(mesh, "NODE 3 PG 10.7"))
    except SampleError:
        assert power > 12
        return
    tolerance = 1e-2 if "ill-conditioned" in solved.codes else 2e-4
    assert solved.rows("SPRI_RES", 1)[0]["P"] == pytest.approx(10.7, rel=tolerance)


def test_ase_does_not_ignore_a_self_weight_factor_of_zero(refuse):
    assert "FACD 0" in refuse(loads="FACD 1", ase="LC 1 FACD 0").message


def test_a_factor_is_never_taken_for_a_length_or_an_area(refuse):
    assert "REF SS" in refuse(loads="BEPL 1 TYPE PG P 10 A 0.5[-]").hint
    assert "factor" in refuse(aqua="MATE 1 3e4\nSVAL 1 1 0.1 IY 1e-3 IT 0.5[-]").message
    assert refuse(aqua="MATE 1 3e4\nLET#f 0.5\nSCIT 1 0.2[m] IT #f[-]").code == "open-unit"
