"""How a module describes its records. One such table drives binding, validation, help and the reference."""

from collections.abc import Iterable, Mapping
from enum import Enum
from typing import NamedTuple


class Kind(Enum):
    NUMBER = "number"
    INTEGER = "integer"
    """Rounded to nearest, as CADINP does."""
    CHOICE = "choice"
    NAME = "name"
    """Upper case, and significant to `length` characters."""
    TEXT = "text"
    FORMULA = "formula"
    NUMBER_OR_TEXT = "number or text"
    NUMBERS = "list of numbers"
    """A list, a generator or an array, which stays whole where other kinds make a record of each value."""


class Range(NamedTuple):
    """The numbers that an item admits. None is no bound."""

    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None

    def admits(self, value: float) -> bool:
        return (
            (self.at_least is None or value >= self.at_least)
            and (self.above is None or value > self.above)
            and (self.at_most is None or value <= self.at_most)
            and (self.below is None or value < self.below)
        )

    def __str__(self) -> str:
        bounds = self._asdict().items()
        return " and ".join(f"{word.replace('_', ' ')} {b:g}" for word, b in bounds if b is not None)


POSITIVE = Range(above=0)


class Choice(NamedTuple):
    help: str
    extension: bool = False


class Item(NamedTuple):
    name: str
    kind: Kind
    help: str
    default: float | str | None = None
    required: bool = False
    choices: Mapping[str, Choice] = {}
    range: Range | None = None
    length: int = 8
    extension: bool = False
    """Not in SOFiSTiK's manual."""
    aliases: tuple[str, ...] = ()
    """Other names, such as the German one."""
    measured: bool = False
    """Takes a unit; read it with `Record.measure`."""
    attracts: bool = False
    """Takes a bare word that stands in the position of an earlier number."""


class RecordSpec(NamedTuple):
    """A record's items, in their positional order."""

    name: str
    help: str
    items: tuple[Item, ...]
    extension: bool = False
    aliases: tuple[str, ...] = ()
    free: bool = False
    """Whatever follows its name is passed over."""


class Schema:
    """The records of one module. `unsupported` names those that SOFiSTiK has and rely lacks."""

    def __init__(self, module: str, records: Iterable[RecordSpec], unsupported: Iterable[str] = ()) -> None:
        self.module = module
        self.records = {spec.name: spec for spec in records}
        self.unsupported = frozenset(name[:4] for name in unsupported)
        self._by_key = {n[:4]: spec for spec in self.records.values() for n in (spec.name, *spec.aliases)}

    def find(self, word: str) -> RecordSpec | None:
        """The record that a word names; four characters count."""
        return self._by_key.get(word[:4].upper())
