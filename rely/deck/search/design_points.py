"""A design point in the user's terms."""

from collections.abc import Sequence
from dataclasses import replace

from rely.arrays import Matrix, Vector
from rely.deck.inputs import interpret_point
from rely.deck.run import Run
from rely.results import DesignPoint, Table

_SHOWN_POINTS = 4
_WIDEST_MATRIX = 20


def describe_point(
    run: Run, beta: float, alpha: Vector, title: str = "Design point", *, sensitivities: bool = True
) -> tuple[DesignPoint, list[Table]]:
    """The point u = β·α as a result, with the tables that show it. Doubts about it go to the run."""
    point, tables, doubts = interpret_point(
        run.problem.inputs, beta, alpha, title, sensitivities=sensitivities
    )
    run.tell(*doubts)
    return point, tables


def describe_points(
    run: Run, points: Sequence[tuple[float, Vector]], labels: Sequence[str], *, sensitivities: bool = True
) -> tuple[list[DesignPoint], list[Table]]:
    """Several points (β, α). The terminal shows the first table of the first few."""
    described, tables = [], []
    for number, ((beta, alpha), label) in enumerate(zip(points, labels, strict=True)):
        point, own = describe_point(run, beta, alpha, f"Design point {label}", sensitivities=sensitivities)
        described.append(point)
        tables += [replace(t, detail=t.detail or i > 0 or number >= _SHOWN_POINTS) for i, t in enumerate(own)]
    return described, tables


def correlation_table(labels: Sequence[str], matrix: Matrix) -> list[Table]:
    """None for one point, or for more than a page is wide."""
    if not 1 < len(labels) <= _WIDEST_MATRIX:
        return []
    rows = tuple((label, *row) for label, row in zip(labels, (matrix.round(4) + 0.0).tolist(), strict=True))
    return [Table("Correlations of the tangent planes", ("", *labels), rows, detail=len(labels) > 6)]
