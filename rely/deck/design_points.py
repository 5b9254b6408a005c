"""A design point in the user's terms."""

import numpy as np

from rely.arrays import Vector
from rely.deck.run import Run
from rely.results import DesignPoint, Table


def describe_point(
    run: Run, beta: float, alpha: Vector, title: str = "Design point"
) -> tuple[DesignPoint, list[Table]]:
    """The point u = β·α as a result, with the tables that show it."""
    joint = run.problem.joint
    u = dict(zip(joint.axes, (beta * alpha).tolist(), strict=True))
    x = dict(zip(joint.names, joint.to_x(beta * alpha[np.newaxis])[0].tolist(), strict=True))
    cosines = dict(zip(joint.axes, alpha.tolist(), strict=True))
    rows = tuple((name, u.get(name), x[name], cosines.get(name)) for name in joint.names)
    return DesignPoint(beta, u, x, cosines), [Table(title, ("Variable", "u*", "x*", "alpha"), rows)]
