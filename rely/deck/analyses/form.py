"""FORM."""

from collections.abc import Iterator

from rely.deck.design_points import describe_point
from rely.deck.points import Point, remember, starting_points
from rely.deck.run import Run
from rely.methods.search.form import form
from rely.methods.search.options import Search
from rely.results import Analysis


def run(run: Run) -> Iterator[Analysis]:
    record = run.record
    found = form(
        run.limit_state(),
        starting_points(run, "SPNT")[0].u,
        Search(
            step=record.number("GSTP"), central=record.text("GRDM") == "CTRD", tolerance=record.number("EPSC")
        ),
    )
    remember(run, [Point(found.u, found.alpha, exact=True)])
    point, tables = describe_point(run, found.beta, found.alpha)
    yield run.result(
        pf=found.pf,
        beta=found.beta,
        design_points=[point],
        diagnostics=found.diagnostics,
        details={"iterations": list(found.history)},
        tables=tables,
    )
