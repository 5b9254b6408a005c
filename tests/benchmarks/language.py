"""How fast decks are checked and refused: `python -m tests.benchmarks.language [FOLDER]`.

With a folder, it also checks every deck in it and counts the errors by their codes.
"""

import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from rely.cadinp import limits
from rely.deck.options import Options
from rely.deck.planning.planner import plan_deck
from rely.diagnostics import InputError
from tests.cadinp.mutations import mutated_deck, survives
from tests.cadinp.test_limits import RUNAWAYS

_CHECK = """
import contextlib, io, sys, time
from rely.cli.main import main
with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
    sys.argv.insert(1, "check")
    status = main()
try:
    import resource
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000 ** (1 + (sys.platform == "darwin"))
except ImportError:
    megabytes = float("nan")
print(f"{time.process_time():6.2f} s of CPU {megabytes:6.0f} MB  status {status}")
"""
_END = "VAR r NORM P1 9 P2 1\nFUNC g '=#r-1'\nFORM\nEND\n"


def expressions(lines):
    body = "".join(f"LET#a{i} SQR(#k*{i}+1)/2+MAX(#k,{i}.5)  $ no two alike\n" for i in range(lines))
    return f"PROG RELY\nLET#k 2\n{body}{_END}"


def mixed(lines):
    """A model beside the RELY block, with parameters, branches and up to 1000 variables."""
    count = lines // 10
    model = "".join(
        f"NODE {i} X {i}*#k Y 0 FIX PP\nBEAM {i} {i} {i + 1} NCS 1\n$ part {i}\n" for i in range(count)
    )
    lets = "".join(
        f"#DEFINE p={i}\nLET#b{i} $(p)+#k\nIF #b{i}>5\n  LET#c #b{i}/2\nENDIF\n! next\n"
        + (f"VAR x{i} NORM MOME P1 #b{i} P2 1.5\n" if i < 1000 else f"TXB line {i}\n")
        for i in range(count)
    )
    return f"PROG SOFIMSHC\n{model}END\nPROG RELY\nLET#k 2\n{lets}{_END}"


def records(lines):
    body = "".join(f"MC NSPL {1000 + i} LSF g\n" for i in range(lines))
    return f"PROG RELY\n{body}{_END}"


def check(label, text, folder):
    deck = Path(folder, "deck.dat")
    deck.write_text(text, encoding="utf-8")
    command = [sys.executable, "-c", _CHECK, str(deck)]
    print(f"{label:36}{subprocess.run(command, capture_output=True, text=True, check=True).stdout}", end="")


def check_folder(folder):
    decks, codes = sorted(Path(folder).rglob("*.dat")), Counter()
    for deck in decks:
        try:
            plan_deck(deck, Options(), checking=True)
        except InputError as failure:
            codes.update(d.code for d in failure.diagnostics if d.severity == "error")
    print(f"{len(decks)} decks in {folder}; errors: {dict(codes) or 'none'}")


def main():
    with TemporaryDirectory() as folder:
        for make in (mixed, expressions, records):
            for lines in (10_000, 100_000):
                check(f"{make.__name__}, {lines:,} lines", make(lines), folder)
        for name, text in RUNAWAYS.items():
            text = text.replace("REC (1 9999 1)", "MC (2 9999 1)").replace("REC ", "MC NSPL ")
            text = text.replace("FUNC '", "FUNC g '")
            check(name, text.replace("DEMO", "RELY") if "PROG" in text else f"PROG RELY\n{text}", folder)
    for folder in sys.argv[1:]:
        check_folder(folder)
    limits.STEPS, start = 20_000, time.process_time()
    survivors = sum(survives(mutated_deck(Random(seed))) for seed in range(2000))
    print(
        f"{survivors} of 2000 damaged decks gave a plan or an error, in {time.process_time() - start:.0f} s"
    )


if __name__ == "__main__":
    main()
