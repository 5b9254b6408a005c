"""The records of reliability-based design."""

from rely.cadinp.schema import RecordSpec
from rely.deck.records.common import Method

DEFINITIONS: tuple[RecordSpec, ...] = ()
METHODS: tuple[Method, ...] = ()
