"""The records that choose their own points: KRIG and AUTO."""

from rely.cadinp.schema import POSITIVE, Item, Kind, Range, RecordSpec
from rely.deck.records.common import LSF, Method

_CALLS = Range(at_least=1, at_most=1e12)
_COV = Item("COV", Kind.NUMBER, "Target coefficient of variation of Pf", 0.05, range=Range(above=0, below=1))
_NBAT = Item(
    "NBAT",
    Kind.INTEGER,
    "Points that kriging asks for at once, at least; best a multiple of the workers",
    4,
    range=Range(at_least=1, at_most=256),
)

KRIG = RecordSpec(
    "KRIG",
    "Active-learning kriging",
    (
        _COV,
        Item("CMAX", Kind.INTEGER, "Most model calls", 500, range=_CALLS),
        LSF,
        _NBAT,
        Item(
            "EPSB", Kind.NUMBER, "Stop when the bounds of β are this close; else COV decides", range=POSITIVE
        ),
        Item(
            "NINI",
            Kind.INTEGER,
            "Points of the first design; else 2M + 7 for M variables, and at most M + 15",
            range=Range(at_least=3, at_most=600),
        ),
    ),
    extension=True,
)

AUTO = RecordSpec(
    "AUTO",
    "Pf to a target accuracy, by methods that rely chooses and cross-checks",
    (
        _COV,
        Item(
            "CMAX",
            Kind.INTEGER,
            "Most model calls; else ample for a formula, 1000 for a solver",
            range=_CALLS,
        ),
        LSF,
        _NBAT,
    ),
    extension=True,
)

METHODS = (
    Method(KRIG, "Active-Learning Kriging", "kriging"),
    Method(AUTO, "Automatic Analysis", "automatic"),
)
