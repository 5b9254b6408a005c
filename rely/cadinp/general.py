"""The records that every module has."""

from rely.cadinp.schema import Choice, Item, Kind, Range, RecordSpec, Schema

ECHO = RecordSpec(
    "ECHO",
    "Extent of SOFiSTiK's printout; accepted, and without effect",
    (
        Item("OPT", Kind.NAME, "The part of the printout", "FULL", length=4),
        Item("VAL", Kind.NUMBER_OR_TEXT, "OFF, NO, YES, FULL or EXTR, or -1 to 3", "FULL"),
        Item("VAL2", Kind.NUMBER_OR_TEXT, "A further setting"),
    ),
)

PAGE = RecordSpec(
    "PAGE",
    "Page layout and languages; only UNII has an effect, in the frame modules",
    (
        Item("FIRS", Kind.INTEGER, "Number of the first page", aliases=("NRST",)),
        Item("LINE", Kind.INTEGER, "Lines on a page", aliases=("NZEI",)),
        Item("MARG", Kind.INTEGER, "Left margin", aliases=("NRAN", "RAND")),
        Item("LANO", Kind.INTEGER, "Language of the printout", aliases=("SPRA",)),
        Item(
            "LANI", Kind.INTEGER, "Language of the input; English and German always work", aliases=("SPRE",)
        ),
        Item("UNIO", Kind.INTEGER, "Unit set of the printout", aliases=("UNIA",)),
        Item("UNII", Kind.INTEGER, "Unit set of the input", range=Range(0, at_most=9), aliases=("UNIE",)),
        Item("FORM", Kind.NUMBER_OR_TEXT, "Form of the page header"),
        Item("PRIL", Kind.INTEGER, "Which messages are printed"),
        Item("PAG", Kind.TEXT, "Text before the page number"),
    ),
    aliases=("SEIT",),
)

UNIT = RecordSpec(
    "UNIT",
    "Units of plain numbers in this module; RELY's items have none",
    (
        Item(
            "TYPE", Kind.NUMBER_OR_TEXT, "A unit set, 0 to 9, or a quantity", required=True, aliases=("TYP",)
        ),
        Item("USE", Kind.TEXT, "The unit of that quantity"),
        Item("DIG", Kind.NUMBER_OR_TEXT, "Digits in the printout"),
        Item(
            "SET",
            Kind.CHOICE,
            "Where it holds",
            "INOU",
            choices={"IN": Choice("input"), "OUT": Choice("printout"), "INOU": Choice("both")},
        ),
    ),
)

GENERAL = Schema("any module", (ECHO, PAGE, UNIT))
TEMPLATE = Schema("TEMPLATE", [RecordSpec("CTRL", "Has no effect", (), aliases=("STEU",), free=True)])
