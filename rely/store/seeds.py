"""The seeds of a deck's last run, for --resume."""

from typing import NamedTuple

from rely.store.database import Store


class StoredSeeds(NamedTuple):
    fresh: int
    """What SEED 8 stood for."""
    given: int | None
    """--seed."""


def load_seeds(store: Store, variant: str) -> StoredSeeds | None:
    with store.transaction() as database:
        row = database.execute("SELECT fresh, given FROM seeds WHERE variant = ?", (variant,)).fetchone()
    try:
        return StoredSeeds(int(row[0]), None if row[1] is None else int(row[1])) if row else None
    except (TypeError, ValueError):
        raise store.unusable("it is damaged: the seed is no number") from None


def save_seeds(store: Store, variant: str, seeds: StoredSeeds) -> None:
    given = None if seeds.given is None else str(seeds.given)  # as text, since it may exceed 64 bits
    with store.transaction() as database:
        database.execute("INSERT OR REPLACE INTO seeds VALUES (?, ?, ?)", (variant, seeds.fresh, given))
