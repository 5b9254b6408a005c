"""CTRL and OUTP."""

from rely.cadinp.schema import Item, Kind, Range, RecordSpec
from rely.deck.records.common import choice, switch

CTRL = RecordSpec(
    "CTRL",
    "Control switches",
    (
        choice(
            "TRAN",
            "How dependence is modelled",
            "NATF",
            ROSE="Rosenblatt: conditional distributions through V1 to V4",
            NATF="Nataf: the marginals joined by a Gaussian copula",
            HRMT="Hermite: each variable by its first four moments",
        ),
        Item("SEED", Kind.INTEGER, "Seed of the random numbers; 8 takes a fresh one and reports it", 8),
        choice("SVAL", "Space in which VAR VAL is given", "U", U="standard normal", X="physical"),
        choice("CDBP", "Design points of earlier runs", "DEL", DEL="are not used", KEEP="are used"),
        choice(
            "CLSE",
            "Whether a failed model run ends the analysis",
            "NO",
            NO="it counts as a failure, and Pf is given both ways",
            YES="the analysis fails",
        ),
        Item(
            "ENTR", Kind.INTEGER, "Retries of a failed solver run", 2, range=Range(at_least=0, at_most=1000)
        ),
    ),
    aliases=("STEU",),
)

OUTP = RecordSpec(
    "OUTP",
    "Output control",
    (
        choice(
            "NPRI",
            "Content of the .RTI file",
            "MEDI",
            NONE="the heading alone",
            MIN="the summary and the messages",
            MEDI="also the model and each analysis",
            MAX="also the deck",
        ),
        choice(
            "IMON",
            "Content of the .MTI file",
            "LRGE",
            NONE="nothing",
            SMAL="the start and result of each analysis",
            LRGE="also iterations, levels and retries",
            DBG="also each batch of model calls",
            VDBG="also u, x and g of each model call",
        ),
        switch("LSFR", "Write g of each model call to the .MTI file", "NO"),
        switch("PRUV", "Write u of each model call to the .MTI file", "NO"),
        switch("PRXV", "Write x of each model call to the .MTI file", "NO"),
    ),
)

DEFINITIONS = (CTRL, OUTP)
