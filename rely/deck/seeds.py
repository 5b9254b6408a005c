"""The seed that an analysis uses."""

import os

from rely.deck.options import Options
from rely.deck.settings import Settings
from rely.store.database import Store

FRESH = 8
"""RELY's word for a new seed in each run."""


class Seeds:
    """A run has one fresh seed, which reproduces it when given as --seed."""

    def __init__(self, options: Options, store: Store) -> None:
        self._override = options.seed
        self._fresh = FRESH + 1 + int.from_bytes(os.urandom(4)) % 10**9

    def of(self, settings: Settings) -> int:
        seed = settings.seed if self._override is None else self._override
        return self._fresh if seed == FRESH else seed
