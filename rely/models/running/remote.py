"""What a Dask worker does. It needs rely and the solver's program, but none of the deck's files."""

import io
import pickle
import socket
import threading
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from rely.diagnostics import AnalysisError, error
from rely.models.running import folders
from rely.models.running.pool import Benches
from rely.models.running.processes import Aborted
from rely.models.solver import Failure, Outcome, Solver, Variables
from rely.version import __version__

RETURNED_BYTES = 50_000_000
"""How much of a failed run's folder goes back to the user, smallest files first."""


class Parcel(NamedTuple):
    """A solver on its way to the workers."""

    name: str
    version: str
    pickled: bytes


class _Guest:
    """One client's solvers and processes on this worker."""

    def __init__(self) -> None:
        self.benches = Benches(None, alone=False)
        self.solvers: dict[str, Solver] = {}
        self.busy = 0


_guests: dict[str, _Guest] = {}
_dismissed: set[str] = set()
_lock = threading.Lock()


def wrap(name: str, version: str, pickled: bytes) -> Parcel:
    """As a task, whose result Dask makes again when the worker that held it is lost."""
    return Parcel(name, version, pickled)


def work(client: str, parcel: Parcel, variables: Variables, retries: int) -> tuple[Outcome, bytes]:
    """The outcome, and the folder of a failed run as a zip archive."""
    if parcel.version != __version__:
        message = f"the worker on {socket.gethostname()} has rely {__version__}, not {parcel.version}"
        raise AnalysisError(error("cluster", message, hint="install the same version on all machines"))
    with _visit(client) as guest:
        if parcel.name not in guest.solvers:
            guest.solvers[parcel.name] = pickle.loads(parcel.pickled)
        outcome = guest.benches.work(guest.solvers[parcel.name], variables, retries)
        if isinstance(outcome.result, Failure) and outcome.result.folder:
            return outcome, _take_away(outcome.result.folder)
    return outcome, b""


def dismiss(client: str) -> None:
    """End a client's runs. The last one to leave clears up."""
    with _lock:
        _dismissed.add(client)
        if guest := _guests.pop(client, None):
            if guest.busy:
                guest.benches.processes.abort()
            else:
                guest.benches.close()


@contextmanager
def _visit(client: str) -> Iterator[_Guest]:
    with _lock:
        if client in _dismissed:
            raise Aborted
        guest = _guests[client] = _guests.get(client) or _Guest()
        guest.busy += 1
    try:
        yield guest
    finally:
        with _lock:
            guest.busy -= 1
            if client in _dismissed and not guest.busy:
                guest.benches.close()


def _take_away(folder: Path) -> bytes:
    buffer, room = io.BytesIO(), RETURNED_BYTES
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for size, path in sorted((path.stat().st_size, path) for path in folder.rglob("*") if path.is_file()):
            if (room := room - size) >= 0:
                with suppress(OSError):
                    archive.write(path, path.relative_to(folder))
    folders.remove(folder)
    return buffer.getvalue()
