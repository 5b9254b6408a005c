"""Bounds above anything real, which turn an endless or exploding deck into a message."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from rely.diagnostics import Diagnostic, Findings, InputError, Place, error

FILE_BYTES = 50_000_000
LINES = 1_000_000
"""Of a deck with all that it includes."""
CHARACTERS = 50_000_000
"""Likewise."""
LINE_CHARACTERS = 1_000_000
"""Of one line after substitution, and of a text variable."""
INCLUDES = 50_000
"""How often blocks and files are inserted, all told."""
NESTING = 32
"""Of includes, of substitutions, and of LOOP and IF."""
EXPRESSION_DEPTH = 100
CALL_DEPTH = 500
ITERATIONS = 9999
GENERATED_VALUES = 9999
ARRAY_LENGTH = 1_000_000
RECORDS = 200_000
STEPS = 5_000_000
"""Work in loops and functions. A step is about one operator, one field or one array element."""
FORMULA_OPERATIONS = 200_000


class LimitError(InputError):
    """Ends the reading of a deck, where another error ends one statement."""

    def __init__(self, message: str, place: Place | None, hint: str | None = None) -> None:
        super().__init__(error("limit", message, place, hint))

    def __reduce__(self) -> tuple[type[InputError], tuple[object, ...]]:
        return InputError, self.diagnostics


@contextmanager
def reporting(findings: Findings, place: Place | None = None) -> Iterator[None]:
    """Note an InputError of the enclosed code and carry on, unless a limit was reached."""
    try:
        yield
    except LimitError:
        raise
    except InputError as failure:
        findings.add(*(diagnostic.at(place) for diagnostic in failure.diagnostics))


def demoted(diagnostic: Diagnostic) -> Diagnostic:
    """An error as a warning, for where it cannot change a result."""
    return replace(diagnostic, severity="warning")
