"""The variables that STO keeps from one run to the next, as JSON values."""

import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from rely.store.database import Store

FORMAT = 1

T = TypeVar("T")


def load_variables(store: Store, decode: Callable[[Any], T]) -> dict[str, T]:
    """`decode` gives each value its type, and raises ValueError or TypeError for one that has none."""
    with store.transaction(durable=False) as database:
        rows = database.execute("SELECT name, content FROM variables").fetchall()
    try:
        return {name: decode(_value(json.loads(content))) for name, content in rows}
    except (ValueError, TypeError, LookupError):
        raise store.unusable("a stored variable is damaged") from None


def save_variables(store: Store, changed: Mapping[str, object], deleted: Iterable[str]) -> None:
    with store.transaction() as database:
        database.executemany(
            "DELETE FROM variables WHERE name = ?", [(name,) for name in (*deleted, *changed)]
        )
        rows = [(name, json.dumps({"format": FORMAT, "value": value})) for name, value in changed.items()]
        database.executemany("INSERT INTO variables VALUES (?, ?)", rows)


def _value(content: Any) -> Any:
    if content["format"] != FORMAT:
        raise ValueError(content["format"])
    return content["value"]
