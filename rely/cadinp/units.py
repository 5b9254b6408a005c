"""Units in brackets, and the numbers that carry one. Storage units are m, kN, s, K and rad."""

import math
from functools import lru_cache
from typing import NamedTuple

from rely.cadinp.patterns import pattern
from rely.diagnostics import InputError, error

Dimension = tuple[float, ...]
"""The powers of length, force, time, temperature and angle."""

_BASES = ("m", "kN", "s", "K", "rad")
PLAIN: Dimension = (0, 0, 0, 0, 0)
ANGLE: Dimension = (0, 0, 0, 0, 1)

_INCH, _POUND = 0.0254, 4.4482216152605e-3
_FAMILIES: dict[Dimension, dict[str, float]] = {
    PLAIN: {"-": 1, "1": 1, "%": 1e-2, "o/o": 1e-2, "o/oo": 1e-3, "‰": 1e-3},
    (1, 0, 0, 0, 0): {"m": 1, "mm": 1e-3, "cm": 1e-2, "dm": 0.1, "km": 1e3}
    | {"in": _INCH, "ft": 12 * _INCH, "yd": 36 * _INCH, "mi": 63360 * _INCH},
    (0, 1, 0, 0, 0): {"kn": 1, "n": 1e-3, "mn": 1e3, "lb": _POUND, "lbf": _POUND, "lbs": _POUND}
    | {"kip": 1e3 * _POUND, "kips": 1e3 * _POUND},
    (1, 1, 0, 0, 0): {"knm": 1, "nm": 1e-3, "mnm": 1e3, "kncm": 1e-2, "knmm": 1e-3, "nmm": 1e-6}
    | {"kipft": 12e3 * _POUND * _INCH, "kipin": 1e3 * _POUND * _INCH}
    | {"lbft": 12 * _POUND * _INCH, "lbin": _POUND * _INCH},
    (-2, 1, 0, 0, 0): {"pa": 1e-3, "kpa": 1, "mpa": 1e3, "gpa": 1e6, "bar": 100}
    | {"psi": _POUND / _INCH**2, "ksi": 1e3 * _POUND / _INCH**2}
    | {"psf": _POUND / (12 * _INCH) ** 2, "ksf": 1e3 * _POUND / (12 * _INCH) ** 2},
    (-3, 1, 0, 0, 0): {"pcf": _POUND / (12 * _INCH) ** 3, "kcf": 1e3 * _POUND / (12 * _INCH) ** 3},
    (-1, 1, 2, 0, 0): {"t": 1, "kg": 1e-3},
    (0, 0, 1, 0, 0): {"s": 1, "sec": 1, "min": 60, "h": 3600, "d": 86400},
    (0, 0, -1, 0, 0): {"hz": 1},
    (0, 0, 0, 1, 0): {"k": 1, "°c": 1},
    ANGLE: {"rad": 1, "mrad": 1e-3, "deg": math.pi / 180, "°": math.pi / 180, "gon": math.pi / 200},
}
_UNITS = {name: (float(scale), kind) for kind, family in _FAMILIES.items() for name, scale in family.items()}
_FACTOR = pattern(r"([*/]?)([^*/\d^]+|1)\^?(\d?)")
_SUPERSCRIPTS = str.maketrans("²³⁴·", "234*")


class Unit(NamedTuple):
    name: str
    scale: float
    """Its size in storage units."""
    dimension: Dimension


class Measure(NamedTuple):
    """A number with a unit."""

    value: float
    """In storage units."""
    unit: Unit
    """As it was given; a plain number that is added counts in it."""

    def __str__(self) -> str:
        return f"{self.value / self.unit.scale:.15g}[{self.unit.name}]"


@lru_cache(maxsize=512)
def parse_unit(name: str) -> Unit:
    """Such as mm, kN/m2 or kNm/rad, in any letter case."""
    text = name.strip().lower().translate(_SUPERSCRIPTS)
    if text in _UNITS:
        return Unit(name, *_UNITS[text])
    factors = _FACTOR.findall(text)
    if not 0 < len(factors) < 6 or _FACTOR.sub("", text) or any(base not in _UNITS for _, base, _ in factors):
        hint = "units look like [mm], [cm2], [kN/m], [MPa] or [kNm/rad]"
        raise InputError(error("unknown-unit", f"there is no unit [{name}]", hint=hint))
    scale, dimension = 1.0, PLAIN
    for operator, base, digit in factors:
        power = int(digit or 1) * (-1 if operator == "/" else 1)
        scale *= _UNITS[base][0] ** power
        dimension = combined(dimension, _UNITS[base][1], power)
    return Unit(name, scale, dimension)


def combined(first: Dimension, second: Dimension, power: float) -> Dimension:
    """The dimension of first · second^power."""
    return tuple(round(a + power * b, 9) for a, b in zip(first, second, strict=True))


def storage_unit(dimension: Dimension) -> Unit:
    powers = sorted(zip(_BASES, dimension, strict=True), key=lambda pair: (pair[1] < 0, pair[0] != "kN"))
    name = "".join(
        f"{'*' if power > 0 else '/'}{base}{'' if abs(power) == 1 else format(abs(power), 'g')}"
        for base, power in powers
        if power
    )
    return Unit(name[1:] if name.startswith("*") else f"1{name}", 1.0, dimension)


def mismatch(given: Unit, wanted: Unit) -> InputError:
    return InputError(error("wrong-unit", f"[{given.name}] cannot be converted to [{wanted.name}]"))
