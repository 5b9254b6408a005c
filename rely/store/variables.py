"""The variables that STO keeps from one run to the next."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from rely.cadinp.units import Measure, Unit
from rely.cadinp.variables import Array, Variable
from rely.store.database import Store

FORMAT = 1


def load_variables(store: Store) -> dict[str, Variable]:
    with store.transaction(durable=False) as database:
        rows = database.execute("SELECT name, content FROM variables").fetchall()
    try:
        return {name: _decoded(json.loads(content)) for name, content in rows}
    except (ValueError, TypeError, LookupError):
        raise store.unusable("a stored variable is damaged") from None


def save_variables(store: Store, changed: Mapping[str, Variable], deleted: Iterable[str]) -> None:
    """A variable whose value is unknown is deleted, so that no later run takes the old one for it."""
    known = {name: value for name, value in changed.items() if isinstance(value, list | str)}
    with store.transaction() as database:
        database.executemany(
            "DELETE FROM variables WHERE name = ?", [(name,) for name in (*deleted, *changed)]
        )
        rows = [(name, json.dumps({"format": FORMAT, "value": value})) for name, value in known.items()]
        database.executemany("INSERT INTO variables VALUES (?, ?)", rows)


def _decoded(content: Any) -> Array | str:
    if content["format"] != FORMAT:
        raise ValueError(content["format"])
    value = content["value"]
    return value if isinstance(value, str) else [_element(element) for element in value]


def _element(element: Any) -> float | Measure | None:
    if not isinstance(element, list):
        return None if element is None else float(element)
    value, (name, scale, dimension) = element
    return Measure(float(value), Unit(str(name), float(scale), tuple(map(float, dimension))))
