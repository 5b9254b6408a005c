"""Notes on items that a record accepts but, in the chosen variant, has no use for."""

from collections.abc import Mapping

from rely.cadinp.record import Record
from rely.deck.options import Context
from rely.diagnostics import note


def note_idle(record: Record, reasons: Mapping[str, str], context: Context) -> None:
    """A reason ends the sentence "ITEM has no effect …". Items that the deck does not give get no note."""
    for item in filter(record.given, reasons):
        message = f"{item} has no effect {reasons[item]}"
        context.findings.add(note("unused-item", message, record.place_of(item)))
