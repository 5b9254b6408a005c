"""AQUA: the design code, materials and sections."""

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

_MATERIAL = integer("NO/NR", "The number of the material", 1)
_SECTION = integer("NO/NR", "The number of the section", 1)
_ITS_MATERIAL = integer("MNO/MNR", "The number of the material")
_POISSON = factor("MUE", "Poisson's ratio")
_WEIGHT = number("GAM", "The specific weight")
_EXPANSION = number("ALFA", "The coefficient of thermal expansion")
_SHEAR_AREAS = [
    number(f"A{axis}", f"The shear area for V{axis}; without it, no shear deformation") for axis in "YZ"
]
_TORSION = number("IT", "The torsion constant")
_ELASTIC = (
    _MATERIAL,
    number("E", "Young's modulus", required=True),
    _POISSON,
    number("G", "The shear modulus; E / (2 + 2 MUE) unless given"),
    number("K", "The bulk modulus, which sets G where neither G nor MUE is given"),
    _WEIGHT,
    *inert("GAMA"),
    _EXPANSION,
)

SCHEMA = Schema(
    "AQUA",
    [
        record(
            "NORM",
            "The design code, which chooses the units and the defaults of materials",
            word("DC", "The family of codes", "EN"),
            word("NDC", "The code", "", length=16),
            labels("COUN CAT"),
            inert("LON LAT ALT G WIND SNOW SEIS WCAT"),
            integer("UNIT", "The unit set, in place of the code's"),
            labels("LANG/SPRA"),
        ),
        record(
            "MATE",
            "An elastic material, with its moduli in MPa",
            _ELASTIC,
            lacking("E90 M90 OAL OAF"),
            inert("SPM FY FT"),
            lacking("TYPE/TYP", "give E, MUE and GAM"),
            TITLE,
        ),
        record(
            "MAT",
            "An elastic material, with its moduli in kN/m²",
            _ELASTIC,
            lacking("EY MXY OAL OAF"),
            inert("SPM"),
            TITLE,
        ),
        record(
            "CONC/BETO",
            "Concrete",
            _MATERIAL,
            word("TYPE/ART", "C for normal concrete", "C"),
            either("FCN", "The strength class in MPa"),
            inert("FC FCT FCTK"),
            number("EC", "Young's modulus; from FCN under the Eurocodes"),
            _POISSON,
            _WEIGHT,
            _EXPANSION,
            inert("SCM TYPR FCR ECR FBD FFAT FCTD FEQR FEQT"),
            number("GMOD", "The shear modulus"),
            lacking("KMOD", "give MUE or GMOD"),
            lacking("RHO", "give GAM and EC"),
            inert("GF MUEC SCM0 SCM1 SCM2"),
            TITLE,
        ),
        record(
            "STEE/STAH",
            "Steel or another metal",
            _MATERIAL,
            word("TYPE/ART", "S for structural steel", "S"),
            labels("CLAS/GUET"),
            inert("FY FT FP"),
            number("ES", "Young's modulus; 210000 MPa for structural steel under European codes"),
            _POISSON,
            _WEIGHT,
            _EXPANSION,
            inert("SCM EPSY EPST REL1 REL2 R K1 FDYN FYC FTC TMAX"),
            number("GMOD", "The shear modulus"),
            lacking("KMOD", "give MUE or GMOD"),
            inert("SCM0 SCM1 SCM2"),
            TITLE,
        ),
        record(
            "SVAL/QUER",
            "A section by its values",
            _SECTION,
            either("MNO/MNR", "The number of the material"),
            number("A", "The area"),
            _SHEAR_AREAS,
            _TORSION,
            number("IY", "The second moment of area about local y, for MY"),
            number("IZ", "The second moment of area about local z, for MZ"),
            lacking("IYZ", "give the principal values, and turn the beam with DROT"),
            inert("CM"),
            lacking("YSC ZSC"),
            [
                number(edge, "The ordinate of an edge, for DTY and DTZ")
                for edge in ("YMIN", "YMAX", "ZMIN", "ZMAX")
            ],
            inert("WT WVY WVZ YS ZS NPL VYPL VZPL MTPL MYPL MZPL BCYZ YSMP ZSMP"),
            TITLE,
        ),
        record(
            "SREC/QB",
            "A rectangle or a T-section",
            _SECTION,
            number("H", "The whole height, along local z", required=True),
            number("B", "The width, along local y"),
            number("HO", "The thickness of the flange"),
            number("BO", "The width of the flange"),
            inert("SO SU SS"),
            _ITS_MATERIAL,
            inert("MRF/MBW MRFL/MBWL RTYP/BTYP ASO ASU DASO DASU DASS A AMIN AMAX ASL/ASB INCL REF YM ZM"),
            _TORSION,
            _SHEAR_AREAS,
            inert("BCYZ SPT INTE CINT MUE BEFF"),
            TITLE,
        ),
        record(
            "SCIT/QC",
            "A circle or a tube",
            _SECTION,
            number("D", "The outer diameter", required=True),
            number("T", "The thickness of the wall; 0 is solid"),
            inert("SA SI"),
            _ITS_MATERIAL,
            inert("MRF/MBW MRFL/MBWL RTYP/BTYP ASA ASI DAS A ASL/ASB"),
            _TORSION,
            _SHEAR_AREAS,
            TITLE,
        ),
        record(
            "CTRL/STEU",
            "Options of the analysis of sections",
            word("OPT", "The option"),
            labels("VAL/WERT VAL2 VAL3 VAL4 VAL5 VAL6"),
        ),
        skipped("SSLA/ARBL", "A stress-strain curve, for design and non-linear analysis"),
        skipped("EXPO", "Export"),
    ],
    unsupported=words(
        "NMAT BMAT FLAY MLAY MEXT HMAT TIMB HOLZ MASO MAUE SMAT SFLA SARB BORE BOHR BLAY BBAX BBLA BTAB "
        "SCIR QK TUBE ROHR CABL SEIL SECT QNR CS BA SV QW CUT QS POLY QPOL VERT QP CIRC KREI PANE WAND "
        "PLAT BLEC WELD LNAH PROF LAY RANG RF BEW LRF LBEW CRF KBEW CURF UBEW SPT QSP WIND WPAR NEFF TVAR "
        "INTE IMPO TCHK"
    ),
)
