"""The table of records. It holds data alone, so that reading a deck imports no method."""
