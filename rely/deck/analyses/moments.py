"""MOMS."""

from collections.abc import Iterator
from typing import Any

from rely.deck.idle_items import note_idle
from rely.deck.options import Context
from rely.deck.plan import Step
from rely.deck.plots import histogram_data
from rely.deck.run import Run
from rely.deck.surfaces import variability
from rely.diagnostics import note
from rely.methods.variability.moments import Moments, moments_by_sampling, moments_from_chaos
from rely.methods.variability.perturbation import moments_by_perturbation, perturbation_calls
from rely.results import Analysis, Cell, Table

_LEVELS = (0.01, 0.05, 0.5, 0.95, 0.99)
_IDLE = {"PERT": ("NSPL", "DEG"), "MC": ("GSTP", "DEG"), "PCE": ("GSTP",)}


def check(step: Step, context: Context) -> None:
    method = step.record.text("METH")
    variability.check_method(step.record, step.problem.joint.dimension)
    note_idle(step.record, dict.fromkeys(_IDLE[method], f"with METH {method}"), context)


def run(run: Run) -> Iterator[Analysis]:
    record, joint, method = run.record, run.problem.joint, run.record.text("METH")
    levels = sorted({*_LEVELS, *([record.number("QUAN")] if "QUAN" in record else [])})
    samples = variability.sample_count(record, run.problem, run.lsf, formula=2**16, solver=2**10)
    details: dict[str, Any] = {"method": method} | ({} if method == "PERT" else {"samples": samples})
    run.tell(*variability.unbounded_scatter(run.problem))
    if method == "PERT":
        run.expect(perturbation_calls(joint.dimension))
        coordinates = variability.series_coordinates(joint)
        step = record.number("GSTP") if "GSTP" in record else variability.series_step(run.problem, run.lsf)
        found = moments_by_perturbation(run.limit_state(), coordinates, levels, step=step, rng=run.rng())
    elif method == "PCE":
        expansion, details["chaos"] = variability.chaos_of(run, samples)
        found = moments_from_chaos(expansion, levels)
    else:
        run.expect(samples)
        found = moments_by_sampling(run.limit_state(), levels, samples=samples, rng=run.rng())
    if absent := ", ".join(f"{level:g}" for level in levels if level not in found.quantiles):
        run.tell(
            note("few-samples", f"the samples are too few for the quantiles {absent}", hint="raise NSPL")
        )
    details |= _details(found) | histogram_data(found.values)
    yield run.result(diagnostics=found.diagnostics, details=details, tables=[_table(found, method)])


def _details(found: Moments) -> dict[str, Any]:
    intervals = {
        "mean_interval": list(found.mean_interval or ()),
        "std_interval": list(found.std_interval or ()),
        "quantile_intervals": {f"{level:g}": list(ends) for level, ends in found.quantile_intervals.items()},
    }
    quantiles = {f"{level:g}": value for level, value in found.quantiles.items()}
    known = {key: value for key, value in intervals.items() if value}
    return {"mean": found.mean, "std": found.std, "quantiles": quantiles, **known}


def _table(found: Moments, method: str) -> Table:
    figures = [
        ("Mean", found.mean, found.mean_interval),
        ("Standard deviation", found.std, found.std_interval),
    ]
    for level, value in found.quantiles.items():
        figures.append((f"{100 * level:g} % quantile", value, found.quantile_intervals.get(level)))
    width = 4 if found.mean_interval else 2
    blank = (None,) * (width - 2)
    rows: list[tuple[Cell, ...]] = [(name, value, *(ends or blank)) for name, value, ends in figures]
    return Table(f"Distribution by {method}", ("Figure", "Value", "95 % from", "to")[:width], tuple(rows))
