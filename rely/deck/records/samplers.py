"""The sampling records."""

from rely.cadinp.schema import Choice, Item, Kind, Range, RecordSpec
from rely.deck.records.common import EPSC, GSTP, LSF, Method, choice, sample_count, switch

_COV = Item(
    "COV",
    Kind.NUMBER,
    "Stop at this coefficient of variation of Pf; NSPL is then the most",
    range=Range(above=0, below=1),
    extension=True,
)
_POINTS = {
    "USE": "the point that VAR VAL gives",
    "COMP": "the stored point, else one found by FORM",
    "CDB": "the stored point, else USE with a warning",
}

MC = RecordSpec(
    "MC",
    "Monte Carlo simulation of all functions and the system",
    (
        sample_count("Number of samples", 2500, least=1),
        LSF._replace(
            help="A response surface to sample instead of the model, or the function that COV is for"
        ),
        Item("SAVE", Kind.TEXT, "File for all samples: the functions, the system, x and u"),
        switch("SAPD", "Append to the SAVE file", "NO"),
        Item("FSAV", Kind.TEXT, "File for the samples at which the system fails, laid out as for SAVE"),
        switch("FSAP", "Append to the FSAV file", "NO"),
        choice(
            "SPLS",
            "How the samples are drawn",
            "PRAN",
            PRAN="pseudo-random",
            LHS="Latin hypercube",
            SOBL=Choice("scrambled Sobol' sequences", extension=True),
            OLH=Choice("optimal Latin hypercube", extension=True),
        ),
        switch("SENS", "Report the influence of each variable", "YES"),
        Item("REST", Kind.TEXT, "SAVE file of a run to continue; NSPL counts the new samples"),
        _COV,
    ),
)

IS = RecordSpec(
    "IS",
    "Importance sampling",
    (
        sample_count("Number of samples", 2500),
        choice(
            "DSPT",
            "The centre of the samples; several stored points give a mixture",
            "USE",
            extension=False,
            NO="the origin, which is Monte Carlo simulation",
            **_POINTS,
        ),
        LSF,
        _COV,
    ),
)

LS = RecordSpec(
    "LS",
    "Line sampling",
    (
        sample_count("Number of lines", 2500),
        choice("SPNT", "The point that gives the direction", "USE", extension=False, **_POINTS),
        LSF,
        EPSC,
        GSTP,
        _COV,
        switch(
            "SCAN",
            "Scan every line from end to end, not only if trial lines call for it",
            "NO",
            extension=True,
        ),
    ),
)

DS = RecordSpec(
    "DS",
    "Directional sampling",
    (
        sample_count("Number of directions", 2500),
        LSF,
        EPSC,
        GSTP._replace(help="Has no effect, for the search along a ray takes no derivative"),
        choice(
            "DIRS",
            "How the directions are drawn",
            "RAND",
            extension=True,
            RAND="independently",
            EVEN="evenly spread, and turned at random",
        ),
        _COV,
    ),
)

ADS = RecordSpec(
    "ADS",
    "Adaptive sampling",
    (
        sample_count("Number of samples, those of the search included", 2500),
        choice("SPNT", "The first centre of the samples", "USE", extension=False, NO="the origin", **_POINTS),
        LSF,
        switch("MIX", "Sample from a mixture over all failure regions that are met", "NO", extension=True),
        _COV,
    ),
)

SUBS = RecordSpec(
    "SUBS",
    "Subset simulation",
    (
        sample_count("Samples in each level", 1000),
        Item("P0", Kind.NUMBER, "Probability of each level", 0.1, range=Range(above=0, below=1)),
        Item("LMDA", Kind.NUMBER, "First scale of the proposal", 0.6, range=Range(above=0, at_most=1)),
        Item(
            "NCS",
            Kind.INTEGER,
            "The scale adapts after the moves of so many chains; above 0 it multiplies the seeds' spread, "
            "below 0 all axes are alike, and 0 keeps LMDA",
            15,
        ),
        LSF,
        _COV._replace(help="Add independent runs until Pf has this coefficient of variation"),
    ),
)

METHODS = (
    Method(MC, "Monte Carlo Simulation", "monte_carlo"),
    Method(IS, "Importance Sampling", "importance_sampling"),
    Method(LS, "Line Sampling", "line_sampling"),
    Method(DS, "Directional Sampling", "directional_sampling"),
    Method(ADS, "Adaptive Sampling", "adaptive_sampling"),
    Method(SUBS, "Subset Simulation", "subset"),
)
