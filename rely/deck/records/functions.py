"""The records that define limit states."""

from rely.cadinp.schema import Item, Kind, RecordSpec

FUNC = RecordSpec(
    "FUNC",
    "A limit-state function; g ≤ 0 is failure",
    (
        Item("NAME", Kind.NAME, "Name", "REL_FUN"),
        Item("EXPR", Kind.FORMULA, "The formula, as '=...'"),
    ),
)

SLSF = RecordSpec(
    "SLSF",
    "The limit state of the system; without it the functions form a series system",
    (
        Item("VARN", Kind.NAME, "The variable in which the PROJ project stores it"),
        Item("EXPR", Kind.FORMULA, "The formula, as '=...', with the functions as #name"),
    ),
)

DEFINITIONS = (FUNC, SLSF)
