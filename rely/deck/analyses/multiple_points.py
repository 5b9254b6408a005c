"""MDP."""

from collections.abc import Iterator
from dataclasses import replace

from rely.deck.run import Run
from rely.deck.search.design_points import correlation_table, describe_points
from rely.deck.search.points import Point, remember
from rely.deck.search.searches import check_search, search_of
from rely.methods.search.multiple.all_points import all_design_points
from rely.results import Analysis, Table

_FINE_STEP = 1e-4

check = check_search


def run(run: Run) -> Iterator[Analysis]:
    record, g, search = run.record, run.limit_state(), search_of(run.record)
    if g.cheap:  # a formula affords fine differences, which do not straddle its branches
        step = search.step if "GSTP" in record else _FINE_STEP
        search = replace(search, step=step, central=search.central or "GRDM" not in record)
    found = all_design_points(
        g,
        search,
        rng=run.rng(),
        strategy="BULG" if record.text("SRCH") == "BULG" else "ES",
        most=record.integer("NMAX"),
        calls=record.integer("NSPL") if "NSPL" in record else None,
        radius=record.number("RAD"),
    )
    remember(run, [Point(p.u, p.alpha, exact=True, incomplete=found.incomplete) for p in found.points])
    labels, shares = [str(number + 1) for number in range(len(found.points))], found.shares.tolist()
    points, tables = describe_points(run, [(p.beta, p.alpha) for p in found.points], labels)
    rows = tuple((label, p.beta, p.pf, s) for label, p, s in zip(labels, found.points, shares, strict=True))
    yield run.result(
        pf=found.pf,
        beta=found.beta,
        design_points=[
            replace(point, details={**point.details, "share": share})
            for point, share in zip(points, shares, strict=True)
        ],
        diagnostics=found.diagnostics,
        details={"bounds": list(found.bounds), "correlations": found.correlations.tolist()},
        tables=[
            Table("Design points", ("Point", "Beta", "Pf", "Share"), rows),
            Table("Ditlevsen's bounds on the first-order Pf", ("Lower", "Upper"), (found.bounds,)),
            *correlation_table(labels, found.correlations),
            *tables,
        ],
    )
