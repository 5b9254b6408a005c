"""SOFIMSHA: nodes and elements."""

from rely.cadinp.schema import Schema
from rely.frame.records.items import (
    NONLINEAR,
    TITLE,
    either,
    factor,
    inert,
    integer,
    labels,
    lacking,
    number,
    record,
    skipped,
    word,
    words,
)

_FIX = word(
    "FIX", "What is held, in global axes: PX PY PZ MX MY MZ PP MM XP YP ZP XM YM ZM F FREE", length=16
)
_NUMBER = either("NO/NR", "The element's number, the next free one unless given; PROP sets defaults")
_ENDS = (integer("NA/KA", "The start node"), integer("NE/KE", "The end node"))
_SECTION = either("NCS/QNR", "The number of the section, 1 unless given")
_PRESTRESS = lacking("PRE/VOR", "give it as a strain EX in SOFILOAD")

SCHEMA = Schema(
    "SOFIMSHA",
    [
        record(
            "SYST",
            "The kind of system",
            word("TYPE/ART", "FRAM, WFRA, 2D; SPAC, 3D; GIRD, SLAB, 2DSL; REST")._replace(required=True),
            integer("GDIV", "An element's group is its number divided by this"),
            word("GDIR", "The direction of gravity: POSX, POSY, POSZ, NEGX, NEGY, NEGZ"),
            _FIX,
            lacking("XREF YREF ZREF T11 T21 T31 T12 T22 T32 T13 T23 T33"),
        ),
        record(
            "CTRL/STEU",
            "Options of the mesh",
            word("OPT", "LOCA chooses the default local axes, NODE the first generated node"),
            factor("VAL/WERT", "Its value")._replace(measured=True),
            labels("V2/W2 V3/W3"),
        ),
        record(
            "GRP/GRUP",
            "The group of the elements that follow",
            either("NO/NR", "The number of the group", required=True),
            labels("REF"),
            either("BASE", "With GDIV 0, what is added to small element numbers"),
            lacking("ICS/IBA ICE/IBE"),
            TITLE,
        ),
        record(
            "NODE/KNOT",
            "A node, or a change to one",
            either("NO/NR", "The number of the node", required=True),
            [number(axis, "A global coordinate") for axis in "XYZ"],
            _FIX._replace(attracts=True),
            either("NR1", "The node from which the coordinates count"),
            lacking("NR2 NR3 NR4 DX DY DZ PHIX PHIY PHIZ PHIG NM/KM"),
            lacking("DIV/TEIL", "generate nodes with (first last step), or with BEAM MESH"),
            lacking("PROG SLN SAR RC XC YC ZC DXC DYC DZC"),
        ),
        record(
            "BEAM/STAB",
            "A beam; with MESH, FIT or FITL for its number, a row of them",
            _NUMBER,
            _ENDS,
            _SECTION,
            factor("DIV/TEIL", "Results are given at the ends of so many equal parts"),
            lacking("NM/KM"),
            word("AHIN/ANFA", "What is released at the start: N VY VZ MT MY MZ PP MM", length=16),
            word("EHIN/ENDE", "What is released at the end", length=16),
            lacking("NP"),
            inert("BETY BETZ ALFY ALFZ"),
            either("KR", "A node or a direction (POSX ... NEGZ) for local y; LOCY or LOCZ for DRX, DRY, DRZ"),
            [factor(f"DR{axis}", "A component of the direction of local y or z") for axis in "XYZ"],
            number("DROT", "A further turn about the beam's axis"),
            lacking("XA YA ZA XE YE ZE", "model the eccentricity with a short stiff beam"),
        ),
        record(
            "TRUS/FACH",
            "A truss member",
            _NUMBER,
            _ENDS,
            _SECTION,
            _PRESTRESS,
            lacking("GAP", NONLINEAR),
            lacking("CRAC/RISS YIEL/FLIE", NONLINEAR),
            lacking("DIV/TEIL NM/KM"),
        ),
        record(
            "SPRI/FEDE",
            "A spring between two nodes, or from one node to the ground",
            _NUMBER,
            _ENDS,
            [
                number(f"D{axis}", "A component of the direction, from NA to NE unless given")
                for axis in "XYZ"
            ],
            number("CP", "The stiffness along the direction"),
            number("CT/CQ", "The stiffness across the direction"),
            number("CM", "The rotational stiffness about the direction"),
            lacking("PRE/VOR"),
            lacking("GAP CRAC/RISS YIEL/FLIE MUE COH DIL GAPT/GAPQ", NONLINEAR),
            lacking("MNO/MNR"),
            inert("DP DT/DQ DM EXPP EXPT/EXPQ EXPM"),
            factor("AR", "A factor of the three stiffnesses"),
            lacking("DIV/TEIL NM/KM NARE/KARE NERE/KERE NMRE/KMRE"),
            lacking("KR DRX DRY DRZ DROT", "give the rotational spring a record of its own"),
            lacking("MPRE/MVOR MGAP MCRA/MRIS MYIE/MFLI DXSQ DYSQ DZSQ"),
        ),
        skipped("EXPO", "Export"),
    ],
    unsupported=words(
        "IMPO IMPD EDGE KINE GETN BSEC SCHN CABL SEIL DAMP MASS BOUN RAND ADDM FLEX QUAD BRIC RSET SBOX "
        "DEL MOD TRAN MIRR SPIE UMSH UBND EXTR LOFT INTF"
    ),
)
