"""What a regression run keeps of a deck's results."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Any, NamedTuple

from rely.results import Analysis, ProblemSummary, Results, VariableSummary

_SERIES_SAMPLES = 1e5
"""A series states no intervals, but its quantiles come from a sample of it of at least this size."""


@dataclass(frozen=True)
class Tolerance:
    """Stored with each expectation, where a user may edit it."""

    deterministic: float = 1e-3
    """On β, and relative on other figures."""
    fitted: float = 0.05
    """In its place for results that rest on a fit to random points."""
    standard_errors: float = 4.5
    """Between two estimates, which chance alone exceeds about once in 100,000 times."""
    model: float = 1e-5
    """Relative, on the inputs and on the limit states at fixed points."""


class Figure(NamedTuple):
    value: float
    scale: float
    """What a relative tolerance refers to."""
    error: float = 0.0
    """The standard error, if it is an estimate."""


@dataclass(frozen=True)
class ExpectedModel:
    variables: Mapping[str, Mapping[str, float | None]]
    """The mean, the standard deviation and, if it has one of its own, the characteristic value of each."""
    inputs: Mapping[str, Sequence[float | None]]
    """The probe points, by input."""
    own_axis: Sequence[str]
    values: Mapping[str, Sequence[float | None]]
    """Each limit state at the probe points."""


@dataclass(frozen=True)
class ExpectedAnalysis:
    record: str
    lsf: str | None
    status: str
    seed: int | None
    pf: float | None
    beta: float | None
    interval: tuple[float, float] | None
    calls: int
    fitted: bool
    warnings: Sequence[str]
    figures: Mapping[str, Figure]


@dataclass(frozen=True)
class Expectation:
    seed: int
    analyses: Sequence[ExpectedAnalysis]
    models: Sequence[ExpectedModel]
    printed: Sequence[str]
    """What a deck with no analysis prints."""
    defines: Mapping[str, str] = field(default_factory=dict)
    tolerance: Tolerance = Tolerance()

    @property
    def has_one_seed(self) -> bool:
        return all(analysis.seed in (None, self.seed) for analysis in self.analyses)


def expectation_of(results: Results, defines: Mapping[str, str], tolerance: Tolerance) -> Expectation:
    return Expectation(
        seed=results.seed,
        analyses=[_analysis(analysis) for analysis in results.analyses],
        models=[_model(problem) for problem in results.problems],
        printed=[] if results.analyses else [*results.text_before, *results.text_after],
        defines=defines,
        tolerance=tolerance,
    )


def _model(problem: ProblemSummary) -> ExpectedModel:
    return ExpectedModel({v.name: _variable(v) for v in problem.variables}, **problem.details)


def _variable(variable: VariableSummary) -> dict[str, float | None]:
    characteristic = variable.details.get("characteristic", variable.mean)
    own = {} if characteristic == variable.mean else {"characteristic": characteristic}
    return {"mean": variable.mean, "std": variable.std, **own}


def _analysis(analysis: Analysis) -> ExpectedAnalysis:
    return ExpectedAnalysis(
        record=analysis.record,
        lsf=analysis.lsf,
        status=analysis.status,
        seed=analysis.seed,
        pf=analysis.pf,
        beta=analysis.beta,
        interval=analysis.interval,
        calls=analysis.calls,
        fitted=_is_fitted(analysis.details),
        warnings=sorted({d.code for d in analysis.diagnostics if d.severity == "warning"}),
        figures={name: figure for name, figure in sorted(_figures(analysis)) if figure.value is not None},
    )


def _is_fitted(details: Mapping[str, Any]) -> bool:
    """Whether the result moves with the random numbers, yet states no interval.

    In correlated variables, the moments of a Taylor series come from sampling it.
    """
    surrogate = details.keys() & {"surface", "chaos", "r2"}
    return bool(surrogate) or details.get("optimiser") in ("ZMMM", "DE") or details.get("method") == "PERT"


def _figures(analysis: Analysis) -> Iterator[tuple[str, Figure]]:
    """The results beside pf and β."""
    details = analysis.details
    if analysis.interval is None and len(analysis.design_points) > 1:
        for number, beta in enumerate(sorted(point.beta for point in analysis.design_points), 1):
            yield f"β of design point {number}", Figure(beta, 1.0)
    if sobol := details.get("sobol"):
        for order in ("first", "total"):
            intervals = sobol.get(f"{order}_interval", {})
            for name, index in sobol[order].items():
                yield f"{order} Sobol' index of {name}", Figure(index, 1.0, _error(intervals.get(name)))
    elif "mean" in details:
        scale = details.get("std") or abs(details["mean"] or 0.0)
        for key in details.keys() & {"mean", "std"}:
            yield key, Figure(details[key], scale, _error(details.get(f"{key}_interval")))
        for level, value in details.get("quantiles", {}).items():
            stated = _error(details.get("quantile_intervals", {}).get(level))
            yield f"quantile {level}", Figure(value, scale, stated or scale * _quantile_scatter(float(level)))
    if analysis.record == "RBDO" and "cost" in details:
        yield "cost", Figure(details["cost"], abs(details["cost"]))
        for name, value in details["design"].items():
            # The cost is flat at an inner optimum, so the design is less well determined than the cost.
            yield f"design value {name}", Figure(value, 10 * abs(value))
    if "r2" in details:
        yield "R²", Figure(details["r2"], 1.0)


def _quantile_scatter(level: float) -> float:
    """The standard error of a normal sample's quantile, in standard deviations."""
    normal, tail = NormalDist(), max(min(level, 1 - level), 1 / _SERIES_SAMPLES)
    return math.sqrt(tail * (1 - tail) / _SERIES_SAMPLES) / normal.pdf(normal.inv_cdf(tail))


def _error(interval: Any) -> float:
    return (interval[1] - interval[0]) / 3.92 if interval and None not in interval else 0.0
