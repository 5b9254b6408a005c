"""AQUA: the design code, materials and sections."""

from dataclasses import dataclass, field, replace

from rely.frame.entries import Entry, unit_set_of
from rely.frame.modules.materials import MATERIALS, Material
from rely.frame.modules.sections import SECTIONS, Section
from rely.frame.records.items import words
from rely.frame.units import DesignCode

_HARMLESS = frozenset(words("REST WARN FACE HMIN HDIV SDIV SINT HTOL STYP PLAS FORC SCUT FIXL REFD"))


@dataclass(eq=False)
class Library:
    """What the AQUA modules so far have defined."""

    code: DesignCode = field(default_factory=DesignCode)
    unit_set: int | None = None
    materials: dict[int, Material] = field(default_factory=dict)
    sections: dict[int, Section] = field(default_factory=dict)

    def copy(self) -> "Library":
        return replace(self, materials=dict(self.materials), sections=dict(self.sections))

    def add(self, entry: Entry) -> None:
        if entry.name in MATERIALS:
            self.materials[_number(entry)] = MATERIALS[entry.name](entry, self.code)
        elif entry.name in SECTIONS:
            self.sections[_number(entry)] = SECTIONS[entry.name](entry)
        elif entry.name == "NORM":
            self.code = DesignCode(entry.word("DC") or "EN", entry.word("NDC") or "")
            self.unit_set = unit_set_of(entry, "UNIT") if "UNIT" in entry else self.code.unit_set
        elif entry.name == "CTRL":
            # From RFCS 2 on, the reinforcement adds to the stiffness.
            gross = entry.word("OPT") == "RFCS" and entry.word("VAL") in ("0", "1")
            entry.pass_option({"RFCS"} if gross else _HARMLESS)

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
