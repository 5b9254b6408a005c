"""What a variable can hold, and the variables of one PROG."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping

from rely.cadinp import limits
from rely.cadinp.database import Cursor
from rely.cadinp.expressions.arithmetic import Value
from rely.cadinp.expressions.operations import RADIANS
from rely.cadinp.limits import LimitError
from rely.cadinp.patterns import pattern
from rely.cadinp.unknown import Unknown
from rely.diagnostics import Diagnostic, Findings, Place, warning

Array = list[Value | None]
"""A scalar is an array of one. None is an element that was never set."""
Variable = Array | str | Unknown
"""A FUN and a TAB are texts, as in CADINP."""
Recall = Callable[[str | None], Mapping[str, Variable]]
"""The variables that earlier runs stored, of this project or of the named one."""

PREDEFINED: Mapping[str, Variable] = {"PI": [math.pi], "VERSION": [2023.0, 3.0, 88.0]}
_SET_BY_MODULES = pattern(r"(GRP|SCT|MAT)_(MASS|REIN)$|(ASE|AQB|OPT)_|COOR_[XYZ]$")


def as_variable(value: float | Iterable[float] | Variable) -> Variable:
    if isinstance(value, str | Unknown):
        return value
    if isinstance(value, int | float):
        return [float(value)]
    return [float(element) if isinstance(element, int | float) else element for element in value]


def copied(variable: Variable) -> Variable:
    return variable.copy() if isinstance(variable, list) else variable


class Scope:
    """Looks a name up among the LET variables, then the stored ones, then those of earlier runs."""

    def __init__(
        self, findings: Findings, stored: dict[str, Variable] | None = None, recall: Recall | None = None
    ) -> None:
        self.findings = findings
        self.stored = {} if stored is None else stored
        self.recall = recall
        self.deleted: set[str] = set()
        self.cursor = Cursor()
        self.steps = limits.STEPS
        self.calls = 0
        self.draw: Callable[[], float] | None = None
        """The source of RANDOM, made at its first use."""
        self.skipped: str | None = None
        """The latest module that was passed over."""
        self.suspects: dict[str, Diagnostic] = {}
        """Arrays that may be meant as one number, with what to say if they are used as one."""
        self.start_module()

    def start_module(self) -> None:
        self.local: dict[str, Variable] = {}
        self.angle = RADIANS["DEG"]
        self.powers_of_pi: dict[str, int] = {"PI": 1}
        self.suspects = {name: doubt for name, doubt in self.suspects.items() if name in self.stored}
        self.reads: set[str] = set()
        """The names that were looked for outside the module."""
        self.impure = False
        """Whether the module depends on, or changes, more than the variables that it reads and stores."""

    def find(self, name: str, place: Callable[[], Place] | None = None) -> Variable | None:
        """`place` tells where the name is used, should that need a warning."""
        if (variable := self.defined(name)) is not None:
            return variable
        if (unknown := self.supplied_by_skipped(name)) is not None:
            return unknown
        if (variable := self.remembered(name)) is not None and place:
            self.findings.add(from_earlier_run(name, place()))
        return variable

    def defined(self, name: str) -> Variable | None:
        """As this run has set it."""
        if (variable := self.local.get(name)) is not None:
            return variable
        self.reads.add(name)
        variable = self.stored.get(name)
        return PREDEFINED.get(name) if variable is None else variable

    def supplied_by_skipped(self, name: str) -> Unknown | None:
        return (
            Unknown(f"PROG {self.skipped} is skipped")
            if self.skipped and _SET_BY_MODULES.match(name)
            else None
        )

    def remembered(self, name: str) -> Variable | None:
        return self.recall(None).get(name) if self.recall and name not in self.deleted else None

    def wants_status(self, name: str) -> bool:
        """Whether the deck has asked for CDB_IER or CDB_LEN, by giving it a value that is not negative."""
        variable = self.defined(name)
        return (
            isinstance(variable, list)
            and variable != []
            and isinstance(variable[0], float)
            and variable[0] >= 0
        )

    def set_status(self, name: str, value: Variable) -> None:
        if self.wants_status(name):
            self.local[name] = value

    def names(self) -> Iterator[str]:
        return iter({**self.local, **self.stored, **PREDEFINED})

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            hint = "look for a LOOP without a count or an ending condition, or a FUN that never stops"
            raise LimitError(f"loops and functions take more than {limits.STEPS:,} steps", None, hint)


def from_earlier_run(name: str, place: Place) -> Diagnostic:
    message = f"#{name} is not set in this deck; its value was stored by an earlier run"
    return warning("stored-variable", message, place, "set it with LET or STO, so that the deck stands alone")
