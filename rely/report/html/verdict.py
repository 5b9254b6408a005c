"""What a checking engineer reads first."""

from collections import Counter
from typing import NamedTuple

from rely.results import Analysis, Results, Status, status_of

_NOMINAL_ERROR = {"SORM": 0.1, "MDP": 0.15, "MVFO": 2.0}
_FIRST_ORDER_ERROR = 0.2
"""These rank approximations among estimates that state a CoV. They are never shown."""


class Verdict(NamedTuple):
    status: Status
    sentence: str
    figures: list[Analysis]
    """The best-supported result for each limit state."""


def verdict(results: Results) -> Verdict:
    status = status_of(results.all_diagnostics)
    counts = Counter(analysis.status for analysis in results.analyses)
    total = len(results.analyses)
    codes = {diagnostic.code for diagnostic in results.diagnostics}
    if "interrupted" in codes:
        sentence = "The run was interrupted, and these results are incomplete."
    elif counts["failed"]:
        status, sentence = "failed", f"{counts['failed']} of {total} analyses failed."
    elif "min-beta" in codes:
        sentence = "The required β is not shown."
    elif status == "failed":
        sentence = "The run ended with an error."
    elif counts["warning"]:
        status, sentence = "warning", f"{counts['warning']} of {total} results carry a warning."
    elif status == "warning":
        sentence = "The deck carries a warning."
    else:
        sentence = "The run finished without a warning."
    return Verdict(status, sentence, _best_supported(results))


def _best_supported(results: Results) -> list[Analysis]:
    best: dict[tuple[int, str | None], Analysis] = {}
    for analysis in results.analyses:
        if analysis.record == "RBDO":  # what came before is about another design
            best = {key: kept for key, kept in best.items() if key[0] != analysis.problem}
        if analysis.pf is not None or analysis.interval:
            key = analysis.problem, analysis.lsf
            best[key] = min(analysis, best.get(key, analysis), key=_rank)
    return list(best.values())


def _rank(analysis: Analysis) -> tuple[bool, bool, bool, float, bool, float]:
    """Among equals, such as bounds, crude sampling assumes least; then the narrower interval counts."""
    refuted = any(diagnostic.code == "contradiction" for diagnostic in analysis.diagnostics)
    scatter = (
        _NOMINAL_ERROR.get(analysis.record, _FIRST_ORDER_ERROR) if analysis.cov is None else analysis.cov
    )
    low, high = analysis.interval or (0.0, 0.0)
    return refuted, analysis.pf is None, analysis.status != "ok", scatter, analysis.record != "MC", high - low
