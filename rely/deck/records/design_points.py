"""The records that search for design points."""

from rely.cadinp.schema import RecordSpec
from rely.deck.records.common import EPSC, GSTP, LSF, Method, choice

FORM = RecordSpec(
    "FORM",
    "First-order reliability method",
    (
        choice("SPNT", "Start of the search", "NO", NO="the origin", CDB="the stored point"),
        choice("OPTA", "Optimiser", "HLRF", HLRF="HL-RF with a line search"),
        choice("GRDM", "Finite differences", "FWD", FWD="forward", CTRD="central"),
        GSTP,
        EPSC,
        LSF,
    ),
)

METHODS = (Method(FORM, "FORM", "form"),)
