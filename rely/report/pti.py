"""The .PTI file: all results as one strict JSON document."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from rely.diagnostics import Diagnostic
from rely.results import Results

FORMAT = 1


def pti_text(results: Results) -> str:
    document = {
        "format": FORMAT,
        "seed": results.seed,
        "variables": plain(results.variables),
        **plain(results),
    }
    return _dump(document)


def refusal_text(diagnostics: Iterable[Diagnostic]) -> str:
    """The document of a deck that did not run."""
    empty: dict[str, Any] = {"format": FORMAT, "seed": None, "variables": [], "analyses": []}
    return _dump({**empty, "diagnostics": plain(list(diagnostics))})


def _dump(document: Mapping[str, Any]) -> str:
    return json.dumps(document, allow_nan=False) + "\n"


def plain(value: Any) -> Any:
    """JSON values. A result's `details` stand beside its fields, and what is not finite is null."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [plain(member) for member in value]
    if isinstance(value, Mapping):
        return {key: plain(member) for key, member in value.items()}
    if isinstance(value, Diagnostic):
        return _diagnostic(value)
    if is_dataclass(value):
        members = {field.name: getattr(value, field.name) for field in fields(value)}
        details = members.pop("details", {})
        return plain(members | {key: member for key, member in details.items() if key not in members})
    return plain(value.tolist()) if hasattr(value, "tolist") else value


def _diagnostic(diagnostic: Diagnostic) -> dict[str, Any]:
    place = diagnostic.place
    return {
        "code": diagnostic.code,
        "severity": diagnostic.severity,
        "message": diagnostic.message,
        "file": place.file if place else None,
        "line": place.line if place and place.line else None,
        "column": place.column if place and place.line else None,
        "hint": diagnostic.hint,
        "via": [{"how": how, "file": p.file, "line": p.line} for how, p in (place.via if place else ())],
    }
