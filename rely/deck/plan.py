"""A checked deck, ready to run."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

from rely.cadinp.record import Record
from rely.deck.options import Context
from rely.deck.planning.effects import Effects
from rely.deck.problem import Problem
from rely.deck.records.common import Method
from rely.deck.settings import Settings
from rely.diagnostics import Place


@dataclass(frozen=True)
class Step:
    """An analysis record with all that is in force for it."""

    record: Record
    method: Method
    problem: Problem
    settings: Settings
    lsf: str
    """The limit state: a function, SYSTEM, or the name of a response surface."""
    history: tuple[Sequence[Record], int]
    """The analysis records on the same problem, which its steps share, and how many precede this one."""
    module: Place
    """Its PROG line."""

    @property
    def earlier(self) -> tuple[Record, ...]:
        """The analysis records before it on the same problem."""
        records, count = self.history
        return tuple(records[:count])

    @property
    def handler(self) -> ModuleType:
        return import_module(f"rely.deck.analyses.{self.method.handler}")


@dataclass(frozen=True)
class Plan:
    deck: str
    source: str
    context: Context
    steps: tuple[Step, ...]
    """None at all for a project without a PROG RELY."""
    settings: Settings
    """As they stand at the end of the deck."""
    titles: tuple[str, ...]
    text_before: tuple[str, ...]
    text_after: tuple[str, ...]
    effects: Effects
