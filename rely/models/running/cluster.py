"""Sends solver runs to a Dask scheduler."""

import io
import logging
import os
import time
import zipfile
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from rely.diagnostics import AnalysisError, InputError, RelyError, error
from rely.models.running import remote
from rely.models.running.folders import RunFolders
from rely.models.solver import Failure, Outcome, Solver, Variables
from rely.version import __version__

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_COUNTS = 5
_BACKLOG = 256
"""Points beyond the workers' threads that wait at the scheduler, where they make an adaptive cluster grow."""
_RESUME = "the finished runs are stored: go on with --resume"


class ClusterPool:
    """Dask runs a lost worker's points again elsewhere. `jobs` limits the runs at once, for licences."""

    def __init__(self, address: str, jobs: int | None, root: Path | None) -> None:
        self._address = address
        self._jobs = jobs
        self._folders = RunFolders(root)
        self._client = _connect(address)
        self._name = os.urandom(8).hex()
        self._parcels: dict[int, Any] = {}
        self._tasks: set[Any] = set()
        self._threads, self._counted = 0, -float("inf")

    @property
    def workers(self) -> int:
        return self._jobs or max(self._count_threads(), 1)

    @property
    def capacity(self) -> int:
        return self._jobs or self._count_threads() + _BACKLOG

    def submit(self, solver: Solver, variables: Variables, retries: int) -> Future[Outcome]:
        import cloudpickle

        self._require_scheduler()
        if id(solver) not in self._parcels:
            contents = os.urandom(8).hex(), __version__, cloudpickle.dumps(solver)
            self._parcels[id(solver)] = self._client.submit(partial(remote.wrap, *contents), pure=False)
        # Bound by partial, the values are out of Dask's reach, which reads lists and texts as graphs.
        work = partial(remote.work, self._name, variables=variables, retries=retries)
        task = self._client.submit(work, self._parcels[id(solver)], key=f"rely-{os.urandom(16).hex()}")
        self._tasks.add(task)
        future: Future[Outcome] = Future()
        task.add_done_callback(partial(self._deliver, future))
        return future

    def waiting_for(self) -> str | None:
        self._require_scheduler()
        return None if self._count_threads() else f"a worker to join the scheduler at {self._address}"

    def abort(self) -> None:
        name, self._name = self._name, os.urandom(8).hex()
        if self._client.status == "running":
            with suppress(Exception):  # the cluster may be what has failed
                self._client.cancel(list(self._tasks))
                self._client.run(
                    remote.dismiss, name, on_error="ignore", callback_timeout=_SECONDS_TO_CONNECT
                )
        self._tasks.clear()

    def close(self) -> None:
        self.abort()
        with suppress(Exception):
            self._client.close(timeout=_SECONDS_TO_CONNECT)
        self._folders.close()

    def _deliver(self, future: Future[Outcome], task: Any) -> None:
        from distributed import KilledWorker

        self._tasks.discard(task)
        try:
            future.set_result(self._unpack(*task.result()))
        except KilledWorker:
            future.set_result(Outcome(Failure("each worker that took the run was lost")))
        except RelyError as failure:
            future.set_exception(failure)
        except CancelledError:
            future.set_exception(self._lost())
        except Exception as failure:
            message = (
                f"the cluster at {self._address} could not do a run: {type(failure).__name__}: {failure}"
            )
            hint = f"each worker needs rely {__version__}; {_RESUME}"
            future.set_exception(AnalysisError(error("cluster", message, hint=hint)))

    def _unpack(self, outcome: Outcome, archive: bytes) -> Outcome:
        if not isinstance(outcome.result, Failure) or not archive:
            return outcome
        folder = self._folders.new()
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        return outcome._replace(result=outcome.result._replace(folder=folder))

    def _count_threads(self) -> int:
        if time.monotonic() - self._counted > _SECONDS_BETWEEN_COUNTS and self._client.status == "running":
            with suppress(OSError):
                self._threads = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
        return self._threads

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> AnalysisError:
        message = f"the scheduler at {self._address} is lost, or has cancelled the runs"
        return AnalysisError(error("cluster", message, hint=_RESUME))


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        hint = "install it with: pip install 'rely-cadinp[cluster]'"
        raise InputError(error("missing-extra", "--scheduler needs Dask distributed", hint=hint)) from None
    # Its tracebacks would only repeat what the messages say.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client: Any = distributed.Client
        return client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False, name="rely")
    except (OSError, ValueError, TypeError, RuntimeError) as failure:
        hint = "give the address that `dask scheduler` prints, such as tcp://host:8786"
        raise InputError(
            error("cluster", f"cannot reach a scheduler at {address}: {failure}", hint=hint)
        ) from None
