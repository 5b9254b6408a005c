"""The records that choose their own points: KRIG and AUTO."""

from rely.deck.records.common import Method

METHODS: tuple[Method, ...] = ()
