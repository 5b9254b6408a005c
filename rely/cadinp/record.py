"""A record with its values bound to items."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from rely.cadinp.formula import Formula
from rely.cadinp.schema import RecordSpec
from rely.diagnostics import InputError, Place, error

ItemValue = float | str | Formula


@dataclass(frozen=True, slots=True, eq=False)
class Record:
    """The typed getters are for items that are given or have a default; ask `in` about the others."""

    spec: RecordSpec
    place: Place
    values: Mapping[str, ItemValue]
    """Defaults included."""
    places: Mapping[str, Place]
    """Only of the items that the deck gives."""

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
