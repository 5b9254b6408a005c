"""SREC, SCIT and SVAL."""

import math
from typing import NamedTuple

from rely.frame.entries import Entry
from rely.frame.modules.materials import UNKNOWN
from rely.frame.units import Quantity

_LIKELY_SIZES = 2e-3, 50.0
"""Metres. A section beyond these was probably given in the wrong unit."""


class Section(NamedTuple):
    area: float
    shear_y: float
    """0 stands for no shear deformation."""
    shear_z: float
    torsion: float
    inertia_y: float
    inertia_z: float
    width: float
    depth: float
    source: Entry


def rectangle(entry: Entry) -> Section:
    depth = _size(entry, "H")
    flange_depth = entry.positive("HO", Quantity.SECT_LENGTH, or_zero=True)
    flange_width = entry.positive("BO", Quantity.SECT_LENGTH, or_zero=True)
    width = _size(entry, "B") if "B" in entry else (not flange_depth and flange_width) or 1.0
    area = width * depth
    inertia_y, inertia_z = area * depth**2 / 12, area * width**2 / 12
    torsion, shear = _torsion_constant(width, depth), 5 / 6 * area
    if flange_depth or (flange_width and "B" in entry):
        if not (0 < flange_depth <= depth and flange_width >= width):
            raise entry.bad_value("HO", "a flange needs HO between 0 and H, and BO of at least B")
        overhang = flange_width - width
        added = overhang * flange_depth
        offset = (depth - flange_depth) / 2
        inertia_y += added * flange_depth**2 / 12 + area * added / (area + added) * offset**2
        inertia_z += flange_depth * (flange_width**3 - width**3) / 12
        torsion += _torsion_constant(overhang, flange_depth)
        area, width, shear = area + added, flange_width, UNKNOWN
    return Section(area, *_adjusted(entry, shear, torsion), inertia_y, inertia_z, width, depth, entry)


def _torsion_constant(first: float, second: float) -> float:
    """Saint-Venant's series for a rectangle."""
    short, long = sorted((first, second))
    if short == 0:
        return 0.0
    series = sum(math.tanh(n * math.pi * long / (2 * short)) / n**5 for n in (1, 3, 5, 7)) + _SERIES_TAIL
    return long * short**3 * (1 / 3 - 64 / math.pi**5 * short / long * series)


_SERIES_TAIL = sum(n**-5.0 for n in range(9, 999, 2))
"""From the fifth term on, the hyperbolic tangent is 1 to twelve digits."""


def circle(entry: Entry) -> Section:
    outer = _size(entry, "D")
    wall = entry.positive("T", Quantity.SECT_LENGTH, or_zero=True) or outer / 2
    if wall > outer / 2:
        raise entry.bad_value("T", "the wall of the tube is thicker than its radius")
    hollow = (1 - 2 * wall / outer) ** 2
    area = math.pi * wall * (outer - wall)
    inertia = area * outer**2 * (1 + hollow) / 16
    shear = area * 6 / (7 + 20 * hollow / (1 + hollow) ** 2)  # Cowper (1966), with Poisson's ratio 0
    return Section(area, *_adjusted(entry, shear, 2 * inertia), inertia, inertia, outer, outer, entry)


def _size(entry: Entry, item: str) -> float:
    size = entry.positive(item, Quantity.SECT_LENGTH)
    if item not in entry.record.units and not _LIKELY_SIZES[0] <= size <= _LIKELY_SIZES[1]:
        unit = entry.units.of(Quantity.SECT_LENGTH)
        hint = f"a plain number counts in {unit} here; write the unit after it, such as [mm] or [m]"
        entry.warn(item, "unlikely-value", f"{entry.name} {item} comes to {size:g} m", hint)
    return size


def _adjusted(entry: Entry, shear: float, torsion: float) -> tuple[float, float, float]:
    """AY, AZ and IT, each a value or a share of the theoretical one."""

    def value(item: str, quantity: Quantity, theoretical: float, default: float) -> float:
        if not entry.is_share(item):
            if entry.is_bare(item):
                message = f"[-] after a variable leaves open whether {item} is a factor or a value"
                raise entry.error(item, "open-unit", message, f"write [%] or [{quantity.units[0]}]")
            return entry.positive(item, quantity, default, or_zero=True)
        if entry.plain(item) < 0:
            raise entry.bad_value(item, f"{entry.name} {item} must not be negative")
        if entry.plain(item) and math.isnan(theoretical):
            raise entry.lacks(item, f"{item} as a share for a T-section", "give the area itself")
        return entry.plain(item) and entry.plain(item) * theoretical

    return (
        value("AY", Quantity.SECT_AREA, shear, 0),
        value("AZ", Quantity.SECT_AREA, shear, 0),
        value("IT", Quantity.SECT_AREA_4, torsion, torsion),
    )


def by_values(entry: Entry) -> Section:
    if entry.integer("MNO") < 0:
        raise entry.lacks("MNO", "as a copy of another section", "give all its values")
    for item in filter(entry.is_share, ("A", "AY", "AZ", "IT", "IY", "IZ")):
        raise entry.lacks(item, f"{item} as a factor, with [-] or [%],", "give the value itself")
    area = entry.positive("A", Quantity.SECT_AREA, 1.0)
    shear = (entry.positive(item, Quantity.SECT_AREA, or_zero=True) for item in ("AY", "AZ"))
    inertia_y = entry.positive("IY", Quantity.SECT_AREA_4, area**3 / 12, or_zero=True)
    inertia_z = entry.positive("IZ", Quantity.SECT_AREA_4, inertia_y, or_zero=True)
    polar = inertia_y + inertia_z
    estimate = polar and area**4 / (4 * math.pi**2 * polar)  # Saint-Venant's
    torsion = entry.positive("IT", Quantity.SECT_AREA_4, estimate, or_zero=True)
    width, depth = (_extent(entry, axis) for axis in "YZ")
    return Section(area, next(shear), next(shear), torsion, inertia_y, inertia_z, width, depth, entry)


def _extent(entry: Entry, axis: str) -> float:
    low, high = (entry.measure(axis + edge, Quantity.SECT_LENGTH, UNKNOWN) for edge in ("MIN", "MAX"))
    if high <= low:
        raise entry.bad_value(f"{axis}MAX", f"{axis}MAX must lie above {axis}MIN")
    return high - low


SECTIONS = {"SREC": rectangle, "SCIT": circle, "SVAL": by_values}
