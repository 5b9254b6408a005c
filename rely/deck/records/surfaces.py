"""Experimental designs and response surfaces."""

from rely.deck.records.common import Method

METHODS: tuple[Method, ...] = ()
