"""Which samples a response surface is fitted to: those of the last MC or EXDS that ran the true model."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from rely.arrays import Matrix
from rely.cadinp.record import Record
from rely.probability.joint import JointDistribution

if TYPE_CHECKING:
    from rely.deck.options import Context
    from rely.deck.plan import Step
    from rely.deck.problem import Problem
    from rely.deck.run import Run
    from rely.methods.surrogates.orthogonal import Physical


def runs_model(record: Record, problem: Problem) -> bool:
    """Whether this is an MC or EXDS that evaluates the model rather than a surface."""
    if record.name not in ("MC", "EXDS"):
        return False
    on_surface = "LSF" in record and record.text("LSF") not in problem.model.functions
    return not on_surface or (record.name == "EXDS" and centre_is_stored(record))


def centre_is_stored(design: Record) -> bool:
    return design.text("CNTR") == "CDB" and design.text("SDES") != "DAT"


def source(earlier: Sequence[Record], problem: Problem) -> Record | None:
    """The record whose samples are in memory after these records. RBDO makes them obsolete."""
    last = next((r for r in reversed(earlier) if runs_model(r, problem) or r.name == "RBDO"), None)
    return last if last and last.name != "RBDO" else None


def wanted(run: Run) -> bool:
    """Whether a later RSF is fitted to the samples of this record."""
    records = [run.record, *run.later]
    return any(
        record.name == "RSF"
        and not file_name(record, "LOAD")
        and source(records[:i], run.problem) is run.record
        for i, record in enumerate(records)
    )


def file_name(record: Record, item: str) -> str:
    """RELY's default for a file, the empty text, means none."""
    return record.text(item) if item in record else ""


def can_be_read_early(path: Path, step: Step, context: Context) -> bool:
    """Whether neither the file nor the design can change between checking the record and running it."""
    movable = any(record.name == "DVAR" for record in step.problem.definitions)
    return not movable and path.is_file() and not context.workspace.is_output(path)


def physical_axes(joint: JointDistribution) -> Physical | None:
    """The map from u to the variables that the axes stand for, if each has an axis of its own."""
    places = {name: place for place, name in enumerate(joint.names)}
    if not joint.independent or not all(axis in places for axis in joint.axes):
        return None
    columns = [places[axis] for axis in joint.axes]

    def physical(u: Matrix) -> Matrix:
        return np.asarray(joint.to_x(u)[:, columns])

    return physical
