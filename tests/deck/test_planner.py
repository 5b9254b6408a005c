import codecs
import sqlite3
from contextlib import closing

import pytest

DECK = """PROG RELY
HEAD Träger
VAR 'r' NORM MOME P1 5 P2 0.4 $ Größe
VAR 's' NORM MOME P1 -2 P2 0.3
FUNC 'g' EXPR '=#r+#s*2-0'
FORM
END
"""
BETA = 1 / 0.52**0.5
RELY_WITH_K = "PROG RELY\nVAR x NORM P1 0 P2 1\nFUNC g '=#k-#x'\nFORM\nEND\n"
CANTILEVER = """PROG AQUA
NORM DIN 1045-1
MATE 1 E 1000
SVAL 1 1 A 1 IY 0.001
END
PROG SOFIMSHA
SYST FRAM
NODE 1 0 0 FIX F ; 2 3 0
BEAM 1 1 2
END
PROG SOFILOAD
LC 1 ; NODE 2 PYY 200
END
PROG ASE
LC 1
END
PROG TEMPLATE
@KEY N_DISP 1
STO#k @(2,UY)
TXB sag #(k,5.3)
END
"""
SAG = 200 * 3**3 / (3 * 1e6 * 0.001)

SAVED = {
    "UTF-8 with a mark": DECK.encode("utf-8-sig"),
    "UTF-16": DECK.encode("utf-16"),
    "UTF-16, big-endian": codecs.BOM_UTF16_BE + DECK.encode("utf-16-be"),
    "UTF-16 without a mark": DECK.encode("utf-16-le"),
    "Windows-1252 with CRLF": DECK.replace("\n", "\r\n").encode("cp1252"),
    "CR": DECK.replace("\n", "\r").encode(),
    "tabs": DECK.replace(" ", "\t").encode(),
    "non-breaking spaces": DECK.replace(" ", "\xa0").encode("cp1252"),
    "lower case": DECK.lower().encode(),
    "no final newline": DECK.rstrip().encode(),
    "Ctrl-Z": DECK.rstrip().encode() + b"\x1a",
    "from a PDF": DECK.replace("'", "’").replace("-", "−").replace("*", "∗").encode(),
    "German quotes": DECK.replace(" '", " „").replace("'", "“").encode(),
    "German": DECK.replace("HEAD", "KOPF").replace("END", "STEU SEED 1\nSEIT UNIE 0\nENDE").encode(),
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_a_deck_means_the_same_however_it_was_saved(run, tmp_path, data):
    deck = tmp_path / "Brücke Nord" / "träger 1.dat"
    deck.parent.mkdir()
    deck.write_bytes(data)
    outcome = run(deck)
    assert outcome.analyses[0]["beta"] == pytest.approx(BETA, abs=1e-5)
    assert [title.lower() for title in outcome.document["titles"]] == ["träger"]


def test_a_loop_defines_variables_and_analyses(run):
    text = "VAR x NORM P1 0 P2 1\nLOOP#i 3\nFUNC g '=#i+1-#x'\nFORM\nEND\nENDLOOP"
    assert [a["beta"] for a in run(text).analyses] == pytest.approx([1, 2, 3])


def test_a_foreign_module_is_skipped_with_a_note_and_still_stores(run):
    outcome = run(f"PROG AQB\nSTO#k 2\nBEAM 1 ; DESI ULTI\nEND\n{RELY_WITH_K}")
    assert (outcome.codes, outcome.analyses[0]["beta"]) == (["skipped-module"], pytest.approx(2))


def test_a_formula_cannot_use_what_only_a_skipped_module_could_supply(run):
    outcome = run(f"PROG STAR2\nEND\nPROG TEMPLATE\n@KEY N_DISP 1\nSTO#k @(1,UY)\nEND\n{RELY_WITH_K}")
    assert (outcome.status, outcome.codes) == (2, ["skipped-module", "skipped-value"])


def test_frame_modules_beside_the_rely_block_supply_the_results_that_it_reads(run):
    assert run(CANTILEVER + RELY_WITH_K).analyses[0]["beta"] == pytest.approx(SAG)


def test_a_frame_module_with_a_record_that_rely_lacks_supplies_nothing(run):
    outcome = run(CANTILEVER.replace("BEAM 1 1 2", "BEAM 1 1 2\nQUAD 1") + RELY_WITH_K)
    assert (outcome.status, outcome.codes[-1]) == (2, "skipped-value")


def test_a_project_runs_alone_and_prints(rely, tmp_path):
    (deck := tmp_path / "model.dat").write_text(CANTILEVER)
    outcome = rely(deck)
    assert (outcome.status, outcome.stdout.strip()) == (0, f"sag {SAG:.3f}")


def test_a_project_that_rely_cannot_run_passes_the_check_with_a_warning_and_is_not_run(rely, tmp_path):
    (deck := tmp_path / "model.dat").write_text("PROG SOFIMSHC\nSPT 1 0 0\nEND\n")
    checked, ran = rely("check", deck), rely(deck)
    assert (checked.status, ran.status) == (0, 2)
    assert "warning: rely does not implement PROG SOFIMSHC" in checked.stderr


def test_a_stored_variable_lasts_into_the_next_run_with_a_warning(run):
    run("PROG TEMPLATE\nSTO#k 2\nSTO#l 1[mm],-,3\nSTO#t 'text'\nEND\n")
    outcome = run(f"PROG TEMPLATE\nPRT#l\nPRT#t\nEND\n{RELY_WITH_K}")
    assert outcome.analyses[0]["beta"] == pytest.approx(2)
    assert outcome.codes == ["stored-variable"] * 3
    assert outcome.document["text_before"] == ["L = 1[mm], -, 3[mm]", "T = 'text'"]
    run("PROG TEMPLATE\nDEL#k\nEND\n")
    assert run(RELY_WITH_K).codes == ["undefined-variable"]


def test_a_stored_variable_never_takes_the_place_of_a_random_one(run):
    run("PROG TEMPLATE\nSTO#x 5\nEND\n")
    outcome = run(f"PROG TEMPLATE\nSTO#k 2\nEND\n{RELY_WITH_K}")
    assert (outcome.codes, outcome.analyses[0]["beta"]) == ([], pytest.approx(2))


def test_rcl_reads_from_another_project(rely, run, tmp_path):
    (other := tmp_path / "other.dat").write_text("PROG TEMPLATE\nSTO#k 3\nEND\n")
    rely(other)
    assert run(RELY_WITH_K.replace("FUNC", "RCL#k other.cdb\nFUNC")).analyses[0]["beta"] == pytest.approx(3)


def test_a_damaged_stored_variable_is_refused(run, tmp_path):
    run("PROG TEMPLATE\nSTO#k 2\nEND\n")
    with closing(sqlite3.connect(tmp_path / "deck.rdb")) as database, database:
        database.execute("UPDATE variables SET content = '[1'")
    assert "bad-store" in run(RELY_WITH_K).codes


def test_a_text_block_is_written_and_appended(run, tmp_path):
    loop = "LOOP#i 2\n<TEXT,FILE=+sub/log.txt>\nrow #(i,2)\n</TEXT>\nENDLOOP"
    run(f"PROG TEMPLATE\n<TEXT,FILE=sub/log.txt>\nhead\n</TEXT>\n{loop}\nEND\n")
    run(f"PROG TEMPLATE\n{loop}\nEND\n")
    assert (tmp_path / "sub" / "log.txt").read_text().splitlines() == ["head", *["row  0", "row  1"] * 2]


@pytest.mark.parametrize(
    ("name", "code"),
    [("../outside.txt", "needs-trust"), ("deck.dat", "protected-file"), ("deck.PTI", "protected-file")],
)
def test_a_text_block_writes_only_where_the_deck_may(run, tmp_path, name, code):
    outcome = run(f"PROG TEMPLATE\n<TEXT,FILE={name}>\nx\n</TEXT>\nEND\n")
    assert (outcome.status, outcome.codes) == (2, [code])
    assert [path.name for path in tmp_path.iterdir()] == ["deck.dat"]


def test_a_deck_with_an_error_leaves_nothing_behind(run, tmp_path):
    run("PROG TEMPLATE\nSTO#k 1\n<TEXT,FILE=a.txt>\nx\n</TEXT>\nLET#b 1/0\nEND\n")
    assert [path.name for path in tmp_path.iterdir()] == ["deck.dat"]


def test_a_project_without_its_random_variables_points_to_its_deck(run):
    assert run("PROG TEMPLATE\nSTO#g 1-#load\nEND\n").codes == ["undefined-variable", "project-alone"]
