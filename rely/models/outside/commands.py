"""A program with its arguments, started with no shell."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from rely.diagnostics import Diagnostic
from rely.models.outside.templates import Template
from rely.models.running.bench import Bench
from rely.models.running.folders import last_lines
from rely.models.running.guardian import end_group
from rely.models.running.processes import describe_exit, time_limit
from rely.models.solver import RunFailure, Variables

PYTHON = "{{python}}"
"""As the program: the Python that runs rely, on whichever machine."""
_WORD = re.compile(r"""(?:"[^"]*"|'[^']*'|\{\{[^{}]*\}\}|[^\s"'])+""")
_QUOTED = re.compile(r""""([^"]*)"|'([^']*)'""")


@dataclass(frozen=True)
class Command:
    """`stdin`, `stdout` and `stderr` are files in the run's folder."""

    program: str
    arguments: Sequence[Template | str]
    stdout: str
    stderr: str
    seconds: float | None = None
    stdin: str | None = None
    failure_mark: str | None = None

    @property
    def label(self) -> str:
        return "python" if self.program == PYTHON else Path(self.program).name

    @property
    def identity(self) -> tuple[object, ...]:
        """Without the time limit: a longer one changes no finished run."""
        words = [word if isinstance(word, str) else word.text for word in self.arguments]
        return self.label, words, self.stdin, self.stdout, self.failure_mark

    def run(self, variables: Variables, bench: Bench, doubts: list[Diagnostic]) -> None:
        folder = bench.folder()
        words = [word if isinstance(word, str) else word.fill(variables, doubts) for word in self.arguments]
        with ExitStack() as stack:
            try:
                (folder / self.stdout).parent.mkdir(parents=True, exist_ok=True)
                stdin = (
                    stack.enter_context((folder / self.stdin).open("rb"))
                    if self.stdin
                    else subprocess.DEVNULL
                )
                outputs = [
                    stack.enter_context((folder / name).open("wb")) for name in (self.stdout, self.stderr)
                ]
                process = bench.processes.start([self._executable(folder), *words], folder, stdin, *outputs)
            except OSError as failure:
                about = f": {Path(failure.filename).name}" if failure.filename else ""
                raise RunFailure(f"{self.label} cannot be started: {failure.strerror}{about}") from None
            with time_limit(process, self.seconds) as expired:
                status = process.wait()
            bench.processes.release(process)
        if expired.is_set():
            raise RunFailure(f"{self.label} was ended at its time limit of {self.seconds:g} s")
        if status:
            end_group(process.pid)
            raise RunFailure(f"{self.label} {describe_exit(status)}")
        for name in (self.stdout, self.stderr) if self.failure_mark else ():
            if (folder / name).is_file() and str(self.failure_mark).encode() in (folder / name).read_bytes():
                raise RunFailure(f"{self.label} printed '{self.failure_mark}'")

    def output(self, folder: Path) -> str:
        return last_lines(folder / self.stdout, folder / self.stderr)

    def _executable(self, folder: Path) -> str:
        if self.program == PYTHON:
            return sys.executable
        if (folder / self.program).is_file():
            return str(folder / self.program)
        return find_program(self.program) or self.program


def find_program(name: str) -> str | None:
    """As an absolute path, since it is started in another folder."""
    found = shutil.which(name)
    return found and os.path.abspath(found)  # noqa: PTH100 - resolving a link would leave a virtual environment


def split_words(text: str) -> list[str] | None:
    """Split at blanks outside quotes; None if a quote is open. A backslash escapes nothing."""
    if _WORD.sub("", text).strip():
        return None
    return [_QUOTED.sub(lambda match: match[1] or match[2] or "", word) for word in _WORD.findall(text)]
