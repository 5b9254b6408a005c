"""Values that cannot be had: after an error, or because only a skipped module could supply them."""

from typing import NamedTuple

from rely.diagnostics import InputError, error

CODE = "skipped-value"


class Unknown(NamedTuple):
    """Takes the place of a variable's value, and passes to all that is computed from it."""

    reason: str | None = None
    """None after an error that has been reported, which needs no second message."""


class UnknownError(InputError):
    """Raised where an Unknown is used."""

    def __init__(self, what: str, unknown: Unknown) -> None:
        message = f"{what} has a value that only a skipped module could supply: {unknown.reason}"
        hint = "set the value with LET, or compute it in a project that PROJ names"
        super().__init__(*([error(CODE, message, hint=hint)] if unknown.reason else []))
        self.unknown = unknown

    def __reduce__(self) -> tuple[type[InputError], tuple[object, ...]]:
        return InputError, self.diagnostics
