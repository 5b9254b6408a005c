"""The .MTI file: monitoring, written as the run goes."""

import threading
import time
from collections.abc import Sequence
from typing import TextIO

from rely.observer import Observer
from rely.report.tables import figures
from rely.report.text import printable
from rely.results import Analysis


class Monitor(Observer):
    def __init__(self, file: TextIO) -> None:
        self._file = file
        self._lock = threading.Lock()
        self._monitored = True
        self._started = time.monotonic()

    def begin(self, title: str, *, monitored: bool) -> None:
        self._monitored, self._started = monitored, time.monotonic()
        if monitored:
            self._write(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {title}")

    def log(self, text: str) -> None:
        self._write("  " + text.replace("\n", "\n  "))

    def finish(self, analyses: Sequence[Analysis]) -> None:
        if not self._monitored:
            return
        for analysis in analyses:
            for diagnostic in analysis.diagnostics:
                self.log(str(diagnostic))
            self.log(f"{analysis.lsf}: " + ", ".join(f"{label} {text}" for label, text in figures(analysis)))
        self.log(f"done in {time.monotonic() - self._started:.3f} s")

    def _write(self, text: str) -> None:
        with self._lock:
            self._file.write(printable(text) + "\n")
            self._file.flush()
