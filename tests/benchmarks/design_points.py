"""How often MDP and ZMMM meet their published figures, and what FORM and SORM give on the reference problems.

Run as `python -m tests.benchmarks.design_points [SEEDS]`.
"""

import contextlib
import io
import json
import math
import statistics
import sys
import tempfile
import time
from pathlib import Path

from rely.cli.main import main as rely
from tests.support import EXAMPLES, REFERENCE_PF, problem

KNOWN_POINTS = {
    "parabola": ([2.906, 3.094], 2.82e-3),
    "frame": ([2.712, 2.882, 3.437], 4.64e-3),
    "fourbranch": ([3, 3, 3.5, 3.5], 3.164e-3),
    "rp111": ([5, 5, 5, 5], 1.1466e-6),
}
"""The β of each design point, and the probability of their series system."""


def finds_all_points(name, analysis):
    betas, pf = KNOWN_POINTS[name]
    found = [point["beta"] for point in analysis["design_points"]]
    return (
        len(found) == len(betas)
        and all(math.isclose(one, other, abs_tol=1e-3) for one, other in zip(found, betas, strict=True))
        and math.isclose(analysis["pf"], pf, rel_tol=2e-3)
    )


def analyses(deck, seed=1):
    output = io.StringIO()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "deck.dat")
        path.write_text(deck, encoding="utf-8")
        with contextlib.redirect_stdout(output), contextlib.redirect_stderr(io.StringIO()):
            rely([str(path), "--json", "--seed", str(seed)])
    return json.loads(output.getvalue())["analyses"]


def reference_problems():
    print("problem     FORM beta  calls  Pf/exact  status    SORM Pf/exact  status")
    for name, exact in REFERENCE_PF.items():
        (form,), (sorm,) = (analyses(problem(name, record)) for record in ("FORM", "SORM"))
        print(
            f"{name:11} {form['beta']:9.4f} {form['calls']:6} {form['pf'] / exact:9.3g}  {form['status']:8}"
            f" {sorm['pf'] / exact:14.3g}  {sorm['status']}"
        )
    (sorm,) = analyses(problem("beam", "SORM"))
    print("beam:", ", ".join(f"{key} {sorm[key]:.4e}" for key in sorm if key.startswith("pf_")))


def multiple_points(seeds):
    for name in KNOWN_POINTS:
        for strategy in ("ES", "BULG"):
            runs = [analyses(problem(name, f"MDP SRCH {strategy}"), seed)[0] for seed in seeds]
            hits = sum(finds_all_points(name, run) for run in runs)
            calls = statistics.median(run["calls"] for run in runs)
            print(f"MDP {strategy:4} {name:11} all points on {hits} of {len(runs)} seeds, {calls:.0f} calls")
    runs = [analyses(problem("parabola", "MDP\nIS DSPT CDB"), seed)[1] for seed in seeds]
    errors = [abs(run["pf"] / REFERENCE_PF["parabola"] - 1) / run["cov"] for run in runs]
    within = ", ".join(f"{k} CoV on {sum(error <= k for error in errors)}" for k in (1, 2, 3))
    print(f"mixture IS parabola: mean {statistics.mean(run['pf'] for run in runs):.4g}; within {within}")


def noise(seeds):
    deck = (EXAMPLES / "noisy_model.dat").read_text(encoding="utf-8")
    runs = [analyses(deck.replace("SIN(", f"SIN({17 * seed}+"), seed) for seed in seeds]
    warned = sum(any(d["code"] == "noise" for d in gradient["diagnostics"]) for gradient, _ in runs)
    worst = max(abs(zmmm["beta"] - 2.693) for _, zmmm in runs)
    print(f"ZMMM: beta off by at most {worst:.3f}, in at most {max(z['calls'] for _, z in runs)} calls")
    print(f"HLRF warns of the noise on {warned} of {len(runs)} seeds")


def many_variables():
    for count in (250, 500, 1000):
        variables = "".join(f"VAR x{i} LOGN MOME P1 1 P2 0.2\n" for i in range(count))
        total = "+".join(f"#x{i}" for i in range(count))
        start = time.process_time()
        (form,) = analyses(
            f"PROG RELY\n{variables}FUNC g '={count + 0.3 * count**0.5}-({total})'\nFORM\nEND\n"
        )
        print(f"FORM, {count} variables: {form['calls']} calls, {time.process_time() - start:.2f} s of CPU")


if __name__ == "__main__":
    chosen = range(11, 11 + int(sys.argv[1] if len(sys.argv) > 1 else 20))
    reference_problems()
    many_variables()
    noise(chosen)
    multiple_points(chosen)
