"""The values of CTRL and OUTP."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from rely.cadinp.record import Record
from rely.cadinp.schema import Kind
from rely.deck.records.control import CTRL, OUTP

RECORDS = (CTRL.name, OUTP.name)
_PER_BLOCK = ("TRAN", "SVAL", "CDBP", "NPRI")


@dataclass(frozen=True)
class Settings:
    """One field for each item, named after it."""

    tran: str
    seed: int
    sval: str
    cdbp: str
    clse: str
    entr: int
    npri: str
    imon: str
    lsfr: str
    pruv: str
    prxv: str

    @classmethod
    def defaults(cls) -> "Settings":
        values: dict[str, Any] = {item.name: item.default for item in (*CTRL.items, *OUTP.items)}
        return cls(**{field.name: values[field.name.upper()] for field in fields(cls)})

    def updated(self, record: Record) -> "Settings":
        return replace(self, **{name.lower(): value for name, value in _given(record).items()})

    def at_start_of(self, records: Sequence[Record]) -> "Settings":
        """The first value that a block gives an item holds from the block's start, wherever it stands."""
        first: dict[str, Any] = {}
        for record in records:
            for name, value in _given(record).items():
                if first.setdefault(name, value) != value and name in _PER_BLOCK:
                    message = f"{name} is already {first[name]}, and holds for the whole input block"
                    raise record.error(name, "conflicting-setting", message, "put an END between the two")
        return replace(self, **{name.lower(): value for name, value in first.items()})


def _given(record: Record) -> Mapping[str, Any]:
    return {
        item.name: record.integer(item.name) if item.kind is Kind.INTEGER else record.text(item.name)
        for item in record.spec.items
        if record.given(item.name)
    }
