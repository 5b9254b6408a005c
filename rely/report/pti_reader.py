"""Results from a .PTI file."""

import json
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any, get_args

from rely.diagnostics import Diagnostic, InputError, Place, error
from rely.report.pti import FORMAT
from rely.results import Analysis, DesignPoint, ProblemSummary, Results, Status, Table, VariableSummary

MALFORMED = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError)
"""What code that trusts a document's layout raises when it is another."""
_WHAT = "a .PTI file of rely"
_HINT = "rely DECK --html runs a deck and writes its .PTI file and its report"


def read_document(path: Path, what: str, newest: int, hint: str) -> dict[str, Any]:
    """One of our JSON files, of a format that this release knows."""
    try:
        document = json.loads(path.read_bytes())
    except json.JSONDecodeError as failure:
        place = Place(str(path), failure.lineno, failure.colno)
        message = f"this is not {what}: {failure.msg.lower()}"
        raise InputError(error("bad-file", message, place, hint)) from None
    except (ValueError, RecursionError):
        raise damaged(path, what, hint) from None
    if not isinstance(document, dict) or not isinstance(document.get("format"), int):
        raise damaged(path, what, hint)
    if document["format"] > newest:
        message = f"a newer rely wrote this file (format {document['format']}; this one reads {newest})"
        raise InputError(error("newer-format", message, Place(str(path)), "upgrade rely"))
    return document


def damaged(path: Path, what: str = _WHAT, hint: str = _HINT) -> InputError:
    return InputError(error("bad-file", f"this is not {what}, or it is damaged", Place(str(path)), hint))


def read_pti(path: Path) -> Results:
    document = read_document(path, _WHAT, FORMAT, _HINT)
    try:
        return results_from(document)
    except MALFORMED:
        raise damaged(path) from None


def results_from(document: Mapping[str, Any]) -> Results:
    problems = document.get("problems") or [{"variables": document["variables"], "functions": {}}]
    return Results(
        deck=str(document.get("deck", "")),
        source=str(document.get("source", "")),
        seed=int(document["seed"]),
        version=str(document.get("version", "")),
        defines=dict(document.get("defines", {})),
        titles=tuple(map(str, document.get("titles", ()))),
        problems=tuple(map(_problem, problems)),
        analyses=tuple(map(_analysis, document["analyses"])),
        diagnostics=tuple(map(_diagnostic, document["diagnostics"])),
        text_before=tuple(map(str, document.get("text_before", ()))),
        text_after=tuple(map(str, document.get("text_after", ()))),
    )


def _problem(entry: Mapping[str, Any]) -> ProblemSummary:
    variables = tuple(
        VariableSummary(**_members(VariableSummary, {"distribution": "", "parameters": {}, **variable}))
        for variable in entry["variables"]
    )
    tables = tuple(map(_table, entry.get("tables", ())))
    return ProblemSummary(**_members(ProblemSummary, {**entry, "variables": variables, "tables": tables}))


def _analysis(entry: Mapping[str, Any]) -> Analysis:
    if entry["status"] not in get_args(Status):
        raise ValueError
    converted = {
        "title": entry.get("title", entry["record"]),
        "interval": tuple(entry["interval"]) if entry.get("interval") else None,
        "design_points": tuple(DesignPoint(**_members(DesignPoint, p)) for p in entry["design_points"]),
        "diagnostics": tuple(map(_diagnostic, entry["diagnostics"])),
        "tables": tuple(map(_table, entry.get("tables", ()))),
    }
    return Analysis(**_members(Analysis, {**entry, **converted}))


def _table(entry: Mapping[str, Any]) -> Table:
    return Table(entry["title"], tuple(entry["columns"]), tuple(map(tuple, entry["rows"])), entry["detail"])


def _diagnostic(entry: Mapping[str, Any]) -> Diagnostic:
    via = tuple((step["how"], Place(step["file"], step["line"])) for step in entry.get("via", ()))
    place = Place(entry["file"], entry["line"] or 0, entry["column"] or 1, via=via) if entry["file"] else None
    return Diagnostic(entry["code"], entry["severity"], entry["message"], place, entry["hint"])


def _members(kind: Any, entry: Mapping[str, Any]) -> dict[str, Any]:
    """A result's fields, with the keys that stand beside them gathered in `details` again."""
    names = {field.name for field in fields(kind)} - {"details"}
    details = {key: value for key, value in entry.items() if key not in names}
    return {key: value for key, value in entry.items() if key in names} | {"details": details}
