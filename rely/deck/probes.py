"""A model's values at a few fixed points. They change with the model, but not with the random numbers."""

from zlib import crc32

import numpy as np

from rely.deck.calls import quiet_request
from rely.deck.session import Session

_FORMULA_POINTS = 8
_SOLVER_POINTS = 2
_REACH = 2.0


def probe(session: Session) -> dict[str, list[float]]:
    """By limit state. A point's coordinates follow from the variables' names, so their order is free."""
    joint, model = session.problem.joint, session.problem.model
    count = _FORMULA_POINTS if model.cheap else _SOLVER_POINTS
    phases = np.array([crc32(axis.encode()) for axis in joint.axes], dtype=float)
    u = _REACH * np.sin(np.outer(np.arange(1, count + 1), phases))
    names = list(model.functions)
    values = session.evaluator(joint.to_x(u), quiet_request(names)).values
    return dict(zip(names, values.T.tolist(), strict=True))
