"""Ends solvers with their children. As a script, it does so when the rely that started them is killed.

The script reads one JSON line, [watch?, process id or folder], for each change. Its input ends only with
the process that writes it. It imports nothing of rely, so that it starts at once.
"""

import json
import os
import shutil
import signal
import sys
from contextlib import suppress


def end_tree(pid: int) -> None:
    """The family tree finds children that left the process group; the group finds those that are orphans."""
    import psutil

    family = []
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        family = [parent, *parent.children(recursive=True)]
    for member in family:
        with suppress(psutil.Error):
            member.kill()
    end_group(pid)


def end_group(pid: int) -> None:
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)


def _guard() -> None:
    watched: set[int | str] = set()
    for line in sys.stdin:
        watch, what = json.loads(line)
        (watched.add if watch else watched.discard)(what)
    for pid in (what for what in watched if isinstance(what, int)):
        end_tree(pid)
    for folder in (what for what in watched if isinstance(what, str)):
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _guard()
