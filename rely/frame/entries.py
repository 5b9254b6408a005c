"""A record of a module together with the units that hold where it stands."""

from collections.abc import Container, Iterable
from functools import cache

from rely.cadinp.record import Record
from rely.cadinp.units import PLAIN, mismatch, parse_unit
from rely.diagnostics import Findings, InputError, did_you_mean, note, warning
from rely.frame.errors import BAD_VALUE
from rely.frame.records import SCHEMAS
from rely.frame.records.items import NO_EFFECT, NOT_IMPLEMENTED
from rely.frame.units import UNIT_SETS, Quantity, Units


class Entry:
    def __init__(self, record: Record, units: Units, findings: Findings) -> None:
        self.record, self.units, self.findings = record, units, findings
        self.name, self.values = record.name, record.values

    def __contains__(self, item: str) -> bool:
        return item in self.values

    def word(self, item: str) -> str | None:
        """The literal in an item, if it holds one."""
        value = self.values.get(item)
        return value.strip().upper() if isinstance(value, str) else None

    def plain(self, item: str, default: float = 0.0) -> float:
        """A number without a unit."""
        if item not in self.values:
            return default
        self._refuse_word(item)
        return self.record.measure(item, "-")

    def integer(self, item: str, default: int = 0) -> int:
        value = self.plain(item, default)
        if abs(value) > 2**31:
            raise self.error(item, "bad-value", f"{self.name} {item} is too large: {value:g}")
        return int(value + 0.5) if value >= 0 else -int(0.5 - value)

    def measure(self, item: str, quantity: Quantity, default: float = 0.0) -> float:
        """In kN, m and rad, as is the default."""
        if item not in self.values:
            return default
        self._refuse_word(item)
        unit = self.units.of(quantity)
        if item in self.record.units or self.values[item] == 0:
            unit = quantity.units[0]
        elif unit == "?":
            raise self._unknown_unit(item, quantity)
        elif unit.startswith("("):
            unit = unit.strip("()")
            message = f"{self.name} {item} is taken in {unit}, which SOFiSTiK's manuals do not confirm"
            self.warn(item, "assumed-unit", message, f"write [{unit}] after the value")
        return self.record.measure(item, unit)

    def positive(
        self, item: str, quantity: Quantity, default: float = 0.0, *, or_zero: bool = False
    ) -> float:
        value = self.measure(item, quantity, default)
        if item in self.values and (value < 0 or (value == 0 and not or_zero)):
            wanted = "must not be negative" if or_zero else "must be positive"
            raise self.bad_value(item, f"{self.name} {item} {wanted}, but is {self.values[item]:g}")
        return value

    def is_share(self, item: str) -> bool:
        """Whether the value came with [%] or [-]."""
        if item in self.record.units:
            return self.record.units[item].dimension == PLAIN
        return self.is_bare(item) and "#" not in self.record.written[item]

    def is_bare(self, item: str) -> bool:
        """Whether the value ends in [-], which after a variable may only drop its unit."""
        return self.record.written.get(item, "").endswith("[-]")

    def _refuse_word(self, item: str) -> None:
        if isinstance(self.values[item], str):
            raise self.lacks(item, f"{item} {self.values[item]}", "give a number")

    def _unknown_unit(self, item: str, quantity: Quantity) -> InputError:
        unit_set, example = self.units.unit_set, quantity.units[0]
        if unit_set is None:
            reason = "no NORM record in AQUA chooses the units"
            cure = f"add NORM DIN 1045-1 for {example} or NORM EN 199X-200X for {quantity.units[5]}"
        else:
            reason = "rely does not know it for this " + (
                f"unit set, {unit_set}" if unit_set in UNIT_SETS else "design code"
            )
            cure = "choose a set from 0 to 7 with NORM ... UNIT"
        message = f"the unit of {self.name} {item} is open: {reason}"
        return self.error(item, "open-unit", message, f"write a unit such as [{example}] after it, or {cure}")

    def error(self, item: str | None, code: str, message: str, hint: str | None = None) -> InputError:
        return self.record.error(item, code, message, hint)

    def bad_value(self, item: str | None, message: str, hint: str | None = None) -> InputError:
        """An error that other values of the random variables may not have."""
        return self.error(item, BAD_VALUE, message, hint)

    def lacks(self, item: str | None, what: str, hint: str | None = None) -> InputError:
        return self.error(item, "not-implemented", f"{self.name} {what} is not implemented", hint)

    def choice(self, item: str, known: Iterable[str]) -> str:
        word = self.word(item)
        if word is None or word not in known:
            raise self.lacks(item, f"{item} {word or ''}".strip(), f"rely has {', '.join(known)}")
        return word

    def warn(self, item: str, code: str, message: str, hint: str | None = None) -> None:
        self.findings.add(warning(code, message, self.record.place_of(item), hint))

    def note(self, item: str, code: str, message: str, hint: str | None = None) -> None:
        self.findings.add(note(code, message, self.record.place_of(item), hint))

    def pass_option(self, harmless: Container[str]) -> None:
        """For CTRL: an option is either known to change no result, or an error."""
        option = self.word("OPT") or ""
        if option not in harmless:
            raise self.lacks("OPT", option or "without an option")
        self.note("OPT", "no-effect", f"CTRL {option} has no effect here")


def screen(entry: Entry, module: str) -> None:
    """Refuse the items that rely lacks, and name those that a linear analysis does not need."""
    record = entry.record
    lacking, inert = _special_items(module, record.name)
    if record.spec.free:
        entry.note("", "no-effect", f"{record.name} has no effect on a linear analysis")
    for item in record.places:
        # A limit or a turning point of 0 is a setting like any other.
        if item in lacking and (record.values[item] != 0 or item in _ACTIVE_AT_ZERO):
            raise entry.lacks(item, item, lacking[item])
    if unused := [item for item in record.places if item in inert]:
        entry.note(
            unused[0], "no-effect", f"{record.name} {' '.join(unused)}: no effect on a linear analysis"
        )


_ACTIVE_AT_ZERO = frozenset({"CRAC", "YIEL", "MCRA", "MYIE", "MUE", "KMOD", "E90", "ICE", "XC", "YC", "ZC"})


@cache
def _special_items(module: str, name: str) -> tuple[dict[str, str | None], frozenset[str]]:
    items = SCHEMAS[module].records[name].items
    lacking = {i.name: i.help.partition(": ")[2] or None for i in items if i.help.startswith(NOT_IMPLEMENTED)}
    return lacking, frozenset(item.name for item in items if item.help == NO_EFFECT)


def chosen_units(entry: Entry) -> Units:
    """The units after a PAGE or a UNIT record."""
    units = entry.units
    if entry.name == "PAGE":
        return Units(unit_set_of(entry, "UNII"), units.overrides) if "UNII" in entry else units
    if entry.word("SET") == "OUT":
        return units
    name = entry.word("TYPE")
    if name is None and entry.integer("TYPE") in UNIT_SETS:
        return Units(entry.integer("TYPE"), units.overrides)
    if "USE" not in entry:
        return units
    for quantity in Quantity:
        if quantity.name == name or (name is None and quantity.number == entry.integer("TYPE")):
            unit, usual = parse_unit(entry.record.text("USE").strip("[]")), parse_unit(quantity.units[0])
            if unit.dimension != usual.dimension:
                raise mismatch(unit, usual)
            return Units(units.unit_set, ((quantity, unit.name), *units.overrides))
    hint = did_you_mean(name or "", Quantity.__members__) or "add SET OUT if it is meant for the printout"
    raise entry.lacks("TYPE", f"for the quantity {name or entry.integer('TYPE')}", hint)


def unit_set_of(entry: Entry, item: str) -> int:
    if entry.integer(item) not in UNIT_SETS:
        raise entry.error(
            item, "bad-value", f"there is no unit set {entry.integer(item)}", "they run from 0 to 9"
        )
    return entry.integer(item)
