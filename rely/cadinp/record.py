"""A record with its values bound to items."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from rely.cadinp.formula import Formula
from rely.cadinp.schema import RecordSpec
from rely.cadinp.units import Unit, mismatch, parse_unit
from rely.diagnostics import InputError, Place, error

ItemValue = float | str | Formula | tuple[float, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Record:
    """The typed getters are for items that are given or have a default; ask `in` about the others."""

    spec: RecordSpec
    place: Place
    values: Mapping[str, ItemValue]
    """Defaults included."""
    places: Mapping[str, Place]
    """Only of the items that the deck gives."""
    written: Mapping[str, str] = field(default_factory=dict)
    """The fields that gave them, as text."""
    units: Mapping[str, Unit] = field(default_factory=dict)
    """Of the values that came with one. Those are in storage units."""

    @property
    def name(self) -> str:
        return self.spec.name

    def __contains__(self, item: object) -> bool:
        """Whether the item has a value, its own or a default."""
        return item in self.values

    def given(self, item: str) -> bool:
        """Whether the deck sets the item."""
        return item in self.places

    def place_of(self, item: str) -> Place:
        return self.places.get(item, self.place)

    def number(self, item: str) -> float:
        value = self.values[item]
        assert isinstance(value, int | float)
        return float(value)

    def numbers(self, item: str) -> tuple[float, ...]:
        value = self.values[item]
        assert isinstance(value, tuple)
        return value

    def measure(self, item: str, unit: str) -> float:
        """The value in storage units (m, kN, s, K, rad), where a plain number counts in `unit`."""
        wanted, given = parse_unit(unit), self.units.get(item)
        if given is None:
            return self.number(item) * wanted.scale
        if given.dimension != wanted.dimension:
            raise InputError(mismatch(given, wanted).diagnostics[0].at(self.place_of(item)))
        return self.number(item)

    def integer(self, item: str) -> int:
        return int(self.number(item))

    def text(self, item: str) -> str:
        """A choice by its full name, a name or free text."""
        value = self.values[item]
        assert isinstance(value, str)
        return value

    def formula(self, item: str) -> Formula:
        value = self.values[item]
        assert isinstance(value, Formula)
        return value

    def error(self, item: str | None, code: str, message: str, hint: str | None = None) -> InputError:
        """An error to raise, placed at an item or at the record's name."""
        return InputError(error(code, message, self.place_of(item) if item else self.place, hint))


class Block(NamedTuple):
    """The records up to one END."""

    records: tuple[Record, ...]
    titles: tuple[str, ...]
    complete: bool
    """False if a record had an error and is missing here."""
    lost: frozenset[str] = frozenset()
    """The words of the lines with errors, which may be names that other records use. `X#` starts some."""
