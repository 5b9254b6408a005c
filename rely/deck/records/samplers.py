"""The sampling records."""

from rely.cadinp.schema import Item, Kind, Range, RecordSpec
from rely.deck.records.common import EPSC, GSTP, LSF, Method, choice, sample_count

MC = RecordSpec("MC", "Monte Carlo simulation", (sample_count("Number of samples", 2500, least=1), LSF))

LS = RecordSpec(
    "LS",
    "Line sampling",
    (
        sample_count("Number of lines", 2500),
        choice(
            "SPNT",
            "The point that gives the direction",
            "USE",
            USE="VAR VAL",
            COMP="the stored point, else one found by FORM",
            CDB="the stored point",
        ),
        LSF,
        EPSC,
        GSTP,
    ),
)

SUBS = RecordSpec(
    "SUBS",
    "Subset simulation",
    (
        sample_count("Samples in each level", 1000),
        Item("P0", Kind.NUMBER, "Probability of each level", 0.1, range=Range(above=0, below=1)),
        Item("LMDA", Kind.NUMBER, "First scale of the proposal", 0.6, range=Range(above=0, at_most=1)),
        Item("NCS", Kind.INTEGER, "Adaptation of the proposal; 0 is none", 15),
        LSF,
    ),
)

METHODS = (
    Method(MC, "Monte Carlo Simulation", "monte_carlo"),
    Method(LS, "Line Sampling", "line_sampling"),
    Method(SUBS, "Subset Simulation", "subset"),
)
