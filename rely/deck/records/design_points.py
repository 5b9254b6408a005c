"""The records that search for design points."""

from rely.cadinp.schema import Choice, Item, Kind, Range, RecordSpec
from rely.deck.records.common import EPSC, GSTP, LSF, Method, choice, switch

_STARTS = {
    "NO": "the origin of standard normal space",
    "USE": "the point that VAR VAL gives",
    "RND": "a random point",
    "GRAD": "the design point of g linearised at the origin",
    "CDB": "the stored point",
}
_GRDM = choice("GRDM", "Finite differences", "FWD", FWD="forward", CTRD="central")
_COUNT = Range(at_least=0, at_most=100_000)

_SEARCH = (
    choice("SPNT", "Start of the search", "NO", extension=False, **_STARTS),
    choice(
        "OPTA",
        "Optimiser",
        "HLRF",
        RFLS="Rackwitz-Fiessler with an interpolating line search",
        NLPQ="sequential quadratic programming",
        HLRF="Hasofer-Lind-Rackwitz-Fiessler with a merit line search",
        COBY="COBYLA, without gradients",
        ZMMM=Choice("response surfaces in a trust region, for noisy models", extension=True),
    ),
    _GRDM,
    GSTP,
    Item(
        "MIT1",
        Kind.INTEGER,
        "Most interpolations in a line search (RFLS), or iterations (NLPQ, ZMMM); limits the calls of COBY",
        50,
        range=_COUNT,
    ),
    Item(
        "MIT2",
        Kind.INTEGER,
        "Most golden sections (RFLS) or model calls (NLPQ) in a line search; limits the calls of COBY",
        50,
        range=_COUNT,
    ),
    EPSC,
    Item(
        "SMU",
        Kind.NUMBER,
        "Share of the predicted gain that a step must achieve (Armijo's rule)",
        0.001,
        range=Range(above=0, below=0.5),
    ),
    LSF,
)

FORM = RecordSpec("FORM", "First-order reliability method", _SEARCH)

SORM = RecordSpec(
    "SORM",
    "Second-order reliability method",
    (
        *_SEARCH,
        choice(
            "FIT",
            "How the paraboloid is fitted",
            "CURV",
            extension=True,
            CURV="to the principal curvatures",
            PNT="through two points of the surface on each axis",
        ),
    ),
)

MVFO = RecordSpec(
    "MVFO",
    "Sensitivities, and a crude reliability, from one gradient",
    (
        choice("SPNT", "Where g is linearised", "NO", extension=False, **_STARTS),
        _GRDM,
        GSTP,
        switch("RELA", "Estimate the design point and the reliability", "NO"),
        LSF,
    ),
)

MDP = RecordSpec(
    "MDP",
    "All design points that matter, and the probability of their series system",
    (
        choice(
            "SRCH",
            "How further points are looked for",
            "ES",
            ES="an evolution strategy outside exclusion spheres",
            BULG="searches on a surface with bulges over the known points",
        ),
        Item("NMAX", Kind.INTEGER, "Most design points", 20, range=Range(at_least=1, at_most=1000)),
        Item(
            "NSPL",
            Kind.INTEGER,
            "Model calls to explore in each round; else 4000 for a formula and 120 for a solver",
            range=Range(at_least=20, at_most=1e7),
        ),
        Item(
            "RAD",
            Kind.NUMBER,
            "Radius in u of the spheres that exclude known points and starts",
            1.0,
            range=Range(above=0, at_most=100),
        ),
        _GRDM._replace(
            help="Finite differences; else central for a formula, forward for a solver", default=None
        ),
        GSTP._replace(
            help="Finite-difference step in u; else 1e-4 for a formula, 0.01 for a solver", default=None
        ),
        EPSC,
        LSF,
    ),
    extension=True,
)

METHODS = (
    Method(FORM, "FORM", "form"),
    Method(SORM, "SORM", "sorm"),
    Method(MVFO, "Mean-value first order", "mean_value"),
    Method(MDP, "Multiple design points", "multiple_points"),
)
