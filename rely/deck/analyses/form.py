"""FORM."""

from collections.abc import Iterator

from rely.deck.design_points import describe_point
from rely.deck.points import Point, remember
from rely.deck.run import Run
from rely.deck.searches import check_search, find_point, search_details
from rely.results import Analysis

check = check_search


def run(run: Run) -> Iterator[Analysis]:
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
