"""The seed that an analysis uses."""

import os

from rely.deck.options import Options
from rely.deck.settings import Settings
from rely.store.database import Store
from rely.store.seeds import StoredSeeds, load_seeds, save_seeds

FRESH = 8
"""RELY's word for a new seed in each run."""


class Seeds:
    """A run has one fresh seed, which reproduces it when given as --seed.

    --resume takes up the fresh seed and the --seed of the last run that had the same -D options.
    """

    def __init__(self, options: Options, store: Store) -> None:
        variant = repr(sorted(options.defines.items()))
        last = load_seeds(store, variant) if options.resume else None
        fresh, given = last or (FRESH + 1 + int.from_bytes(os.urandom(4)) % 10**9, None)
        self._seeds = StoredSeeds(fresh, given if options.seed is None else options.seed)
        save_seeds(store, variant, self._seeds)

    def of(self, settings: Settings) -> int:
        seed = settings.seed if self._seeds.given is None else self._seeds.given
        return self._seeds.fresh if seed == FRESH else seed
