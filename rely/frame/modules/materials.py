"""MATE, MAT, CONC and STEE."""

import math
import re
from typing import NamedTuple

from rely.frame.entries import Entry
from rely.frame.units import DesignCode, Quantity

UNKNOWN = math.nan
"""A default of a design code that rely lacks. It is an error only where an analysis needs the value."""

_MPA = 1e3
_STEEL_GRADES = re.compile(r"(235|275|355|420|440|450|460)(\.0)?[A-Z0-9]*|")
_EUROPEAN = ("DIN", "OEN", "SIA")


class Material(NamedTuple):
    young: float
    shear: float
    weight: float
    expansion: float
    source: Entry
    young_item: str


def elastic(entry: Entry, code: DesignCode) -> Material:
    quantity = Quantity.MAT_MODULE if entry.name == "MATE" else Quantity.SOIL_MODULE
    poisson = 0.0
    if "K" in entry and ("G" in entry or "MUE" in entry):
        entry.note("K", "no-effect", f"{entry.name} K has no effect on beams, as G or MUE is given")
    elif "K" in entry:
        poisson = 1 / 2 - entry.positive("E", quantity) / (6 * entry.positive("K", quantity))
    return _material(entry, ("E", "G"), quantity, young=UNKNOWN, poisson=poisson, weight=25, expansion=1e-5)


def concrete(entry: Entry, code: DesignCode) -> Material:
    kind = entry.word("TYPE")
    young = UNKNOWN
    by_eurocode = kind == "C_EN" or (kind == "C" and code.is_eurocode and "1992-1992" not in code.name)
    if by_eurocode and "EC" not in entry and "FCN" in entry and entry.word("FCN") is None:
        strength = entry.record.measure("FCN", "MPa") / _MPA
        if not 4 <= strength <= 150:
            hint = "give the cylinder strength alone, as in C 30, or the modulus EC"
            raise entry.bad_value("FCN", f"{strength:g} MPa is not the strength of a concrete", hint)
        young = 22000 * _MPA * ((strength + 8) / 10) ** 0.3  # EN 1992-1-1, table 3.1
    normal = kind in ("C", "C_EN", "CDIN", "B")
    weight, expansion = (25, 1e-5) if normal else (UNKNOWN, UNKNOWN)
    return _material(
        entry,
        ("EC", "GMOD"),
        Quantity.MAT_MODULE,
        young=young,
        poisson=0.2,
        weight=weight,
        expansion=expansion,
    )


def steel(entry: Entry, code: DesignCode) -> Material:
    kind = entry.word("TYPE")
    european = code.is_eurocode or code.family in _EUROPEAN
    grade = entry.word("CLAS") or ""
    structural = (kind, code.family) == ("ST", "DIN") or (kind == "S" and _STEEL_GRADES.fullmatch(grade))
    young = 210000 * _MPA if european and structural else UNKNOWN
    if kind == "B" and code.is_eurocode and grade[:3] in ("", "500", "550"):
        young = 200000 * _MPA  # EN 1992-1-1, 3.2.7
    weight = 78.5 if kind in ("S", "ST", "B", "Y") and european else UNKNOWN
    expansion = 1.2e-5 if european and structural else UNKNOWN
    return _material(
        entry,
        ("ES", "GMOD"),
        Quantity.MAT_MODULE,
        young=young,
        poisson=0.3,
        weight=weight,
        expansion=expansion,
    )


def _material(
    entry: Entry,
    moduli: tuple[str, str],
    quantity: Quantity,
    *,
    young: float,
    poisson: float,
    weight: float,
    expansion: float,
) -> Material:
    young = entry.positive(moduli[0], quantity, young)
    poisson = entry.plain("MUE", poisson)
    if not -1 < poisson <= 0.5:
        raise entry.bad_value("MUE", f"Poisson's ratio must lie above -1 and up to 0.5, but is {poisson:g}")
    if young > 2e6 * _MPA:
        message = f"{entry.name} {moduli[0]} is {young / _MPA:g} MPa, stiffer than any material"
        entry.warn(
            moduli[0], "unlikely-value", message, f"a plain number counts in {entry.units.of(quantity)}"
        )
    return Material(
        young,
        entry.positive(moduli[1], quantity, young / (2 + 2 * poisson)),
        entry.positive("GAM", Quantity.NOM_WEIGHT, weight, or_zero=True),
        entry.measure("ALFA", Quantity.THERMAL_EXP, expansion),
        entry,
        moduli[0],
    )


MATERIALS = {"MATE": elastic, "MAT": elastic, "CONC": concrete, "STEE": steel}
