"""The unit of a plain number: it depends on the quantity and on the unit set that the design code chooses."""

from enum import Enum
from typing import NamedTuple


class Quantity(Enum):
    """SOFiSTiK's number and name of each, and its unit in the sets 0 to 7.

    The manuals do not state a unit in brackets, which is the natural reading. For `?` there is none.
    """

    GEO_LENGTH = 1001, "m m m m m m mm mm"
    GEO_DEFORMATION = 1003, "mm mm mm mm mm mm mm mm"
    GEO_ROTATION = 1004, "mrad mrad mrad mrad mrad mrad mrad mrad"
    SECT_LENGTH = 1011, "m cm mm m m mm mm mm"
    SECT_AREA = 1012, "m2 (cm2) cm2 m2 m2 m2 mm2 mm2"
    SECT_AREA_4 = 1014, "m4 (cm4) dm4 m4 m4 m4 mm4 mm4"
    STRAIN = 1081, "o/oo o/oo o/oo o/oo o/oo o/oo o/oo o/oo"
    STRAIN_R = 1082, "1/km 1/km 1/km 1/km 1/km 1/km ? ?"
    THERMAL_EXP = 1083, "1/K 1/K 1/K 1/K 1/K 1/K 1/K 1/K"
    SOIL_MODULE = 1088, "kN/m2 kN/m2 kN/m2 kN/m2 kN/m2 kN/m2 ? ?"
    MAT_MODULE = 1090, "MPa MPa MPa MPa (MPa) MPa MPa MPa"
    NOM_WEIGHT = 1091, "kN/m3 kN/m3 kN/m3 kN/m3 kN/m3 kN/m3 (kN/m3) (kN/m3)"
    MAT_ELSUP_P1 = 1095, "kN/m kN/m kN/m (kN/m) kN/m kN/m ? N/mm"
    MAT_ELSUP_M1 = 1098, "kNm/rad kNm/rad kNm/rad (kNm/rad) kNm/rad kNm/rad ? (Nmm/rad)"
    LOAD_POINT = 1190, "kN kN kN kN kN kN kN N"
    LOAD_LINE = 1191, "kN/m kN/m kN/m kN/m kN/m kN/m (kN/m) N/mm"
    LOAD_MOMENT = 1194, "kNm kNm kNm kNm kNm kNm (kNm) (Nmm)"
    LOAD_LMOMENT = 1195, "kNm/m kNm/m kNm/m kNm/m kNm/m kNm/m (kNm/m) (Nmm/mm)"
    ANGLE = 1200, "deg deg deg deg deg deg deg deg"
    TEMP_DIFF = 1237, "K K K K K K K K"

    def __init__(self, number: int, units: str) -> None:
        self.number = number
        self.units = units.split()

    def unit_in(self, unit_set: int | None) -> str:
        """Where no set is chosen, the unit on which the sets of the usual codes agree."""
        if unit_set is None:
            return self.units[0] if self.units[0] == self.units[5] else "?"
        return self.units[unit_set] if unit_set < len(self.units) else "?"


UNIT_SETS = range(10)
UNKNOWN_SET = 99
"""Of a design code that the table below lacks."""

_SETS_OF_CODES = {
    "EN": {"": 5},
    "DIN": {"EN": 5, "18800": 2, "FB103": 2, "1045": 0, "1052": 0, "4227": 0, "FB102": 0, "FB104": 0},
    "OEN": {"EN": 5, "4700": 0, "4750": 0, "4300": 0},
    "SIA": {"26": 0},
    "BS": {"": 6},
    "US": {"AASHTO": 8, "ACI": 9, "AISC": 9},
    "SP": {"63": 0, "16": 2},
    "NF": {"EN": 5, "BAEL": 0},
    "UNE": {"EHE": 0},
    "UNI": {"DM-2018": 5},
    "GB": {"50010": 0},
    "NBR": {"6118": 5},
    **{family: {"": 6} for family in ("IS", "AS", "NZS", "ZA")},
    **{family: {"EN": 5} for family in ("SS", "DS", "NS", "SFS", "NEN", "NBN")},
}


class DesignCode(NamedTuple):
    family: str = "EN"
    name: str = ""

    @property
    def unit_set(self) -> int:
        sets = _SETS_OF_CODES.get(self.family, {})
        return next((number for start, number in sets.items() if self.name.startswith(start)), UNKNOWN_SET)

    @property
    def is_eurocode(self) -> bool:
        return self.family == "EN" or self.name.startswith("EN")


class Units(NamedTuple):
    """What holds at some record of a module."""

    unit_set: int | None = None
    overrides: tuple[tuple[Quantity, str], ...] = ()
    """The latest first."""

    def of(self, quantity: Quantity) -> str:
        for overridden, unit in self.overrides:
            if overridden is quantity:
                return unit
        return quantity.unit_in(self.unit_set)
