"""Results that cannot be changed at any depth, and that still pickle, copy and turn into JSON."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, NoReturn

from rely.diagnostics import Diagnostic
from rely.results import Results, Table, VariableSummary


class FrozenDict(dict[str, Any]):
    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise TypeError("rely's results cannot be changed; make a copy with dict()")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[str, Any]]]:
        return FrozenDict, (dict(self),)


def frozen(results: Results, names: Mapping[str, str] | None = None) -> Results:
    """With plain Python numbers. `names` gives the variables other names than the deck's."""
    deep: Results = _freeze(results, names or {})
    return deep


def _freeze(value: Any, names: Mapping[str, str]) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Diagnostic):
        return value
    if isinstance(value, list | tuple):
        return tuple(_freeze(member, names) for member in value)
    if isinstance(value, Mapping):
        return FrozenDict({names.get(key, key): _freeze(member, names) for key, member in value.items()})
    if isinstance(value, VariableSummary):
        value = replace(value, name=names.get(value.name, value.name))
    if isinstance(value, Table):
        rows = tuple(tuple(names.get(c, c) if isinstance(c, str) else c for c in row) for row in value.rows)
        value = replace(value, rows=rows)
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{f.name: _freeze(getattr(value, f.name), names) for f in fields(value)})
    return value
