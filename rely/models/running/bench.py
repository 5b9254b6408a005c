"""The place of one job: it takes one point at a time through its attempts."""

import time
from contextlib import suppress
from pathlib import Path

from rely.models.running import folders
from rely.models.running.helper import Helper, Loader
from rely.models.running.processes import Aborted, Processes
from rely.models.solver import Failure, Outcome, RunFailure, Solver, Variables

REPORT = "rely-failure.txt"


class Bench:
    """`alone` says that no other job runs in this process."""

    def __init__(self, processes: Processes, run_folders: folders.RunFolders, *, alone: bool) -> None:
        self.processes = processes
        self.alone = alone
        self._run_folders = run_folders
        self._folder: Path | None = None
        self._helpers: dict[bytes | None, Helper] = {}

    def folder(self) -> Path:
        """The attempt's own folder, made when it is first asked for."""
        if self._folder is None:
            self._folder = self._run_folders.new()
            self.processes.watch(str(self._folder))
        return self._folder

    def helper(self, solver: Solver, loader: Loader) -> Helper:
        if solver.digest not in self._helpers:
            self._helpers[solver.digest] = Helper(solver.label, loader, self.processes)
        return self._helpers[solver.digest]

    def work(self, solver: Solver, variables: Variables, retries: int) -> Outcome:
        """Only the last attempt of a point that fails keeps its folder."""
        start = time.monotonic()
        retried: list[str] = []
        while True:
            keep = False
            try:
                return Outcome(solver.run(variables, self), time.monotonic() - start, tuple(retried))
            except RunFailure as failure:
                if self.processes.aborted:
                    raise Aborted from None
                if keep := solver.built_in or len(retried) >= retries:
                    self._report(failure, variables)
                    result = Failure(failure.reason, failure.output, self._folder)
                    return Outcome(result, time.monotonic() - start, tuple(retried))
                retried.append(failure.reason)
            finally:
                self._leave_folder(keep)

    def close(self) -> None:
        for helper in self._helpers.values():
            helper.close()

    def _report(self, failure: RunFailure, variables: Variables) -> None:
        if self._folder:
            lines = [failure.reason, "", *(f"{name} = {value!r}" for name, value in variables.items()), ""]
            with suppress(OSError):
                (self._folder / REPORT).write_text("\n".join(lines), encoding="utf-8", errors="replace")

    def _leave_folder(self, keep: bool) -> None:
        if folder := self._folder:
            self._folder = None
            self.processes.watch(str(folder), False)
            if not keep:
                folders.remove(folder)
