"""How --jobs scales on Monte Carlo with a solver that sleeps: python -m tests.benchmarks.jobs [SAMPLES]."""

import json
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

SOLVER = "import time\ntime.sleep({pause})\nprint(open('in.txt').read())\n"
DECK = """PROG RELY
VAR r NORM P1 1 P2 1
TMPL 'in.txt'
SOLV CMD '{{python}} -S solver.py'
RESP g
FUNC g
MC NSPL $(samples)
END
"""
TARGET = 7


def measure(jobs, samples, pause):
    """The seconds of the whole command, start-up included, and its Pf."""
    with TemporaryDirectory() as folder:
        for name, text in {"solver.py": SOLVER.format(pause=pause), "in.txt": "{{r}}", "a.dat": DECK}.items():
            Path(folder, name).write_text(text)
        flags = "--trust", "--json", "--seed", "1", "--jobs", str(jobs), "-D", f"samples={samples}"
        start = time.perf_counter()
        output = subprocess.check_output([sys.executable, "-m", "rely", Path(folder, "a.dat"), *flags])
        return time.perf_counter() - start, json.loads(output)["analyses"][0]["pf"]


def main(samples=400, pause=0.2):
    (alone, pf_alone), (together, pf_together) = (measure(jobs, samples, pause) for jobs in (1, 8))
    print(f"{samples} runs of {pause} s: --jobs 1 {alone:.1f} s, --jobs 8 {together:.1f} s")
    print(f"{alone / together:.2f} times as fast (target {TARGET}); Pf {pf_alone} and {pf_together}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
