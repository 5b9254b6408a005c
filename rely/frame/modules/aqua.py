"""AQUA: the design code, materials and sections."""

from dataclasses import dataclass, field, replace

from rely.frame.entries import Entry, unit_set_of
from rely.frame.modules.materials import MATERIALS, Material
from rely.frame.modules.sections import SECTIONS, Section
from rely.frame.records.items import words
from rely.frame.units import DesignCode, Quantity, Units

_HARMLESS = frozenset(words("REST WARN FACE HMIN HDIV SDIV SINT HTOL STYP PLAS FORC SCUT FIXL REFD"))
_LEADING_SIZES = {"SREC": "H", "SCIT": "D"}
_MOST_METRES, _LEAST_MILLIMETRES = 4, 8
"""No section lies in both ranges, and the gap keeps a random size from passing from one to the other."""


@dataclass(eq=False)
class Library:
    """What the AQUA modules so far have defined."""

    code: DesignCode = field(default_factory=DesignCode)
    unit_set: int | None = None
    size_unit: str | None = None
    """Of sections, where no NORM chooses it."""
    materials: dict[int, Material] = field(default_factory=dict)
    sections: dict[int, Section] = field(default_factory=dict)

    def copy(self) -> "Library":
        return replace(self, materials=dict(self.materials), sections=dict(self.sections))

    def add(self, entry: Entry) -> None:
        if entry.name in MATERIALS:
            self.materials[_number(entry)] = MATERIALS[entry.name](entry, self.code)
        elif entry.name in SECTIONS:
            if entry.units.unit_set is None and entry.units.of(Quantity.SECT_LENGTH) == "?":
                self._infer_size_unit(entry)
            self.sections[_number(entry)] = SECTIONS[entry.name](entry)
        elif entry.name == "NORM":
            self.code = DesignCode(entry.word("DC") or "EN", entry.word("NDC") or "")
            self.unit_set = unit_set_of(entry, "UNIT") if "UNIT" in entry else self.code.unit_set
        elif entry.name == "CTRL":
            # From RFCS 2 on, the reinforcement adds to the stiffness.
            gross = entry.word("OPT") == "RFCS" and entry.word("VAL") in ("0", "1")
            entry.pass_option({"RFCS"} if gross else _HARMLESS)

    def _infer_size_unit(self, entry: Entry) -> None:
        """SOFiSTiK takes m or mm, and does not say which. The first plain size tells which was meant."""
        item = _LEADING_SIZES.get(entry.name, "")
        size = entry.values.get(item)
        if self.size_unit is None and isinstance(size, float) and item not in entry.record.units:
            if _MOST_METRES < size < _LEAST_MILLIMETRES:
                return
            self.size_unit = "m" if size <= _MOST_METRES else "mm"
            message = f"no NORM chooses the units, so section sizes are taken in {self.size_unit}"
            hint = "add NORM DIN 1045-1 for m or NORM EN 199X-200X for mm, or write the unit, as in 40[cm]"
            entry.warn(item, "assumed-unit", message, hint)
        if self.size_unit:
            entry.units = Units(None, ((Quantity.SECT_LENGTH, self.size_unit), *entry.units.overrides))

    def material_number(self, section: Section) -> int:
        entry = section.source
        number = entry.integer("MNO", next(iter(self.materials)) if len(self.materials) == 1 else 1)
        if number not in self.materials:
            hint = "define it with MATE, STEE or CONC, or name another with MNO"
            raise entry.error("MNO", "unknown-material", f"there is no material {number}", hint)
        return number


def _number(entry: Entry) -> int:
    if entry.integer("NO") < 1:
        raise entry.lacks("NO", "with a number below 1", "define it anew, with a positive number")
    return entry.integer("NO")
