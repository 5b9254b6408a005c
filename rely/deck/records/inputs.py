"""The records that define the stochastic model."""

from rely.cadinp.schema import Item, Kind, RecordSpec
from rely.deck.records.common import choice

VAR = RecordSpec(
    "VAR",
    "A random variable",
    (
        Item("NAME", Kind.NAME, "Name, used as #name", required=True),
        choice("TYPE", "Distribution", "", NORM="normal", LOGN="lognormal")._replace(
            default=None, required=True
        ),
        choice("PTYP", "What P1 and P2 mean", "PARA", MOME="mean and standard deviation", PARA="parameters"),
        *(
            item
            for n in (1, 2, 3, 4)
            for item in (
                Item(f"P{n}", Kind.NUMBER, f"Parameter {n}", 0.0),
                Item(f"V{n}", Kind.NAME, f"Variable whose value is parameter {n}"),
            )
        ),
    ),
)

DEFINITIONS = (VAR,)
