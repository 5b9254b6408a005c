"""The records that ask about sensitivities and moments."""

from rely.deck.records.common import Method

METHODS: tuple[Method, ...] = ()
