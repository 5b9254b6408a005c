"""A model's values at a few fixed points. They change with the model, but not with the random numbers."""

from collections.abc import Mapping, Sequence
from typing import Any
from zlib import crc32

import numpy as np

from rely.deck.calls import quiet_request
from rely.deck.session import Session
from rely.regression.expectation import ExpectedModel

_FORMULA_POINTS = 6
_SOLVER_POINTS = 2
_REACH = 2.0


def probe(stored: Sequence[ExpectedModel], session: Session) -> dict[str, Any]:
    """The inputs at fixed points u, and the limit states at the stored inputs if there are any.

    The modes of a random field may come out turned with another linear-algebra library, so
    the model is evaluated at the stored x, and only inputs with an axis of their own are compared.
    """
    joint, model = session.problem.joint, session.problem.model
    count = _FORMULA_POINTS if model.cheap else _SOLVER_POINTS
    phases = np.array([crc32(axis.encode()) for axis in joint.axes], dtype=float)
    u = _REACH * np.sin(np.outer(np.arange(1, count + 1), phases))
    inputs = dict(zip(joint.names, map(_short, joint.to_x(u).T.tolist()), strict=True))
    points: Mapping[str, Sequence[float | None]] = inputs
    if session.number < len(stored) and stored[session.number].inputs.keys() == inputs.keys():
        points = stored[session.number].inputs
    x = np.array([points[name] for name in joint.names], dtype=float).T
    x = x[np.isfinite(x).all(axis=1)]
    names = list(model.functions)
    values = session.evaluator(x, quiet_request(names)).values if len(x) else np.empty((0, len(names)))
    return {
        "inputs": inputs,
        "own_axis": [axis for axis in joint.axes if axis in inputs],
        "values": dict(zip(names, map(_short, values.T.tolist()), strict=True)),
    }


def _short(values: list[float]) -> list[float | None]:
    return [float(f"{value:.10g}") if np.isfinite(value) else None for value in values]
