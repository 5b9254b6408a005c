"""The samplers' speed beside OpenTURNS, which the extra `bench` installs.

python -m tests.benchmarks.speed [--cpu] [GROUP ...]

rely's times run from the text of the deck to its results, and each is the best of a few runs.
"""

import argparse
import math
import os
import platform
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import combinations
from pathlib import Path
from statistics import median

from numpy.random import SFC64, Generator

from rely.deck.options import Options
from rely.deck.planning.planner import plan_deck
from rely.runner import run_without_files
from tests.support import ROOT, SHARED, problem

MIXED = """PROG RELY
VAR x1 GAMMA MOME P1 10 P2 2
VAR x2 BETA MOME P1 5 P2 1 P3 0 P4 10
VAR x3 GUMBMAX MOME P1 4 P2 1
VAR x4 WEIBMIN MOME P1 3 P2 0.8 P3 0
CORR x1 x2 0.4; CORR x2 x3 0.3; CORR x3 x4 0.5; CORR x1 x4 0.2
FUNC g '=#x1+#x2-#x3-#x4'
{}
END
"""
RUNS = 9
BEAM_RECORDS = "FORM\nLS SPNT CDB\nSUBS NSPL 2000\nMC NSPL 1e5"
IMPORTS = "import numpy, scipy.special, lark, rich.console"
PEAK_MEMORY = """
import resource, sys
from rely.cli.main import main
main(sys.argv[1:])
if sys.platform == "linux":  # where ru_maxrss starts from the peak of the parent
    print(1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]))
else:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def cpu_time():
    """Of this process and its children."""
    spent = os.times()
    return time.process_time() + spent.children_user + spent.children_system


def timed(work, clock, runs=3):
    """The shortest time, and the last result."""
    times = []
    for _ in range(runs):
        start = clock()
        result = work()
        times.append(clock() - start)
    return min(times), result


def in_turns(works, clock):
    """The shortest time of each. Taking turns gives all the same share of a machine's slow spells."""
    rounds = [[timed(work, clock, 1)[0] for work in works] for _ in range(RUNS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def analyse(text, seed=1):
    results = run_without_files(partial(plan_deck, Path("speed.dat"), text=text), Options(seed=seed))
    assert results.analyses[-1].pf, results.all_diagnostics
    return results.analyses[-1]


def row(case, ours, other, figure, target, met):
    print(f"| {case} | {ours} | {other} | {figure} | {target} | {'met' if met else 'MISSED'} |", flush=True)


def draw_normals(count):
    """NumPy's fastest generator, on all cores, into buffers that stay in cache."""
    cores = os.cpu_count() or 1

    def share(seed):
        stream = Generator(SFC64(seed))
        buffer = stream.standard_normal(2**16)
        for _ in range(count // cores // len(buffer)):
            stream.standard_normal(out=buffer)

    with ThreadPoolExecutor(cores) as pool:
        list(pool.map(share, range(cores)))


def monte_carlo(clock):
    from tests.benchmarks import speed_peer as peer

    factor = plan_deck(Path("speed.dat"), Options(), MIXED.format("MC")).steps[0].problem.joint.nataf.factor
    cases = (
        ("beam", partial(problem, "beam"), 50_000_000, peer.beam(), 4_000_000, 5),
        ("frame", partial(problem, "frame"), 20_000_000, peer.frame(), 1_000_000, 8),
        (
            "gamma, beta, Gumbel, Weibull",
            MIXED.format,
            20_000_000,
            peer.mixed((factor @ factor.T).tolist()),
            200_000,
            30,
        ),
    )
    for name, deck, samples, event, peer_samples, target in cases:
        sampling = partial(analyse, deck(f"MC NSPL {samples}"))
        seconds, ours = timed(sampling, clock, RUNS)
        peer_seconds, pf, cov = peer.best(peer.monte_carlo, event, peer_samples, clock, RUNS)
        assert abs(pf / ours.pf - 1) < 5 * cov, "the two programs do not solve the same problem"
        rate, peer_rate = samples / seconds / 1e6, peer_samples / peer_seconds / 1e6
        ratio = rate / peer_rate
        row(
            f"MC, {name}",
            f"{rate:.1f} M/s",
            f"{peer_rate:.2f} M/s",
            f"{ratio:.1f}×",
            f"{target}×",
            ratio >= target,
        )
        if name == "beam":
            rate, bare = (
                samples / t / 1e6 for t in in_turns([sampling, partial(draw_normals, 2 * samples)], clock)
            )
            row(
                "MC, beam, against the normals alone",
                f"{rate:.1f} M/s",
                f"{bare:.1f} M/s",
                f"{rate / bare:.0%}",
                "70%",
                rate >= 0.7 * bare,
            )


def samplers(clock):
    from tests.benchmarks import speed_peer as peer

    cases = {
        "SUBS": peer.subset,
        "LS SPNT COMP": peer.lines,
        "DS": peer.directions,
        "IS DSPT COMP": peer.importance,
    }
    for record, method in cases.items():
        deck = problem("frame", f"{record} NSPL 1e5")
        runs = [timed(partial(analyse, deck, seed), clock, 1) for seed in range(9, 9 + RUNS)]
        seconds, ours = min(run[0] for run in runs), median(run[1].cov for run in runs)
        peer_seconds, _, cov = peer.best(method, peer.frame(), 100_000, clock, RUNS)
        ratio = peer_seconds / seconds * min(cov / ours, 1) ** 2  # the time to reach the peer's CoV
        row(
            f"{record.split()[0]}, frame, NSPL 1e5",
            f"{seconds:.3f} s, CoV {ours:.1%}",
            f"{peer_seconds:.3f} s, CoV {cov:.1%}",
            f"{ratio:.1f}×",
            "3×",
            ratio >= 3,
        )


def _process(*words):
    return subprocess.run(
        [sys.executable, *map(str, words)], check=True, capture_output=True, text=True, cwd=ROOT
    )


def long_run(clock):
    """The peak memory comes from the module `resource`, which Windows lacks."""
    seconds = {}
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "long.dat")
        for samples in (1, 10**8, 10**9):
            deck.write_text(problem("beam", f"MC NSPL {samples}"), encoding="utf-8")
            seconds[samples], done = timed(partial(_process, "-c", PEAK_MEMORY, deck, "--quiet"), clock)
    megabytes = int(done.stdout.split()[-1]) / 1e6
    growth = (seconds[10**9] - seconds[1]) / (seconds[10**8] - seconds[1])
    row("MC, beam, NSPL 1e9: memory", f"{megabytes:.0f} MB", "", "", "300 MB", megabytes < 300)
    row(
        "MC, beam, NSPL 1e9 against 1e8",
        f"{seconds[10**9]:.1f} s",
        f"{seconds[10**8]:.2f} s",
        f"{growth:.1f}× without start-up",
        "linear",
        growth < 12,
    )


def many_variables(count, records, correlation=0.0):
    """Each variable has moments of its own, so that no two pairs share a Nataf solution."""
    kinds = ("LOGN", "GUMBMAX", "GAMMA", "WEIBMIN") if correlation else ("LOGN",)
    spreads = [0.1 + 0.1 * i / count for i in range(count)]
    lines = [f"VAR x{i} {kinds[i % len(kinds)]} MOME P1 1 P2 {spread}" for i, spread in enumerate(spreads)]
    if correlation:
        lines += [f"CORR x{i} x{j} {correlation}" for i, j in combinations(range(count), 2)]
    variance = (1 - correlation) * sum(s**2 for s in spreads) + correlation * sum(spreads) ** 2
    formula = f"{count + 3 * math.sqrt(variance)}" + "".join(f"-#x{i}" for i in range(count))
    return "\n".join(["PROG RELY", *lines, f"FUNC g '={formula}'", records, "END\n"])


def dimensions(clock):
    cases = (
        ("FORM", 1000, "FORM", 0.0, 2),
        ("SUBS", 1000, "SUBS", 0.0, 1),
        ("Nataf with all pairs correlated, and FORM", 200, "FORM", 0.3, 2),
    )
    for name, count, record, correlation, power in cases:
        half, full = (
            timed(partial(analyse, many_variables(size, record, correlation)), clock, 2)[0]
            for size in (count // 2, count)
        )
        met = full < 5 and full / half < 1.3 * 2**power
        row(
            f"{name}, {count} variables against {count // 2}",
            f"{full:.2f} s",
            f"{half:.2f} s",
            f"{full / half:.1f}×",
            f"a few seconds; {2**power}×",
            met,
        )


def start_up(clock):
    with tempfile.TemporaryDirectory() as folder:
        deck = SHARED / "manual-decks" / "beam_explicit.dat"
        if not deck.is_file():
            deck = Path(folder, "beam.dat")
            deck.write_text(problem("beam", BEAM_RECORDS), encoding="utf-8")
        commands = (("-m", "rely", deck, "--out", folder), ("-c", IMPORTS))
        ours, imports = in_turns([partial(_process, *words) for words in commands], clock)
    row(
        "The manual's beam deck against the imports",
        f"{ours:.2f} s",
        f"{imports:.2f} s",
        f"{ours / imports:.2f}×",
        "1.5×",
        ours <= 1.5 * imports,
    )


GROUPS = {group.__name__: group for group in (monte_carlo, samplers, long_run, dimensions, start_up)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    parser.add_argument("--cpu", action="store_true", help="count CPU time, which suits a busy machine")
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(GROUPS):
        parser.error(f"there is no group {', '.join(unknown)}")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Case | rely | OpenTURNS, or as the case says | Ratio | Target | |")
    print("|---|---|---|---|---|---|")
    for name in arguments.groups or GROUPS:
        GROUPS[name](cpu_time if arguments.cpu else time.perf_counter)


if __name__ == "__main__":
    main()
