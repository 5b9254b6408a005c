"""FORM."""

from collections.abc import Iterator

from rely.deck.run import Run
from rely.deck.search.design_points import describe_point
from rely.deck.search.points import Point, remember
from rely.deck.search.searches import check_search, find_point, search_details
from rely.methods.limit_state import LimitState
from rely.methods.search.result import FormResult
from rely.models.model import SYSTEM
from rely.results import Analysis

check = check_search


def run(run: Run) -> Iterator[Analysis]:
    if run.lsf == SYSTEM and (result := _of_system(run)):
        yield result
        return
    found = find_point(run, run.limit_state())
    remember(run, [Point.of(found)])
    point, tables = describe_point(run, found.beta, found.alpha)
    yield run.result(
        pf=found.pf,
        beta=found.beta,
        design_points=[point],
        diagnostics=found.diagnostics,
        details=search_details(found),
        tables=tables,
    )


def _of_system(run: Run) -> Analysis | None:
    from rely.deck.search.system_results import system_result

    def analyse(g: LimitState, name: str) -> tuple[FormResult, float]:
        found = find_point(run, g, name)
        return found, found.beta

    return system_result(run, analyse)
