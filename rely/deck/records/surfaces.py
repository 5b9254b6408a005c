"""Experimental designs and response surfaces."""

from rely.cadinp.schema import Choice, Item, Kind, Range, RecordSpec
from rely.deck.records.common import Method, choice, switch

DEG = Item(
    "DEG",
    Kind.INTEGER,
    "Highest degree that polynomial chaos may choose",
    20,
    range=Range(at_least=1, at_most=20),
    extension=True,
)

EXDS = RecordSpec(
    "EXDS",
    "Experimental design: evaluates the model at planned points, for RSF or for a file",
    (
        choice(
            "SDES",
            "The design, for M random variables",
            "JOA",
            DAT="the points in the file SAIF",
            JOA="the centre and two points on each axis: 2M + 1",
            CC="central composite, JOA and the corners of the cube: 2M + 1 + 2^M",
            FF="full factorial on a cube: 3^M",
            FFS="full factorial on a sphere: 3^M",
            P1="the centre and one point on each axis, towards the origin: M + 1",
        ),
        choice(
            "CNTR",
            "Centre of the design",
            "NO",
            NO="the origin",
            USE="VAR VAL",
            CDB="the stored point of LSF",
        ),
        Item("SAIF", Kind.TEXT, "File of points for SDES DAT: a row for each, a column of x for each VAR"),
        Item("SAVE", Kind.TEXT, "File to which the samples are written: limit states, x, u"),
        switch("SAPD", "Append to the file SAVE", "NO"),
        Item("LSF", Kind.NAME, "Limit state whose stored point CNTR CDB takes; else the first function"),
        Item(
            "SPRD",
            Kind.NUMBER,
            "Distance in u from the centre to the points on the axes",
            1.0,
            range=Range(at_least=1e-6, at_most=30),
        ),
    ),
)

RSF = RecordSpec(
    "RSF",
    "Response surface, fitted to the samples of the last MC or EXDS; any method takes it as its LSF",
    (
        Item("NAME", Kind.NAME, "Name of the surface", required=True),
        choice(
            "ANSA",
            "Kind of surface",
            "P1",
            P1="linear in u",
            P2NM="quadratic in u, without mixed terms",
            P2MT="quadratic in u, with mixed terms",
            PCE=Choice("sparse polynomial chaos, its degree chosen by cross-validation", extension=True),
            KRIG=Choice("kriging", extension=True),
        ),
        Item("LSF", Kind.NAME, "The function that the surface approximates, or SYSTEM", required=True),
        Item("LOAD", Kind.TEXT, "File from which the surface is read instead of fitted"),
        Item("SAVE", Kind.TEXT, "File to which the fitted surface is written"),
        DEG,
    ),
)

METHODS = (
    Method(EXDS, "Experimental Design", "experimental_design"),
    Method(RSF, "Response Surface", "surface"),
)
