"""Running the methods on a Python function."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from inspect import signature
from pathlib import Path
from typing import Any

from rely.api.decks import bad_argument, make_options, run_deck
from rely.api.frozen import frozen
from rely.api.variable import Variable, literal, var_record
from rely.cadinp.formula import Columns
from rely.cadinp.record import Record
from rely.deck.options import Context
from rely.models.callables import CallableModel
from rely.models.model import Model
from rely.results import Results

_LIMIT_STATE = "G"
_NAME_LENGTH = 8
_TAKEN = (_LIMIT_STATE, "SYSTEM", "PI")


def analyse(
    function: Callable[..., Any],
    variables: Sequence[Variable],
    methods: str = "AUTO",
    *,
    correlations: Mapping[tuple[str, str], float] | None = None,
    vectorised: bool = False,
    seed: int | None = None,
) -> Results:
    """Find the probability that `function` ≤ 0. It gets the variables as keyword arguments.

    `methods` is analysis records as in a deck, such as "FORM; IS NSPL 2000 DSPT CDB". A `vectorised`
    function takes arrays, returns one, and is taken to be cheap; any other is called point by point and is
    treated like a solver. An exception or NaN is a failed model run.
    """
    variables = list(variables)
    _check(function, variables, methods)
    deck_names = _deck_names([variable.name for variable in variables])
    records = [var_record(variable, deck_names[variable.name]) for variable in variables]
    if not (correlations is None or isinstance(correlations, Mapping)):
        raise bad_argument("correlations is a mapping from pairs of names, such as {('r', 's'): 0.3}")
    for pair, value in (correlations or {}).items():
        if not (isinstance(pair, tuple) and len(pair) == 2 and all(name in deck_names for name in pair)):
            raise bad_argument(f"the correlation's key {pair!r} is not a pair of the variables' names")
        first, second = (deck_names[name] for name in pair)
        records.append(f"CORR '{first}' '{second}' {literal(value, f'correlation {pair}')}")
    lines = ["PROG RELY", *records, f"FUNC {_LIMIT_STATE}"]

    def limit_state(inputs: Mapping[str, Any]) -> Any:
        return function(**{name: inputs[deck_name] for name, deck_name in deck_names.items()})

    limit_state.__name__ = getattr(function, "__name__", type(function).__name__)

    def model(definitions: Sequence[Record], columns: Columns, context: Context) -> Model:
        for record in definitions:
            if record.place.line > len(lines):
                message = f"methods takes analysis records, and {record.name} is a definition"
                raise record.error(None, "bad-argument", message, "run_text runs a whole deck")
        return CallableModel(limit_state, [_LIMIT_STATE], columns, vectorised=vectorised)

    text = "\n".join([*lines, methods, "END", ""])
    results = run_deck(Path("analyse"), text, replace(make_options(seed, 1), model=model))
    return frozen(results, {deck_name: name for name, deck_name in deck_names.items()})


def _check(function: Callable[..., Any], variables: Sequence[Variable], methods: str) -> None:
    if not variables or not all(isinstance(variable, Variable) for variable in variables):
        raise bad_argument("variables is a list of rely.Variable")
    names = [variable.name for variable in variables]
    if len(set(names)) < len(names):
        raise bad_argument(f"two variables are named {next(n for n in names if names.count(n) > 1)}")
    if not isinstance(methods, str):
        raise bad_argument("methods is the text of analysis records, such as 'FORM; MC NSPL 1e5'")
    try:
        signature(function).bind(**dict.fromkeys(names))
    except TypeError as mismatch:
        message = f"the function must take the variables as keywords ({', '.join(names)}): {mismatch}"
        raise bad_argument(message) from None
    except ValueError:  # a compiled function with no signature
        pass


def _deck_names(names: Sequence[str]) -> dict[str, str]:
    """A deck's names are upper case and short, so `r` and `R`, or two long names, need telling apart."""
    given: dict[str, str] = {}
    taken = set(_TAKEN)
    for name in names:
        stem = re.sub(r"^[^A-Z]|[^A-Z0-9_]", "X", name.upper())
        candidate, number = stem[:_NAME_LENGTH], 1
        while candidate in taken:
            number += 1
            candidate = f"{stem[: _NAME_LENGTH - 1 - len(str(number))]}_{number}"
        taken.add(candidate)
        given[name] = candidate
    return given
