"""A reliability problem, gathered from the definitions of one or more input blocks."""

import hashlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from rely.cadinp.record import Record
from rely.deck.inputs import Inputs
from rely.diagnostics import Findings, error
from rely.models.model import SYSTEM, Model
from rely.probability.joint import JointDistribution


@dataclass(frozen=True, eq=False)
class Problem:
    inputs: Inputs
    model: Model
    definitions: tuple[Record, ...]
    default_function: str

    @property
    def joint(self) -> JointDistribution:
        return self.inputs.joint

    @property
    def functions(self) -> tuple[str, ...]:
        """The FUNC names, in the order of definition."""
        return tuple(name for name in self.model.functions if name != SYSTEM)

    def identity(self, function: str) -> str:
        """Changes whenever the failure probability of that limit state may change."""
        return hashlib.sha256((self.joint.identity + self.model.identity(function)).encode()).hexdigest()


def merge(earlier: Sequence[Record], block: Sequence[Record], findings: Findings) -> tuple[Record, ...]:
    """The definitions in force: a block keeps those of earlier blocks and may replace them.

    Named records and correlations are replaced one by one, the others kind by kind.
    """
    fresh: dict[Hashable, Record] = {}
    for record in block:
        first = fresh.setdefault(_key(record), record)
        if first is not record:
            findings.add(
                error(
                    "duplicate",
                    f"this {record.name} repeats the one at {first.place}",
                    record.place_of("NAME"),
                    "names count by their first 8 characters, in any letter case"
                    if "NAME" in record
                    else None,
                )
            )
    replaced = {record.name for record in block if not _is_named(record)}
    kept = {_key(record): record for record in earlier if record.name not in replaced}
    return tuple((kept | fresh).values())


def _is_named(record: Record) -> bool:
    return "NAME" in record or record.name == "CORR"


def _key(record: Record) -> Hashable:
    if record.name == "CORR":
        return frozenset((record.text("VAR1"), record.text("VAR2")))
    return (record.name, record.text("NAME")) if "NAME" in record else id(record)
