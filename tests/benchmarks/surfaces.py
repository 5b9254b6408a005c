"""How often a result on a response surface is far off without a warning.

python -m tests.benchmarks.surfaces [--blind]

Each reference problem with at most ten variables is fitted in thirteen ways, most of them unsuitable.
`--blind` withholds the formula from the checks, as a solver does.
"""

import re
import sys
import tempfile
from collections import Counter
from contextlib import nullcontext, redirect_stderr, redirect_stdout
from io import StringIO
from json import loads
from pathlib import Path
from unittest.mock import patch

from scipy import special

from rely.cli.main import main
from tests.support import REFERENCE_PF, problem

FAR_OFF = 0.15
FITS = [
    ("EXDS JOA", "P1"),
    ("EXDS CC", "P2NM"),
    ("EXDS CC", "P2MT"),
    *(("EXDS CC SPRD 3", ansatz) for ansatz in ("P2MT", "PCE", "KRIG")),
    *(("FORM\nEXDS CC CDB", ansatz) for ansatz in ("P1", "P2MT", "PCE", "KRIG")),
    *(("MC 200 SPLS LHS", ansatz) for ansatz in ("P2MT", "PCE", "KRIG")),
]


def last_analysis(text):
    output = StringIO()
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(output), redirect_stderr(StringIO()):
        deck = Path(folder, "deck.dat")
        deck.write_text(text, encoding="utf-8")
        main([str(deck), "--json", "--seed", "1"])
    return loads(output.getvalue())["analyses"][-1]


def verdicts():
    for name, pf in REFERENCE_PF.items():
        if len(re.findall(r"^VAR", problem(name, ""), re.MULTILINE)) > 10:
            continue
        for samples, ansatz in FITS:
            found = last_analysis(problem(name, f"{samples}\nRSF s {ansatz} SYSTEM\nSUBS 10000 LSF s"))
            if found["beta"] is None:
                yield "no result"
                continue
            error = found["beta"] + special.ndtri(pf)
            if abs(error) > FAR_OFF and found["status"] == "ok":
                print(f"{name}: {samples!r}, {ansatz}: beta is off by {error:+.2f}")
            yield f"{'far off' if abs(error) > FAR_OFF else 'close'}, {found['status']}"


if __name__ == "__main__":
    blindfold = patch("rely.deck.analyses.surface._formula", return_value=None)
    with blindfold if "--blind" in sys.argv else nullcontext():
        for verdict, count in sorted(Counter(verdicts()).items()):
            print(f"{count:4} {verdict}")
