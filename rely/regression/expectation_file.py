"""NAME.expected.json."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from rely.regression.expectation import Expectation, ExpectedAnalysis, ExpectedModel, Figure, Tolerance
from rely.report.files import replace_file
from rely.report.pti import plain
from rely.report.pti_reader import MALFORMED, damaged, read_document

FORMAT = 1
SUFFIX = ".expected.json"
_WHAT = "an expectation file of rely"
_HINT = "restore it, or delete it and run rely test --update"
_LIST_OF_NUMBERS = re.compile(r"\[\n[-+.,\deE\snul]*\]")


def expectation_path(deck: Path) -> Path:
    return deck.with_name(deck.stem + SUFFIX)


def write_expectation(path: Path, expectation: Expectation) -> None:
    """One figure to a line, so that a version-control diff reads well."""
    text = json.dumps({"format": FORMAT, **plain(asdict(expectation))}, indent=1, ensure_ascii=False)
    replace_file(path, _LIST_OF_NUMBERS.sub(lambda match: json.dumps(json.loads(match[0])), text) + "\n")


def read_expectation(path: Path) -> Expectation:
    document = read_document(path, _WHAT, FORMAT, _HINT)
    try:
        return Expectation(
            seed=int(document["seed"]),
            analyses=[_analysis(entry) for entry in document["analyses"]],
            models=[_model(entry) for entry in document["models"]],
            printed=[str(line) for line in document["printed"]],
            defines={str(name): str(text) for name, text in document["defines"].items()},
            tolerance=Tolerance(**{name: _number(value) for name, value in document["tolerance"].items()}),
        )
    except MALFORMED:
        raise damaged(path, _WHAT, _HINT) from None


def _analysis(entry: Mapping[str, Any]) -> ExpectedAnalysis:
    interval = entry["interval"]
    return ExpectedAnalysis(
        record=str(entry["record"]),
        lsf=entry["lsf"],
        status=str(entry["status"]),
        seed=entry["seed"],
        pf=_optional(entry["pf"]),
        beta=_optional(entry["beta"]),
        interval=(_number(interval[0]), _number(interval[1])) if interval else None,
        calls=int(entry["calls"]),
        fitted=bool(entry["fitted"]),
        warnings=[str(code) for code in entry["warnings"]],
        figures={name: Figure(*map(_number, numbers)) for name, numbers in entry["figures"].items()},
    )


def _model(entry: Mapping[str, Any]) -> ExpectedModel:
    inputs, values = (
        {name: [_optional(value) for value in row] for name, row in entry[key].items()}
        for key in ("inputs", "values")
    )
    if len({len(row) for row in inputs.values()}) > 1:
        raise ValueError
    variables = {
        name: {key: _optional(value) for key, value in figures.items()}
        for name, figures in entry["variables"].items()
    }
    return ExpectedModel(variables, inputs, [name for name in entry["own_axis"] if inputs[name]], values)


def _optional(value: Any) -> float | None:
    return None if value is None else _number(value)


def _number(value: Any) -> float:
    """NaN would pass every comparison."""
    if not math.isfinite(value):
        raise ValueError
    return float(value)
