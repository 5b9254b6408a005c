"""A design point in the user's terms."""

from rely.arrays import Vector
from rely.deck.inputs import interpret_point
from rely.deck.run import Run
from rely.results import DesignPoint, Table


def describe_point(
    run: Run, beta: float, alpha: Vector, title: str = "Design point", *, sensitivities: bool = True
) -> tuple[DesignPoint, list[Table]]:
    """The point u = β·α as a result, with the tables that show it. Doubts about it go to the run."""
    point, tables, doubts = interpret_point(
        run.problem.inputs, beta, alpha, title, sensitivities=sensitivities
    )
    run.tell(*doubts)
    return point, tables
