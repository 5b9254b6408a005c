"""Runs several points at once on this machine."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Protocol

from rely.models.running.bench import Bench
from rely.models.running.folders import RunFolders
from rely.models.running.processes import Processes
from rely.models.solver import Outcome, Solver, Variables


class Pool(Protocol):
    @property
    def workers(self) -> int:
        """How many points run at once."""

    @property
    def capacity(self) -> int:
        """How many points should be submitted and unfinished."""

    def submit(self, solver: Solver, variables: Variables, retries: int) -> Future[Outcome]: ...

    def waiting_for(self) -> str | None:
        """What keeps all runs from starting, if anything."""

    def abort(self) -> None:
        """End the unfinished runs. The pool can be used again."""

    def close(self) -> None: ...


class Benches:
    """One bench for each thread that asks."""

    def __init__(self, root: Path | None, *, alone: bool) -> None:
        self.processes = Processes()
        self._folders = RunFolders(root)
        self._alone = alone
        self._benches: dict[int, Bench] = {}

    def work(self, solver: Solver, variables: Variables, retries: int) -> Outcome:
        thread = threading.get_ident()
        if thread not in self._benches:
            self._benches[thread] = Bench(self.processes, self._folders, alone=self._alone)
        return self._benches[thread].work(solver, variables, retries)

    def close(self) -> None:
        for bench in self._benches.values():
            bench.close()
        self.processes.close()
        self._folders.close()


class LocalPool:
    """A thread for each job, which mostly waits for a process."""

    def __init__(self, jobs: int, root: Path | None) -> None:
        self.workers = self.capacity = jobs
        self._root = root
        self._begin()

    def submit(self, solver: Solver, variables: Variables, retries: int) -> Future[Outcome]:
        if self.workers > 1 or not solver.in_process:
            return self._threads.submit(self._benches.work, solver, variables, retries)
        future: Future[Outcome] = Future()
        future.set_result(self._benches.work(solver, variables, retries))
        return future

    def waiting_for(self) -> None:
        return None

    def abort(self) -> None:
        self._benches.processes.abort()
        self.close()
        self._begin()

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
        self._benches.close()

    def _begin(self) -> None:
        self._benches = Benches(self._root, alone=self.workers == 1)
        self._threads = ThreadPoolExecutor(self.workers, "rely-job")
