"""The folders in which solvers run."""

import os
import re
import shutil
import tempfile
from contextlib import suppress
from itertools import count
from pathlib import Path

_SHOWN_LINES = 15
_SHOWN_BYTES = 3000
_ESCAPES = re.compile(r"\x1b\[[0-9;]*[A-Za-z]|[\x00-\x08\x0e-\x1f]")


class RunFolders:
    """Numbered folders under `root`, or under a temporary one. Several processes may share the root."""

    def __init__(self, root: Path | None) -> None:
        self._root = (root or Path(tempfile.gettempdir(), f"rely-runs-{os.urandom(6).hex()}")).absolute()
        self._mode = 0o777 if root else 0o700
        self._numbers = count(1)

    def new(self) -> Path:
        while True:
            self._root.mkdir(self._mode, parents=True, exist_ok=True)
            folder = self._root / f"run-{next(self._numbers):06d}"
            # The number may be taken, or another rely may just have removed the empty root.
            with suppress(FileExistsError, FileNotFoundError):
                folder.mkdir()
                return folder

    def close(self) -> None:
        with suppress(OSError):
            self._root.rmdir()


def remove(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)


def last_lines(*files: Path) -> str:
    """The end of each of a solver's output files, fit for a terminal."""
    lines: list[str] = []
    for path in files:
        with suppress(OSError), path.open("rb") as file:
            file.seek(max(0, path.stat().st_size - _SHOWN_BYTES))
            text = _ESCAPES.sub("", file.read().decode(errors="replace"))
            lines += [line.rstrip() for line in text.splitlines() if line.strip()][-_SHOWN_LINES:]
    return "\n".join(lines)
