"""What MC reports under SENS YES."""

from typing import Any

from rely.methods.sampling.monte_carlo import MonteCarloResult
from rely.methods.sampling.sensitivity import correlations, failure_sensitivity
from rely.probability.joint import JointDistribution
from rely.results import Table

_HEADINGS = {
    "correlation": "Correlation with g",
    "failure_mean": "Mean at failure",
    "alpha": "alpha",
    "shift": "dβ/d(mean of u)",
    "spread": "dβ/d(std of u)",
}


def describe_influence(
    joint: JointDistribution, name: str, found: MonteCarloResult
) -> tuple[dict[str, Any], list[Table]]:
    """Details and a table. All but the correlations need some failures."""
    u, g = found.first
    coefficients = zip(joint.names, correlations(joint.to_x(u), g), strict=True)
    figures = {"correlation": {variable: value for variable, value in coefficients if value is not None}}
    if found.estimate.pf and (scores := failure_sensitivity(found.failed, found.estimate.pf)):
        means = zip(joint.names, joint.to_x(found.failed).mean(axis=0).tolist(), strict=True)
        figures["failure_mean"] = {variable: mean for variable, mean in means if abs(mean) < float("inf")}
        for key, values in scores._asdict().items():
            figures[key] = dict(zip(joint.axes, values.tolist(), strict=True))
    shown = [key for key in _HEADINGS if figures.get(key)]
    variables = [v for v in dict.fromkeys((*joint.names, *joint.axes)) if v not in joint.constants]
    rows = tuple((variable, *(figures[key].get(variable) for key in shown)) for variable in variables)
    table = Table(
        f"Sensitivities of {name}", ("Variable", *map(_HEADINGS.__getitem__, shown)), rows, detail=True
    )
    details = {**figures, "samples": len(g), "failures": len(found.failed)}
    return {"sample_sensitivities": details}, [table] if shown else []
