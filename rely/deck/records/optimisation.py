"""The records of reliability-based design."""

from rely.cadinp.schema import Item, Kind, RecordSpec
from rely.deck.records.common import Method

DVAR = RecordSpec(
    "DVAR",
    "A design variable: a constant at VAL until RBDO moves it to the optimum",
    (
        Item("NAME", Kind.NAME, "Name, used as #name and in V1 to V4", required=True),
        Item("VAL", Kind.NUMBER, "Its value, and the start of the optimisation", required=True),
        Item("MIN", Kind.NUMBER, "Least value; else there is no lower bound"),
        Item("MAX", Kind.NUMBER, "Greatest value; else there is no upper bound"),
    ),
    extension=True,
)

CONS = RecordSpec(
    "CONS",
    "A constraint on the design variables, which RBDO keeps at 0 or above",
    (Item("EXPR", Kind.FORMULA, "The formula, as '=...', of design variables and constants", required=True),),
    extension=True,
)

DEFINITIONS = (DVAR, CONS)
METHODS: tuple[Method, ...] = ()
