"""A toy batch solver for g = r - s, and ways to watch processes."""

import subprocess
import sys
import time
from contextlib import contextmanager

import psutil

BETA = 2 / 2**0.5
VARIABLES = "VAR r NORM P1 5 P2 1\nVAR s NORM P1 3 P2 1\n"
FORMULA = VARIABLES + "FUNC g '=#r-#s'\n"
SOLVER = """\
import os, sys, time
text = open("in.txt").read()
with open({log!r}, "a") as log:
    log.write(text)
r, s = map(float, text.split()[:2])
{extra}
with open("out.txt", "w") as out:
    out.write("results\\n r s\\n %.{digits}g %.{digits}g\\n" % (r, s))
"""


def model(items=""):
    return (
        f"{VARIABLES}TMPL 'in.txt'\nSOLV CMD '{{{{python}}}} -S solver.py' {items}\n"
        "RESP capacity FILE 'out.txt' FIND 'results' ROW 2 COL 1\n"
        "RESP demand FILE 'out.txt' ROW 3 COL 2\n"
        "FUNC g '=#capacity-#demand'\n"
    )


def messages(outcome):
    """All that was said, by code."""
    found = [d for part in (outcome.document, *outcome.analyses) for d in part["diagnostics"]]
    return {d["code"]: f"{d['message']} {d.get('hint')}" for d in found}


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def started(*words, **options):
    """A Python process that is ended with the block."""
    with subprocess.Popen([sys.executable, *map(str, words)], **options) as process:
        try:
            yield process
        finally:
            process.kill()
