import pytest

from tests.support import EXAMPLES

R_AND_S = "VAR r NORM MOME P1 5 P2 0.4\nVAR s NORM MOME P1 2 P2 0.3\n"
ANALYSIS = "FUNC g '=#r-#s'\nFORM"


@pytest.fixture
def check(rely, tmp_path):
    def check_text(text, *flags):
        deck = tmp_path / "deck.dat"
        deck.write_text(text if "PROG " in text else f"PROG RELY\n{text}\nEND\n", encoding="utf-8")
        return rely("check", deck, *flags)

    return check_text


def test_a_sound_deck_passes_and_nothing_is_written(check, tmp_path):
    outcome = check(f"STO#k 1\n<TEXT,FILE=notes.txt>\nx\n</TEXT>\n{R_AND_S}{ANALYSIS}")
    assert (outcome.status, outcome.stderr, outcome.stdout.split()[-1]) == (0, "", "ok")
    assert [path.name for path in tmp_path.iterdir()] == ["deck.dat"]


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (f"VAR r NORM MOME P1 5 0.4\nVAR s NORM P2 1\n{ANALYSIS}", "misplaced-value", "write P2 0.4"),
        (f"VAR r NORM MOME P1 5 P2 1,6\nVAR s NORM P2 1\n{ANALYSIS}", "decimal-comma", "write 1.6"),
        ("VAR r NORM P1 5 P2 (1\nFUNC g '=#r'\nFORM", "syntax", "not closed"),
        (f"VAR r NORM P2 (1\nVAR s NORM P2 1\nCORR r s 0.5\n{ANALYSIS}", "syntax", "not closed"),
        ("VAR r NORM P1 1.000,5 P2 1\nFUNC g '=#r'\nFORM", "duplicate", "write numbers as 1000.5"),
        (f"{R_AND_S}CORR r s 0,5\n{ANALYSIS}", "decimal-comma", "write 0.5"),
        (f"{R_AND_S}{ANALYSIS}\nMC NSPL 100,000", "decimal-comma", "without commas"),
        (f"{R_AND_S}FUNC g '#r-#s'\nFORM", "missing-equals", "EXPR '=#r-#s'"),
        (f"{R_AND_S}LET#load 1\nFUNC g '=#r-#laod'\nFORM", "undefined-variable", "did you mean #LOAD?"),
        (
            "VAR strength1 NORM P2 1\nVAR strength2 NORM P2 1\nFUNC g '=#strength1'\nFORM",
            "duplicate",
            "first 8 characters",
        ),
        (f"{R_AND_S}FUNC g '=#r-#s'", "no-analysis", "such as FORM"),
        ("-PROG RELY\nFORM\nEND", "no-analysis", "switched off"),
        (f"{R_AND_S}FUNC g '=#r-#s'\nFROM", "unknown-record", "did you mean FORM?"),
        (f"{R_AND_S}FUNK g EXPR '=#r-#s'\nFORM", "unknown-record", "did you mean FUNC?"),
        (f"{R_AND_S}{ANALYSIS}\nMC NPSL 100", "unknown-item", "did you mean NSPL?"),
        (f"VAR r TPYE NORM P2 1\nVAR s NORM P2 1\n{ANALYSIS}", "unknown-item", "did you mean TYPE?"),
        (
            f"VAR r NORM P1 5 PTPY MOME P2 1\nVAR s NORM P2 1\n{ANALYSIS}",
            "unknown-item",
            "did you mean PTYP?",
        ),
        (f"VAR r LONG P2 1\nVAR s NORM P2 1\n{ANALYSIS}", "unknown-literal", "did you mean LOGN?"),
    ],
)
def test_a_classic_slip_gets_one_error_that_names_it(check, text, code, words):
    outcome = check(text, "--json")
    assert [d["code"] for d in outcome.document["diagnostics"] if d["severity"] == "error"] == [code]
    assert (outcome.status, words in outcome.stderr) == (2, True)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (f"{R_AND_S}FUNC g '=#r*SIN(#PI/2)-#s'\nFORM", "angle-mode"),
        (f"{R_AND_S}LET#s 1\n{ANALYSIS}", "hidden-variable"),
        (f"{R_AND_S}LET#l 20[mm]\nFUNC g '=#r-#s*#l'\nFORM", "unit-in-formula"),
        ("VAR strength1 NORM P2 1\nFUNC g '=3-#strength2'\nFORM", "shortened-name"),
        (f"{R_AND_S}{ANALYSIS}\nMC NSPL=1000", "empty-table"),
    ],
)
def test_a_likely_slip_gets_a_warning(check, text, code):
    outcome = check(text, "--json")
    assert (outcome.status, [d["code"] for d in outcome.document["diagnostics"]]) == (0, [code])


def test_all_errors_come_in_one_pass_in_the_order_of_the_file(check):
    text = "VAR r NORM P1 5 0.4\nVAR s NORM P2 1\nFUNC g '=#r-#s-#t*#u'\nMC NSPL 0\nLET#a (1\nFORM LSF h"
    assert [d["line"] for d in check(text, "--json").document["diagnostics"]] == [2, 4, 4, 5, 6, 7]


@pytest.mark.parametrize(
    "text",
    [
        "VAR cov NORM P2 1\nFUNC g '=3-#cov'\nFORM",
        "VAR c NORM P2 1\nphi NORM P2 1\nCORR c phi -0.5\nFUNC g '=3-#c-#phi'\nFORM",
        "VAR c NORM P2 1\nphi NORM P2 1\nCORR phi c C -0.5\nFUNC g '=3-#c-#phi'\nFORM",
        "VAR NAME TYPE P2\ncons NORM 1\nFUNC g '=3-#cons'\nFORM",
        "VAR p1 NORM P2 1\nVAR type1 NORM P2 1\nFUNC g '=3-#p1-#type1'\nFORM",
        "VAR resistance NORM P2 1\nFUNC g '=3-#resistance'\nFORM",
    ],
)
def test_names_that_resemble_items_or_extensions_stay_names(check, text):
    assert check(text, "--json").document["diagnostics"] == []


def test_each_of_several_decks_gets_its_verdict(rely, tmp_path):
    outcome = rely("check", tmp_path / "absent.dat", EXAMPLES / "beam.dat")
    assert (outcome.status, [line.rpartition(": ")[2] for line in outcome.stdout.splitlines()]) == (
        2,
        ["1 error", "ok"],
    )


def test_expand_prints_the_records_as_they_are_read(check):
    text = "#DEFINE n=1\nLOOP#i $(n)\nVAR 'x#i' NORM P1 2*#i P2 1\nENDLOOP\nFUNC g '=#x0'\nMC (10 20 10)"
    assert check(text, "--expand", "-D", "n=2").stdout.splitlines()[:-1] == [
        "PROG RELY",
        "VAR NAME 'X0' TYPE NORM P1 0 P2 1",
        "VAR NAME 'X1' TYPE NORM P1 2 P2 1",
        "FUNC NAME 'G' EXPR '=#x0'",
        "MC NSPL 10",
        "MC NSPL 20",
        "END",
    ]


def test_the_expanded_deck_gives_the_same_results(rely, run):
    deck = EXAMPLES / "language.dat"
    expanded = run(rely("check", "--expand", deck).stdout)
    assert [a["beta"] for a in expanded.analyses] == [a["beta"] for a in run(deck).analyses]
