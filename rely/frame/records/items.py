"""Short ways to list items. `NO/NR` is an item with its German name."""

from collections.abc import Iterable

from rely.cadinp.schema import Item, Kind, RecordSpec

NO_EFFECT = "Has no effect on a linear analysis"
NOT_IMPLEMENTED = "Not implemented"


def words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


def _item(names: str, kind: Kind, help: str) -> Item:
    name, *aliases = names.split("/")
    return Item(name, kind, help, aliases=tuple(aliases))


def number(names: str, help: str, *, required: bool = False) -> Item:
    return _item(names, Kind.NUMBER, help)._replace(measured=True, required=required)


def factor(names: str, help: str) -> Item:
    return _item(names, Kind.NUMBER, help)


def integer(names: str, help: str, default: int | None = None, *, required: bool = False) -> Item:
    return _item(names, Kind.INTEGER, help)._replace(default=default, required=required)


def word(names: str, help: str, default: str | None = None, *, length: int = 4) -> Item:
    return _item(names, Kind.NAME, help)._replace(default=default, length=length)


def either(names: str, help: str, *, required: bool = False) -> Item:
    """A number or a literal."""
    return _item(names, Kind.NUMBER_OR_TEXT, help)._replace(required=required)


def labels(names: str) -> list[Item]:
    """Items that only name or classify."""
    return [_item(name, Kind.TEXT, "A designation") for name in names.split()]


def inert(names: str) -> list[Item]:
    """Items for design or output, which get a note."""
    return [either(name, NO_EFFECT)._replace(measured=True) for name in names.split()]


def lacking(names: str, instead: str = "") -> list[Item]:
    """Items that would change the answer: any value but 0 is an error, with `instead` as its hint."""
    help = f"{NOT_IMPLEMENTED}: {instead}" if instead else NOT_IMPLEMENTED
    return [either(name, help)._replace(measured=True) for name in names.split()]


def record(names: str, help: str, *parts: Item | Iterable[Item]) -> RecordSpec:
    name, *aliases = names.split("/")
    items = tuple(item for part in parts for item in ([part] if isinstance(part, Item) else part))
    return RecordSpec(name, help, items, aliases=tuple(aliases))


def skipped(names: str, help: str) -> RecordSpec:
    """A record that cannot change a result, whatever it holds."""
    return record(names, help)._replace(free=True)


TITLE = labels("TITL/BEZ")
NONLINEAR = "it acts only in a non-linear analysis"
