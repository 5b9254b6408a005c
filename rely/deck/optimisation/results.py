"""The figures and tables of an optimum."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import special

from rely.deck.optimisation.space import records_of
from rely.deck.run import Run
from rely.methods.optimisation.optimum import Optimiser
from rely.methods.optimisation.requirement import Assessment
from rely.methods.optimisation.space import DesignSpace
from rely.models.model import SYSTEM
from rely.results import Cell, Table


def figures_of(names: Sequence[str], found: Assessment) -> dict[str, dict[str, float | None]]:
    if found.moments:
        rows = zip(names, found.moments, strict=True)
        return {name: {"mean": moments.mean, "std": moments.std} for name, moments in rows}
    if found.parts:
        return {SYSTEM: {"beta": float(found.indices[0]), "pf": float(special.ndtr(-found.indices[0]))}}
    forms = zip(names, (tangent.form for tangent in found.tangents), strict=True)
    return {
        name: {"beta": form.beta if form else None, "pf": form.pf if form else None} for name, form in forms
    }


def history(optimiser: Optimiser) -> list[dict[str, Any]]:
    space = optimiser.space
    return [
        {
            "design": dict(zip(space.names, visited.design.tolist(), strict=True)),
            "cost": space.cost(visited.design),
            "index": float(visited.indices.min()),
        }
        for visited in optimiser.history
    ]


def design_tables(run: Run, space: DesignSpace, found: Assessment) -> Iterator[Table]:
    before, after = space.at(space.start), space.at(found.design)

    def cells(*figures: float) -> list[Cell]:
        return [float(figure) if np.isfinite(figure) else None for figure in figures]

    figures = zip(space.names, found.design, space.start, space.lower, space.upper, strict=True)
    rows = [(name, *cells(*values)) for name, *values in figures]
    rows.append(("Cost", *cells(after[0], before[0]), None, None))
    yield Table("Optimum", ("Variable", "Optimum", "Start", "MIN", "MAX"), tuple(rows))
    if constraints := records_of(run.problem, "CONS"):
        values = zip(constraints, after[1:], before[1:], strict=True)
        rows = [(record.formula("EXPR").text, *cells(*pair)) for record, *pair in values]
        yield Table("Constraints", ("Constraint", "Optimum", "Start"), tuple(rows))


def safety_table(run: Run, names: Sequence[str], found: Assessment) -> Table:
    rows = tuple((name, *figures.values()) for name, figures in figures_of(names, found).items())
    if not found.moments:
        return Table(
            f"FORM at the optimum, for beta ≥ {run.record.number('BETA'):g}", ("Function", "Beta", "Pf"), rows
        )
    rows = tuple((*row, index) for row, index in zip(rows, found.indices.tolist(), strict=True))
    title = f"Moments at the optimum, for mean/std ≥ {run.record.number('KSIG'):g}"
    return Table(title, ("Function", "Mean", "Std", "Mean/std"), rows)
