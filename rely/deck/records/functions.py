"""The records that define limit states."""

from rely.cadinp.schema import POSITIVE, Item, Kind, Range, RecordSpec
from rely.deck.records.common import choice

_COUNT = Range(at_least=-1e9, at_most=1e9)


def _time_limit(help: str, *, extension: bool = True) -> Item:
    return Item("TIME", Kind.NUMBER, help, range=POSITIVE._replace(at_most=1e9), extension=extension)


PROJ = RecordSpec(
    "PROJ",
    "A CADINP project that sees the variables as #name and stores each limit state with STO",
    (
        Item("DAT", Kind.TEXT, "The project's file; .dat may be left off", required=True),
        Item("CDB", Kind.TEXT, "With --sofistik, its database: each run starts from a copy, if it exists"),
        _time_limit("With --sofistik, the seconds after which a run is ended and has failed"),
    ),
)

FUNC = RecordSpec(
    "FUNC",
    "A limit-state function; g ≤ 0 is failure",
    (
        Item("NAME", Kind.NAME, "Name; without EXPR and PYTH, that of a STO variable or a RESP", "REL_FUN"),
        Item("EXPR", Kind.FORMULA, "The formula, as '=...', of variables, responses and other functions"),
        Item("PYTH", Kind.TEXT, "A Python function, as 'file.py:function'; needs --trust", extension=True),
        _time_limit("The seconds after which a call of PYTH is ended and has failed"),
    ),
)

SLSF = RecordSpec(
    "SLSF",
    "The limit state of the system; without it the functions form a series system",
    (
        Item("VARN", Kind.NAME, "The variable in which the PROJ project stores it, or a RESP"),
        Item("EXPR", Kind.FORMULA, "The formula, as '=...', with the functions as #name"),
    ),
)

TMPL = RecordSpec(
    "TMPL",
    "A solver's input file, written into each run's folder with {{name}} or {{name:10.3E}} filled in",
    (
        Item("FILE", Kind.TEXT, "The template", required=True),
        Item("TO", Kind.TEXT, "Its name in the run's folder; else the same"),
    ),
    extension=True,
)

COPY = RecordSpec(
    "COPY",
    "Files that go into each run's folder as they are",
    (
        Item("FILE", Kind.TEXT, "A file, a folder, or a pattern with * and ?", required=True),
        Item("TO", Kind.TEXT, "Its name in the run's folder, or the folder for a pattern; else the same"),
    ),
    extension=True,
)

SOLV = RecordSpec(
    "SOLV",
    "A program to start in each run's folder; several run in order; needs --trust",
    (
        Item(
            "CMD",
            Kind.TEXT,
            "The program and its arguments, with no shell; {{python}} is the Python that runs rely",
            required=True,
        ),
        _time_limit("The seconds after which it is ended and the run has failed", extension=False),
        Item("INP", Kind.TEXT, "A file in the run's folder that is its standard input"),
        Item("OUT", Kind.TEXT, "A file in the run's folder that takes its standard output"),
        Item("FAIL", Kind.TEXT, "Text in its output that marks a failed run, whatever its exit status"),
    ),
    extension=True,
)

RESP = RecordSpec(
    "RESP",
    "A number that is read from the solver's output, used as #name",
    (
        Item("NAME", Kind.NAME, "Name", required=True, length=32),
        Item("FILE", Kind.TEXT, "A file that the solver writes; else the last SOLV's standard output"),
        Item("FIND", Kind.TEXT, "Text in the line from which ROW counts"),
        Item(
            "ROW",
            Kind.INTEGER,
            "Lines after the FIND line, which is 0; without FIND, the line from 1, or from -1 at the end",
            range=_COUNT,
        ),
        Item("COL", Kind.INTEGER, "The field in the line, from 1, or from -1 at its end", range=_COUNT),
        Item("REGX", Kind.TEXT, "A regular expression whose group, or whole match, is the number"),
        choice(
            "PICK",
            "Which value of a column, or which match of REGX",
            "FRST",
            FRST="the one in ROW, or the first match",
            LAST="the last",
            MIN="the least",
            MAX="the greatest",
            AMAX="the greatest absolute value",
        ),
        Item("TO", Kind.INTEGER, "The last row that PICK or REGX reads, counted like ROW", range=_COUNT),
        Item("OCC", Kind.INTEGER, "Which line that holds FIND: from 1, or from -1 at the end", range=_COUNT),
        Item("SEP", Kind.TEXT, "The text between fields, such as ','; else blanks"),
    ),
    extension=True,
)

DEFINITIONS = (PROJ, FUNC, SLSF, TMPL, COPY, SOLV, RESP)
