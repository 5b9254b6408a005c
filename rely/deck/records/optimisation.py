"""The records of reliability-based design."""

from rely.cadinp.schema import Item, Kind, Range, RecordSpec
from rely.deck.records.common import Method, choice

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

RBDO = RecordSpec(
    "RBDO",
    "Reliability-based design: the cheapest design that is safe enough; later records see it",
    (
        Item("COST", Kind.FORMULA, "The cost, as '=...', of design variables and constants", required=True),
        Item(
            "BETA",
            Kind.NUMBER,
            "Least reliability index of every function, by FORM",
            range=Range(at_least=0, at_most=30),
        ),
        Item("LSF", Kind.NAME, "The one function to consider, or SYSTEM; else all functions"),
        choice(
            "OPTA",
            "Optimiser",
            "SQP",
            SQP="local, by sequential quadratic programming from VAL",
            DE="global, by differential evolution between MIN and MAX; it needs no gradients, and many calls",
        ),
        Item(
            "KSIG",
            Kind.NUMBER,
            "Instead of BETA: mean − KSIG·std ≥ 0 for every function",
            range=Range(at_least=0, at_most=1000),
        ),
        choice(
            "METH",
            "How KSIG gets the moments",
            "PERT",
            PERT="second-order perturbation",
            MC="sampling at Sobol' points",
        ),
        Item(
            "NSPL",
            Kind.INTEGER,
            "Samples of METH MC for each design; else 8192, or 128 for a solver",
            range=Range(at_least=16, at_most=1e6),
        ),
        Item(
            "MIT",
            Kind.INTEGER,
            "Most iterations of SQP, and generations of DE",
            100,
            range=Range(at_least=1, at_most=1e4),
        ),
        Item(
            "EPSC",
            Kind.NUMBER,
            "Tolerance of FORM in u; a tenth of it is that of the design, relative",
            0.001,
            range=Range(at_least=1e-8, at_most=0.1),
        ),
        Item(
            "GSTP",
            Kind.NUMBER,
            "Finite-difference step: in u, and relative in the design",
            0.01,
            range=Range(at_least=1e-6, at_most=0.5),
        ),
    ),
    extension=True,
)

DEFINITIONS = (DVAR, CONS)
METHODS = (Method(RBDO, "Design Optimisation", "optimisation"),)
