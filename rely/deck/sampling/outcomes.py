"""From what KRIG or AUTO found to the result of its record."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from rely.deck.plots import cloud_data
from rely.deck.run import Run
from rely.deck.sampling.estimates import estimate_result
from rely.deck.search.design_points import describe_point
from rely.deck.search.points import Point, remember
from rely.diagnostics import Diagnostic, note
from rely.methods.automatic.outcome import Outcome, Stage
from rely.methods.estimate import unseen
from rely.methods.limit_state import LimitState
from rely.results import Analysis, Table


def outcome_result(run: Run, g: LimitState, outcome: Outcome, most_calls: int) -> Analysis:
    outcome = _with_random_failures(run, g, outcome)
    details: dict[str, Any] = {
        "target_cov": run.record.number("COV"),
        "most_calls": most_calls,
        "stages": [asdict(stage) for stage in outcome.stages],
        **cloud_data(run, outcome.estimate.cloud),
    }
    rows = tuple((s.method, s.calls, s.pf, s.cov, s.reason) for s in outcome.stages)
    tables = [Table("What was done, and why", ("Step", "Calls", "Pf", "CoV", "Reason"), rows)]
    if outcome.bounds:
        details["beta_bounds"] = list(outcome.bounds)
        tables.append(Table("Bounds of β, with the surrogate's error", ("Lower", "Upper"), (outcome.bounds,)))
    points = []
    for number, found in enumerate(outcome.points, 1):
        title = f"Design point {number}" + ("" if outcome.exact else " of the surrogate")
        point, shown = describe_point(run, found.beta, found.alpha, title)
        points.append(point)
        tables += [replace(table, detail=table.detail or number > 1) for table in shown]
    if points:
        remember(run, [Point(found.u, found.alpha, outcome.exact) for found in outcome.points])
    run.tell(*_notes(run, g, outcome))
    result = estimate_result(run, outcome.estimate, design_points=points, details=details, tables=tables)
    return result if result.pf is None else replace(result, beta=outcome.beta)


def _with_random_failures(run: Run, g: LimitState, outcome: Outcome) -> Outcome:
    """A surrogate can only draw regions, so a solver's runs that fail at random are missing from its Pf."""
    pf, failed, count = outcome.estimate.pf, run.calls.failed, run.calls.count
    if g.cheap or outcome.bounds is None or pf is None:
        return outcome
    if failed > pf * count:
        message = (
            f"the surrogate takes failed runs to mark regions; if {failed} of {count} failed at random,"
            f" Pf with them counted as failures is about {1 - (1 - pf) * (1 - failed / count):.2g}"
        )
        hint = "more calls do not help with runs that fail at random: cure the cause, or raise CTRL ENTR"
        run.tell(note("failed-runs-as-regions", message, hint=hint))
    elif not failed and (rate := unseen(count)) > pf:
        reason = (
            f"none of {count}; up to {100 * rate:.2g} % could fail at random unseen, and Pf leaves that out"
        )
        return replace(outcome, stages=(*outcome.stages, Stage("Failed runs", 0, None, None, reason)))
    return outcome


def _notes(run: Run, g: LimitState, outcome: Outcome) -> Iterator[Diagnostic]:
    record = run.record
    batch, place = record.integer("NBAT"), record.place_of("NBAT")
    if not any(stage.method == "First design" for stage in outcome.stages):
        if record.given("NBAT"):
            yield note("idle-item", "NBAT has no effect, because no kriging model was used", place)
    elif not g.cheap and g.workers > batch and not record.given("NBAT"):
        message = f"kriging asks for {batch} points at a time at first, and there are {g.workers} workers"
        yield note("idle-workers", message, place, f"NBAT {g.workers} keeps all of them busy")
