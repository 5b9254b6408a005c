"""A Python process that serves many runs, so that a model's crash, hang or printing cannot harm rely."""

import faulthandler
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from rely.diagnostics import RelyError
from rely.models.running.guardian import end_group, end_tree
from rely.models.running.processes import Processes, describe_exit, time_limit
from rely.models.solver import Answer, RunFailure, Variables

Task = Callable[[Variables], Answer]
Loader = Callable[[], Task]
"""Is pickled, and makes the task in the helper."""

LOG = "rely-python.log"
_SECONDS_TO_LOAD = 120
# multiprocessing would import the user's main script again, and cannot end one worker of a pool.
_BOOTSTRAP = "import sys; sys.path[:] = sys.argv[1:]; del sys.argv[1:]; import {0}; {0}.serve()"


class Helper:
    """After a crash or a time-out, the next call starts a new process."""

    def __init__(self, label: str, loader: Loader, processes: Processes) -> None:
        self._label = label
        self._loader = loader
        self._processes = processes
        self._process: subprocess.Popen[bytes] | None = None

    def call(self, variables: Variables, folder: Path | None, seconds: float | None) -> Answer:
        """Run the task in `folder`, where what it prints goes to LOG."""
        if self._process is None:
            paths = [str(Path(path).absolute()) for path in (*sys.path, str(Path(__file__).parents[3]))]
            words = [sys.executable, "-P", "-u", "-c", _BOOTSTRAP.format(__name__), *paths]
            pipe = subprocess.PIPE
            self._process = self._processes.start(words, None, pipe, pipe, subprocess.DEVNULL)
            try:
                self._ask(self._loader, folder, seconds and seconds + _SECONDS_TO_LOAD)
            except Exception:
                self.close()
                raise
        return self._ask(variables, folder, seconds)

    def close(self) -> None:
        if process := self._process:
            self._process = None
            try:
                process.communicate(timeout=2)
            except (subprocess.TimeoutExpired, OSError):
                end_tree(process.pid)
                process.wait()
            self._processes.release(process)

    def _ask(self, question: Loader | Variables, folder: Path | None, seconds: float | None) -> Answer:
        process = self._process
        assert process and process.stdin and process.stdout
        reply = None
        with time_limit(process, seconds) as expired, suppress(OSError, EOFError, pickle.UnpicklingError):
            process.stdin.write(pickle.dumps((question, folder)))
            process.stdin.flush()
            reply = pickle.load(process.stdout)
        if reply is None or expired.is_set():
            self.close()
            end_group(process.pid)
            late = f"was ended at its time limit of {seconds or 0:g} s"
            raise RunFailure(
                f"{self._label} {late if expired.is_set() else describe_exit(process.returncode)}"
            )
        if isinstance(reply, Exception):
            raise reply
        assert isinstance(reply, Answer)
        return reply


def serve() -> None:
    """The helper's side. The standard streams are moved out of the model's reach."""
    questions, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere, home = os.open(os.devnull, os.O_RDWR), Path.cwd()
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    faulthandler.enable()
    task: Task | None = None
    while questions.peek(1):
        question, folder = pickle.load(questions)
        reply: Answer | Exception = Answer(())
        if folder:
            os.chdir(folder)
            with Path(LOG).open("ab") as log:
                _print_to(log.fileno())
        try:
            if task is None:
                task = question()
            else:
                reply = task(question)
        except (RunFailure, RelyError) as failure:
            reply = failure
        if folder:  # Windows removes no folder that is in use
            _print_to(nowhere)
            os.chdir(home)
        replies.write(pickle.dumps(reply))
        replies.flush()


def _print_to(descriptor: int) -> None:
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)
