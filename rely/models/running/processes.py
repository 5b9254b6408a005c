"""Starts programs so that none outlives its time limit, its analysis or rely."""

import json
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from rely.models.running import guardian

Process = subprocess.Popen[bytes]
Stream = IO[bytes] | int


class Aborted(Exception):
    """The run is no longer wanted."""


class Processes:
    """The programs that one pool has started. Safe in threads."""

    def __init__(self) -> None:
        self.aborted = False
        self._running: set[Process] = set()
        self._guardian: Process | None = None
        self._lock = threading.RLock()

    def start(self, words: Sequence[str], folder: Path | None, *streams: Stream) -> Process:
        """`streams` are its standard input, output and error."""
        with self._lock:
            if self.aborted:
                raise Aborted
            self._wake_guardian()
        process = _start(words, folder, *streams)  # outside the lock, or the jobs would start in single file
        with self._lock:
            self._running.add(process)
            self.watch(process.pid)
            if self.aborted:
                guardian.end_tree(process.pid)
        return process

    def release(self, process: Process) -> None:
        """Forget a process that has ended."""
        with self._lock:
            self._running.discard(process)
            self.watch(process.pid, False)

    def watch(self, what: int | str, watch: bool = True) -> None:
        """Have a process ended, or a folder removed, if rely is killed."""
        with self._lock, suppress(OSError):
            if watch:
                self._wake_guardian()
            if self._guardian and self._guardian.stdin:
                self._guardian.stdin.write(f"{'+' if watch else '-'}{json.dumps(what)}\n".encode())
                self._guardian.stdin.flush()

    def abort(self) -> None:
        """End all processes, and start no more."""
        with self._lock:
            self.aborted = True
            for process in self._running:
                if process.poll() is None:
                    guardian.end_tree(process.pid)

    def close(self) -> None:
        with self._lock:
            if self._guardian:
                self._guardian.communicate()
                self._guardian = None

    def _wake_guardian(self) -> None:
        if self._guardian is None:
            words = [sys.executable, "-P", guardian.__file__]
            self._guardian = _start(words, None, subprocess.PIPE, subprocess.DEVNULL, subprocess.DEVNULL)


@contextmanager
def time_limit(process: Process, seconds: float | None) -> Iterator[threading.Event]:
    """Ends the process and its children after `seconds`, and then sets the event.

    Popen.wait has a limit of its own, but polls, which leaves a worker idle for up to 50 ms a run.
    """
    expired = threading.Event()
    if seconds is None:
        yield expired
        return

    def expire() -> None:
        expired.set()
        guardian.end_tree(process.pid)

    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), expire)
    timer.daemon = True
    timer.start()
    try:
        yield expired
    finally:
        timer.cancel()
        timer.join()


def describe_exit(status: int) -> str:
    if status < 0:
        with suppress(ValueError):
            return f"crashed with signal {signal.Signals(-status).name}"
    return f"ended with exit status {status}"


def _start(words: Sequence[str], folder: Path | None, *streams: Stream) -> Process:
    """In a group of its own, Ctrl-C does not reach it, and so cannot pass for a failed run."""
    stdin, stdout, stderr = streams
    return subprocess.Popen(
        words,
        cwd=folder,
        stdin=stdin,
        stdout=stdout,
        stderr=stderr,
        start_new_session=sys.platform != "win32",
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
