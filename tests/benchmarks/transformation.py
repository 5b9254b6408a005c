"""The map from u to x: the error and the speed of its tables, and whole decks with many variables.

python -m tests.benchmarks.transformation [tables] [decks]

Times are CPU seconds.
"""

import contextlib
import io
import json
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from rely.cli.main import main
from rely.probability.derived import Scaled
from rely.probability.joint import JointDistribution
from rely.probability.tables import quickened
from tests.probability.references import PARAMETERS, variable

TYPES = ("GAMMA", "BETA P3 0 P4 40", "GUMBMAX", "WEIBMIN", "LOGN")


def table_error(marginal, u):
    """Relative to the distance from the location, or to the slope where that distance changes sign."""
    shape = marginal.shape if isinstance(marginal, Scaled) else marginal
    x, found = shape.to_x(u), quickened(shape).fill(u, np.empty(len(u)))
    changes_sign = shape.support()[0] < 0 < shape.support()[1]
    size = np.fmax(np.abs(x), shape.slope(u) if changes_sign else 0)
    return np.where(found == x, 0, np.abs(found - x) / size)


def many_variables(count, analysis, correlation=0.0):
    """A deck in which no two variables have the same shape."""
    lines = [f"VAR x{i} TYPE {TYPES[i % 5]} PTYP MOME P1 10 P2 {1 + i / count}" for i in range(count)]
    if correlation:
        lines += [f"CORR x{i} x{j} {correlation}" for i in range(count) for j in range(i)]
    threshold = 10 * count + 3 * 1.5 * (count + correlation * count * (count - 1)) ** 0.5
    lines.append(f"FUNC g '={threshold}" + "".join(f"-#x{i}" for i in range(count)) + "'")
    return "\n".join(["PROG RELY", "CTRL SEED 1", *lines, analysis, "END", ""])


def seconds(work, repeats=1):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def tables():
    rng = np.random.default_rng(1)
    u, normal = rng.uniform(-7, 7, 200_000), rng.normal(size=(2**15, 1))
    print("TID  family                                   largest error  exact M/s  mapped M/s")
    for tid in sorted(PARAMETERS):
        joint = JointDistribution([variable(tid)])
        marginal = joint.marginals["X"]
        with np.errstate(all="ignore"):
            error = table_error(marginal, u).max()
            exact = len(normal) / seconds(lambda m=marginal: m.to_x(normal), 2) / 1e6
        quick = 10 * len(normal) / seconds(lambda j=joint: [j.to_x(normal) for _ in range(10)], 5) / 1e6
        print(f"{tid:3}  {joint.variables['X'].family.title:40} {error:13.1e} {exact:10.1f} {quick:11.0f}")


def decks():
    cases = [(n, record, 0.0) for record in ("FORM", "SUBS NSPL 1000") for n in (250, 1000)]
    for count, record, correlation in [*cases, (100, "FORM", 0.3), (200, "FORM", 0.3)]:
        with (
            tempfile.TemporaryDirectory() as folder,
            contextlib.redirect_stdout(io.StringIO()) as output,
            contextlib.redirect_stderr(io.StringIO()),
        ):
            deck = Path(folder) / "many.dat"
            deck.write_text(many_variables(count, record, correlation), encoding="utf-8")
            spent = seconds(lambda d=deck: main([str(d), "--json", "--quiet"]))
        [result] = json.loads(output.getvalue())["analyses"]
        case = f"{record:15} {count:5} variables, C {correlation}"
        print(f"{case}: {spent:5.1f} s, beta {result['beta']:.4f}, {result['calls']} calls")


if __name__ == "__main__":
    for part in (tables, decks):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
