"""`--min-beta`: the reliability that a run must show."""

from collections.abc import Iterator
from dataclasses import replace

from rely.diagnostics import Diagnostic, Place, error
from rely.methods.estimate import reliability_index
from rely.report.tables import heading
from rely.results import Analysis, Results


def require_beta(results: Results, least: float | None) -> Results:
    """The results with an error for each analysis that does not show β ≥ `least`."""
    if least is None:
        return results
    found = (message.at(Place(results.deck)) for message in _shortfalls(results, least))
    return replace(results, diagnostics=(*results.diagnostics, *found))


def _shortfalls(results: Results, least: float) -> Iterator[Diagnostic]:
    judged = [a for a in results.analyses if (a.pf, a.beta, a.interval) != (None, None, None)]
    if not judged:
        yield error("min-beta", f"no analysis gives a β to compare with --min-beta {least:g}")
    for analysis in judged:
        if shortfall := _shortfall(analysis, least):
            yield error("min-beta", f"{heading(analysis)} {shortfall} the required β = {least:g}")


def _shortfall(analysis: Analysis, least: float) -> str | None:
    if analysis.beta is not None:
        return f"gives β = {analysis.beta:.5f}, below" if analysis.beta < least else None
    if analysis.pf is not None or analysis.interval is None:
        return f"gives Pf = {analysis.pf:g}, which does not show"
    bound = reliability_index(analysis.interval[1])
    if bound is not None and bound >= least:
        return None
    return f"shows only Pf < {analysis.interval[1]:.3g}, which does not reach"
