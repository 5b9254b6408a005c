"""Failure probabilities of structures from SOFiSTiK RELY decks."""

from rely.version import __version__

__all__ = ["__version__"]
