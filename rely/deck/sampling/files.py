"""Files of evaluated samples, in the RELY manual's layout.

A row holds the limit states, then x, then u. There is no header. A failed run's limit states are nan.
"""

import warnings
from pathlib import Path
from types import TracebackType
from typing import NamedTuple, Self

import numpy as np

from rely.arrays import Matrix
from rely.deck.data_files import read_table
from rely.diagnostics import InputError, Place, error
from rely.probability.joint import JointDistribution

_VALUES_AT_ONCE = 2**16


class StoredSamples(NamedTuple):
    values: Matrix
    u: Matrix


class SampleWriter:
    """Streams rows to a file, with all their digits. An old file is kept until the first rows are ready."""

    def __init__(self, path: Path, joint: JointDistribution, outputs: int, *, append: bool) -> None:
        self._joint = joint
        self._width = _width(joint, outputs)
        self._fresh = not append
        lead = _check_appendable(path, self._width) if append and path.is_file() else ""
        path.parent.mkdir(parents=True, exist_ok=True)
        self._file = path.open("a", encoding="ascii")
        self._file.write(lead)

    def write(self, u: Matrix, values: Matrix) -> None:
        """`values` has a column for each limit state."""
        self._start()
        if not len(u):
            return
        count, places = _u_columns(self._joint)
        spread = np.zeros((len(u), count))
        spread[:, places] = u
        rows = np.hstack([values, self._joint.to_x(u), spread])
        layout = " ".join(["%.17g"] * self._width) + "\n"
        step = max(_VALUES_AT_ONCE // self._width, 1)
        for start in range(0, len(rows), step):
            part = rows[start : start + step]
            self._file.write(layout * len(part) % tuple(part.ravel().tolist()))
        self._file.flush()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, failure: BaseException | None, trace: TracebackType | None
    ) -> None:
        if kind is None:
            self._start()
        self._file.close()

    def _start(self) -> None:
        if self._fresh:
            self._file.truncate(0)
            self._fresh = False


def read_samples(path: Path, joint: JointDistribution, outputs: int) -> StoredSamples:
    """The rows of a file with `outputs` limit states. Those of other variables are an InputError."""
    width = _width(joint, outputs)
    rows = _plain_rows(path)
    if rows is None or rows.shape[1] != width:
        rows = read_table(path).matrix(width, undefined=True)
    values, x, spread = np.split(rows, [outputs, outputs + len(joint.names)], axis=1)
    u = spread[:, _u_columns(joint)[1]]
    wrong = ~np.isfinite(u).all(axis=1)
    if not wrong.any():
        # The band admits files rounded to four digits, in x or in u.
        expected = joint.to_x(u)
        scatter = np.ptp(joint.to_x(np.outer([-1.0, 1.0], np.ones(joint.dimension))), axis=0)
        close = np.abs(x - expected) <= 2e-3 * np.abs(expected) + 5e-3 * (scatter + expected.std(axis=0))
        wrong = ~(close | (x == expected)).all(axis=1)
    if wrong.any():
        row = read_table(path).rows[int(np.argmax(wrong))]
        place = Place(str(path), row.line, 1, len(row.text), row.text)
        hint = "the samples were drawn for other variables or distributions; start a new file"
        raise InputError(error("foreign-samples", "x and u of this row do not belong together", place, hint))
    return StoredSamples(values, u)


def _u_columns(joint: JointDistribution) -> tuple[int, list[int]]:
    """Their number, and where each axis stands. Without fields, a constant gets a column of zeros."""
    places = {name: place for place, name in enumerate(joint.names)}
    if all(axis in places for axis in joint.axes):
        return len(places), [places[axis] for axis in joint.axes]
    return joint.dimension, list(range(joint.dimension))


def _width(joint: JointDistribution, outputs: int) -> int:
    return outputs + len(joint.names) + _u_columns(joint)[0]


def _plain_rows(path: Path) -> Matrix | None:
    """The quick way, for a file as we write it."""
    try:
        with warnings.catch_warnings(action="error"):
            return np.loadtxt(path, ndmin=2, comments=None, encoding="ascii")
    except (ValueError, OSError, UserWarning):
        return None


def _check_appendable(path: Path, width: int) -> str:
    """Refuse to add rows to a file of another layout. Returns what must precede the new rows."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 64 * width - 4096, 0))
        tail = file.read()
    last = tail.strip().splitlines()[-1].split() if tail.strip() else [b"0"] * width
    try:
        fits = len(list(map(float, last))) == width
    except ValueError:
        fits = False
    if not fits:
        message = f"cannot append to this file: its last row is not {width} numbers separated by blanks"
        raise InputError(error("foreign-samples", message, Place(str(path)), "save to another file"))
    return "\n" if tail and not tail.endswith(b"\n") else ""
