"""Ends solvers with their children. As a script, it does so when the rely that started them is killed.

The script reads one line for each change: + or -, and a process id or a folder in JSON. Its input ends
only with the process that writes it. It starts beside the first runs, so it imports little until then.
"""

import os
import sys


def end_tree(pid: int) -> None:
    """The family tree finds children that left the process group; the group finds those that are orphans."""
    from contextlib import suppress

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
    import signal
    from contextlib import suppress

    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)


def _guard() -> None:
    lines: set[str] = set()
    for line in sys.stdin:
        (lines.add if line[0] == "+" else lines.discard)(line[1:])
    if not lines:
        return
    import json
    import shutil

    watched = list(map(json.loads, lines))
    for pid in (what for what in watched if isinstance(what, int)):
        end_tree(pid)
    for folder in (what for what in watched if isinstance(what, str)):
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _guard()
