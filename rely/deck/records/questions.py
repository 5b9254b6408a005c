"""The records that ask about sensitivities and moments."""

from rely.cadinp.schema import Item, Kind, Range, RecordSpec
from rely.deck.records.common import LSF, Method, choice
from rely.deck.records.surfaces import DEG

SOBO = RecordSpec(
    "SOBO",
    "Sobol' indices: the share of a function's variance that each variable and each pair causes",
    (
        Item(
            "NSPL",
            Kind.INTEGER,
            "QMC: samples of 2M + 2 calls each, else 16384, or 256 for a solver. PCE: calls, else 512",
            range=Range(at_least=4, at_most=1e12),
        ),
        LSF,
        choice("METH", "Method", "QMC", QMC="quasi-Monte Carlo", PCE="from a sparse polynomial chaos"),
        DEG,
    ),
    extension=True,
)

MOMS = RecordSpec(
    "MOMS",
    "Mean, standard deviation and quantiles of a function",
    (
        choice(
            "METH",
            "Method",
            "MC",
            PERT="second-order perturbation about the means",
            MC="sampling at Sobol' points",
            PCE="sparse polynomial chaos",
        ),
        Item(
            "NSPL",
            Kind.INTEGER,
            "Number of calls; else 65536 for MC, or 1024 for a solver, and 512 for PCE",
            range=Range(at_least=4, at_most=5e7),
        ),
        LSF,
        Item(
            "QUAN",
            Kind.NUMBER,
            "Probability of one more quantile, beside 0.01, 0.05, 0.5, 0.95 and 0.99",
            range=Range(at_least=1e-4, at_most=0.9999),
        ),
        Item(
            "GSTP",
            Kind.NUMBER,
            "Finite-difference step of PERT, in standard deviations; else 0.1, or 0.5 for a solver",
            range=Range(at_least=1e-4, at_most=3),
        ),
        DEG,
    ),
    extension=True,
)

METHODS = (Method(SOBO, "Sobol' Indices", "sobol"), Method(MOMS, "Moments", "moments"))
