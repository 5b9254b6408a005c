"""From a sampler's estimate to the result of its record."""

from collections.abc import Iterable, Mapping
from typing import Any

from rely.deck.run import Run
from rely.diagnostics import error, warning
from rely.methods.estimate import Estimate
from rely.results import Analysis, DesignPoint, Table


def estimate_result(
    run: Run,
    estimate: Estimate,
    *,
    lsf: str | None = None,
    design_points: Iterable[DesignPoint] = (),
    details: Mapping[str, Any] | None = None,
    tables: Iterable[Table] = (),
) -> Analysis:
    if _has_no_value(run, estimate):
        message = f"{lsf or run.lsf} has no value at any sample, so there is no Pf"
        return run.result(lsf=lsf, diagnostics=[error("all-runs-failed", message)])
    found: dict[str, Any] = {"samples": estimate.samples, **(details or {})}
    messages = list(estimate.diagnostics)
    if estimate.pf is None:
        found["pf_upper_bound"] = estimate.interval[1]
    elif estimate.pf_if_failed_runs_are_safe is not None:
        otherwise = found["pf_if_failed_runs_are_safe"] = estimate.pf_if_failed_runs_are_safe
        reading = f"{otherwise:.4g} as safe" if otherwise else "no other sample failed"
        message = f"Pf is {estimate.pf:.4g} with failed runs counted as failures, and {reading}"
        messages.append(warning("failed-runs-counted", message))
    if estimate.effective_samples is not None:
        found["effective_samples"] = estimate.effective_samples
    if estimate.history:
        found["history"] = [{"samples": n, "pf": pf, "cov": cov} for n, pf, cov in estimate.history]
    return run.result(
        lsf=lsf,
        pf=estimate.pf,
        cov=estimate.cov,
        interval=estimate.interval,
        design_points=design_points,
        diagnostics=messages,
        details=found,
        tables=tables,
        spared=lsf is not None and lsf not in run.calls.undefined,
    )


def _has_no_value(run: Run, estimate: Estimate) -> bool:
    otherwise = estimate.pf_if_failed_runs_are_safe
    if estimate.pf != 1 or otherwise is None:
        return False
    return otherwise == 0 or run.calls.failed == run.calls.count
