"""Evaluations a second of the built-in frame solver, in CPU time: python -m tests.benchmarks.frame"""

import tempfile
import time
from pathlib import Path

import numpy as np

from rely.diagnostics import Findings
from rely.frame import load_project
from rely.workspace import Workspace
from tests.support import SHARED

MANUAL = SHARED / "manual-decks" / "strurel_beam_FEM_model.dat"
GIRDER = """
PROG AQUA
NORM DIN 1045-1
MATE 1 E #rv_E
SREC 1 H 0.7 B 0.2
END
PROG SOFIMSHA
SYST FRAM
LET#n {count}
NODE (1 #n+1 1) (0 {span}/#n)
NODE 1 FIX PY
NODE #n+1 FIX PP
BEAM (1 #n 1) (1 1) (2 1)
END
PROG SOFILOAD
LC 1
BEAM 1 {count} PA #rv_q
END
PROG ASE
LC 1
END
PROG TEMPLATE
@KEY N_DISP 1
STO#rel_fun 0.1-@({count}/2+1,UY)
END
"""


def seconds_per_run(path, budget):
    """Every run has new values, and is checked against the closed form."""
    project = load_project(path, Workspace(path.parent), Findings(), ("RV_E", "RV_Q", "SPAN"), {})
    rng = np.random.default_rng(1)

    def run():
        young, load, span = rng.normal((45e3, 7, 20), (4e3, 1, 0.1)).tolist()
        span = 20 if "SPAN" in project.unused_inputs else span
        margin = project.run({"RV_E": young, "RV_Q": load, "SPAN": span})["REL_FUN"]
        exact = 5 * load * span**4 / (32e3 * young * 0.2 * 0.7**3)
        assert abs(0.1 - margin - exact) < 1e-7 * exact

    run()
    runs, start = 0, time.process_time()
    while not runs or time.process_time() - start < budget:
        run()
        runs += 1
    return (time.process_time() - start) / runs


def girder_seconds(folder, count, span, budget):
    (path := folder / "girder.dat").write_text(GIRDER.format(count=count, span=span), encoding="utf-8")
    return seconds_per_run(path, budget)


def main(budget=1.5):
    if MANUAL.is_file():
        print(f"The manual's model: {1 / seconds_per_run(MANUAL, budget):.0f} evaluations a second")
    with tempfile.TemporaryDirectory() as folder:
        for title, span in (("Random modulus and load", "20"), ("Random span too", "#span")):
            print(f"\n{title}\n{'beams':>6} {'ms a run':>9} {'growth':>7}")
            last = None
            for count in (20, 200, 2000):
                seconds = girder_seconds(Path(folder), count, span, budget)
                print(f"{count:6} {1e3 * seconds:9.2f}", f"{seconds / last:7.1f}" if last else "")
                last = seconds


if __name__ == "__main__":
    main()
