"""Regression runs: decks against their stored results, and against a required β."""
