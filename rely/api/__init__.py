"""The functions of the public API."""

from rely.api.decks import run, run_text
from rely.api.functions import analyse
from rely.api.variable import Variable

__all__ = ["Variable", "analyse", "run", "run_text"]
