"""SOFILOAD and ASE: load cases and their analysis."""

from rely.cadinp.schema import Schema
from rely.frame.records.items import (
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

_FACTORS = (
    factor("FACT/FAKT", "The factor of forces and moments; not of self-weight, strains and settlements"),
    factor("FACD/FAKG", "The factor of the self-weight, along gravity"),
    *(factor(f"DL{axis}/EG{axis}", f"The factor of the self-weight along {axis}") for axis in "XYZ"),
)
_COMBINATION = inert("GAMU GAMF PSI0 PSI1 PSI2 PS1S GAMA")
_TYPE = word("TYPE/TYP", "The kind and direction of the load", "PG")._replace(attracts=True)
_RANGE = (
    either("FROM/VON", "The first element, or GRP"),
    either("TO/BIS", "The last element, or the group"),
    integer("INC/DELT", "The step of the numbers", 1),
    _TYPE,
)
_MEASURE = word("REF/MESS", "How A and L are measured: S, SS (as shares), XX, YY, ZZ, XY, XZ, YZ", "S")
_ECCENTRIC = "add the load's moment"
_SOURCE = either("NO/NR", "The case whose loads are copied", required=True)
_SOURCE_FACTOR = either("FACT/FAKT", "Their factor")

SOFILOAD = Schema(
    "SOFILOAD",
    [
        record(
            "LC/LF",
            "Opens a load case",
            integer("NO/NR", "The number of the case", 0),
            labels("TYPE/TYP"),
            _FACTORS,
            _COMBINATION,
            inert("CRIT CRI1 CRI2 CRI3"),
            TITLE,
        ),
        record(
            "NODE/KNOT",
            "A load on a node, or a settlement of a support",
            integer("NO/NR", "The node", required=True),
            _TYPE,
            number("P1", "The value", required=True),
            [number(f"P{i}", "A further component of PP, MM or VV") for i in range(2, 7)],
            lacking("P7 FRAD"),
            lacking("EXX EYY EZZ", _ECCENTRIC),
        ),
        record(
            "BEAM/STAB",
            "A distributed load on a chain of beams",
            _RANGE,
            number("PA", "The value at the load's start"),
            number("PE", "The value at the load's end, PA unless given"),
            number("A", "Where the load starts along the chain"),
            number("L", "Its length; to the chain's end unless given"),
            lacking("EYA EZA EYE EZE", _ECCENTRIC),
            _MEASURE,
            lacking("REFT"),
        ),
        record(
            "BEPL/STEL",
            "A point load on a chain of beams",
            _RANGE,
            number("P", "The value"),
            number("A", "Its place along the chain"),
            lacking("EY EZ", _ECCENTRIC),
            _MEASURE,
            lacking("REFT OPT"),
        ),
        record(
            "TRUS/FACH",
            "The same load on each of some truss members",
            _RANGE,
            number("PA", "The value at a member's start", required=True),
            number("PE", "The value at its end, PA unless given"),
        ),
        record(
            "COPY",
            "Adds the loads of another case",
            _SOURCE,
            _SOURCE_FACTOR,
            word("TYPE/TYP", "Which loads: ALL", "ALL"),
            lacking(
                "FROM/VON TO/BIS INC/DELT REF LEV DX DY DZ ALPH WIDE YEX LPHI LEFF LTOT CASE NRE XABS XCON"
            ),
            lacking(" ".join(f"XV{i}" for i in range(1, 15)) + " XCOL PROJ"),
        ),
        skipped("ACT", "An action, for combinations"),
        skipped("CTRL/STEU", "Options of load generators"),
        skipped("EXPO", "Export"),
    ],
    unsupported=words(
        "TREX COOR GRP GRUP CABL SEIL QUAD BRIC EVAL LAR POIN LINE AREA VOLU CURV RESP FUNC FUNK FIMP "
        "STEP ACCE SIMQ REVA PUSH GAX LANE SPUR TRAI LZUG TRPL LZPL TRBL LZBL WIND WPRO WROU WRAU WTOP "
        "WSPE WTST WGEN WIPT WAVE"
    ),
)

_CASE = record(
    "LC",
    "Solves a load case",
    either("NO/NR", "The number of the case, or ALL", required=True),
    _FACTORS,
    inert("BET2"),
    TITLE,
    labels("TYPE/TYP"),
    _COMBINATION,
    inert("CRI1 CRI2 CRI3"),
)

ASE = Schema(
    "ASE",
    [
        record(
            "SYST",
            "The kind of analysis",
            labels("TYPE/ART"),
            word("PROB", "LINE: linear", "LINE"),
            inert("ITER TOL FMAX FMIN EMAX EMIN"),
            lacking("PLC/PLF FACV/FAKV VMAX"),
            inert("NMAT"),
            word("STOR/SPEI", "NO: the geometry is not updated", "NO"),
            lacking("CAMB/UEBE"),
            inert("TOL4 TOL8 POST FMA4 FMA8"),
        ),
        _CASE,
        _CASE._replace(name="LF", help="The German LC; beside it, LC means LCC"),
        record(
            "LCC",
            "Adds the loads of another case",
            _SOURCE,
            _SOURCE_FACTOR,
            lacking("NOG/NRG NFRO/KVON NTO/KBIS NINC/KDEL"),
            inert("ULTI/TRAG"),
            lacking("PLC/PLF"),
        ),
        record(
            "CTRL/STEU",
            "Options of the solver",
            word("OPT", "The option"),
            labels("VAL/WERT " + " ".join(f"V{i}/W{i}" for i in range(2, 10)) + " GRP"),
        ),
    ],
    unsupported=words(
        "TEST CREP KRIE ULTI TRAG MAT NMAT PSEL PAUS OBLI SCHI Q8X8 PILO PLAS LOAD LAST ELLO FLAS FIXT "
        "ACTB REIQ BEWQ TBEA PLAB NL KL SFIX TEMB PROF LAG GRP GRUP GRP2 EIGE STEP FUNK HIST EVAL AUSW "
        "FREE BORE BOHR BLAY BBAX BBLA HIGH HOCH TBEX PLEX MASS SLIP MOVS V0 TEMP REIN BEW DESI BEME NSTR "
        "DEHN PEXT PUSH PLOT LAUN TAKT LEN0 KONF ELEM VOLU UTIL"
    ),
)
