"""SORM."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from rely.deck.run import Run
from rely.deck.search.design_points import describe_point
from rely.deck.search.points import Point, remember
from rely.deck.search.searches import check_search, find_point, search_details, search_of
from rely.methods.limit_state import LimitState
from rely.methods.search.paraboloid import FORMULAS
from rely.methods.search.result import FormResult
from rely.methods.search.sorm import SormResult, sorm
from rely.models.model import SYSTEM
from rely.results import Analysis, Cell, Table

check = check_search


def run(run: Run) -> Iterator[Analysis]:
    if run.lsf == SYSTEM and (result := _of_system(run)):
        yield result
        return
    g = run.limit_state()
    first = find_point(run, g)
    remember(run, [Point.of(first)])
    found = _corrected(run, g, first)
    point, tables = describe_point(run, first.beta, first.alpha)
    yield run.result(
        pf=found.headline.pf,
        beta=found.headline.beta,
        design_points=[point],
        diagnostics=found.diagnostics,
        details=search_details(first) | _details(found),
        tables=[_formulas(found), *tables, *_curvatures(found)],
    )


def _corrected(run: Run, g: LimitState, first: FormResult) -> SormResult:
    return sorm(g, first, search_of(run.record), point_fitting=run.record.text("FIT") == "PNT")


def _of_system(run: Run) -> Analysis | None:
    """Each tangent plane moves to where it has its component's second-order probability."""
    from rely.deck.search.system_results import system_result

    def analyse(g: LimitState, name: str) -> tuple[FormResult, float]:
        first = find_point(run, g, name)
        found = _corrected(run, g, first)
        return replace(first, diagnostics=found.diagnostics, plane_error=0.0), found.headline.beta

    return system_result(run, analyse)


def _details(found: SormResult) -> dict[str, Any]:
    figures = {"form": found.first_order, **{key: found.figures.get(key) for key in FORMULAS}}
    sides = found.curvatures
    return {
        "formula": found.formula,
        **{f"pf_{key}": figure.pf if figure else None for key, figure in figures.items()},
        **{f"beta_{key}": figure.beta if figure else None for key, figure in figures.items()},
        "curvatures": None if sides is None else sides.mean(axis=0).tolist(),
        **({"side_curvatures": sides.T.tolist()} if sides is not None and len(sides) > 1 else {}),
    }


def _formulas(found: SormResult) -> Table:
    rows: list[tuple[Cell, ...]] = [("FORM", *found.first_order)]
    rows += [(title, *found.figures.get(key, (None, None))) for key, title in FORMULAS.items()]
    return Table("Approximations", ("Formula", "Pf", "Beta"), tuple(rows))


def _curvatures(found: SormResult) -> list[Table]:
    sides = found.curvatures
    if sides is None or not sides.size:
        return []
    columns = ("Curvature",) if len(sides) == 1 else ("Positive side", "Negative side")
    rows = tuple((number, *values) for number, values in enumerate(sides.T.tolist(), 1))
    return [Table("Curvatures, positive where they lower Pf", ("Axis", *columns), rows, detail=True)]
