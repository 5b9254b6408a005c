"""What the handlers of the sampling records share."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from rely.cadinp.record import Record
from rely.deck.plots import cloud_data, histogram_data
from rely.deck.run import Run
from rely.deck.sampling.estimates import estimate_result
from rely.diagnostics import warning
from rely.methods.estimate import Estimate
from rely.methods.limit_state import LimitState
from rely.results import Analysis, Table

MOST_KEPT_VALUES = 2 * 10**8
"""Of samples that must be in memory together."""
_PLOTTED_FUNCTIONS = 12


def target_of(record: Record) -> float | None:
    return record.number("COV") if "COV" in record else None


def most_samples(record: Record, g: LimitState, ample: float) -> int:
    """NSPL. Its default does not hold a formula back from a target: it gets `ample` values of u."""
    samples = record.integer("NSPL")
    if "COV" in record and not record.given("NSPL") and g.cheap:
        return max(int(ample / max(g.dimension, 10)), samples)
    return samples


def check_memory(record: Record, width: int, reason: str) -> None:
    """Refuse an NSPL whose samples, of `width` numbers each, cannot be held."""
    most = MOST_KEPT_VALUES // width
    if record.integer("NSPL") > most:
        message = f"NSPL can be at most {most:,} here, because {reason}"
        raise record.error("NSPL", "too-many-samples", message)


def sampler_result(
    run: Run,
    estimate: Estimate,
    *,
    lsf: str | None = None,
    number: int = 0,
    details: Mapping[str, Any] | None = None,
    tables: Iterable[Table] = (),
) -> Analysis:
    """With the data for plots, and a warning if COV was missed. `number` counts the record's results."""
    found, target = dict(details or {}), target_of(run.record)
    if target and lsf in (None, run.lsf):
        found["target_cov"] = target
        if estimate.cov is not None and estimate.cov > target:
            message = f"after {estimate.samples:,} samples the CoV is {estimate.cov:.3g}, not yet {target:g}"
            hint = f"it takes about {(estimate.cov / target) ** 2:.2g} times as many; raise NSPL"
            missed = warning("target-missed", message, run.record.place_of("COV"), hint)
            estimate = replace(estimate, diagnostics=(*estimate.diagnostics, missed))
    if number < _PLOTTED_FUNCTIONS or lsf == run.lsf:
        found |= cloud_data(run, estimate.cloud)
        if estimate.values is not None:
            found |= histogram_data(estimate.values)
    return estimate_result(run, estimate, lsf=lsf, details=found, tables=tables)
