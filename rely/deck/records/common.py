"""Pieces that several records share."""

from typing import NamedTuple

from rely.cadinp.schema import POSITIVE, Choice, Item, Kind, Range, RecordSpec


class Method(NamedTuple):
    """An analysis record."""

    spec: RecordSpec
    title: str
    """Its name in reports."""
    handler: str
    """Its module in rely.deck.analyses."""


def choice(name: str, help: str, default: str, *, extension: bool = False, **choices: str | Choice) -> Item:
    literals = {key: Choice(text) if isinstance(text, str) else text for key, text in choices.items()}
    return Item(name, Kind.CHOICE, help, default, choices=literals, extension=extension)


def switch(name: str, help: str, default: str, *, extension: bool = False) -> Item:
    return choice(name, help, default, extension=extension, NO="", YES="")


def sample_count(help: str, default: int, least: int = 2) -> Item:
    return Item("NSPL", Kind.INTEGER, help, default, range=Range(at_least=least, at_most=1e12))


LSF = Item("LSF", Kind.NAME, "Limit state: a function, a response surface or SYSTEM; else the first function")
GSTP = Item("GSTP", Kind.NUMBER, "Finite-difference step in u", 0.01, range=POSITIVE)
EPSC = Item("EPSC", Kind.NUMBER, "Tolerance of the search, as a distance in u", 0.001, range=POSITIVE)
