"""Bar charts of what each variable contributes."""

from collections.abc import Iterator, Mapping

from rely.report.html.canvas import AMBER, BLUE, GREY, Plot, finished, label, new_figure
from rely.results import Analysis, ProblemSummary

_MOST_BARS = 15

Series = Mapping[str, Mapping[str, float | None]]
"""By legend entry, then by variable."""


def factor_plots(analysis: Analysis, problem: ProblemSummary) -> Iterator[Plot]:
    if analysis.design_points:
        point = analysis.design_points[0]
        which = " at the nearest design point" if len(analysis.design_points) > 1 else ""
        yield from _bars({"": point.alpha}, "α", f"Direction cosines α = u*/β{which}; loads are positive.")
        partial = point.details.get("partial_factors") or {}
        yield from _bars({"": partial}, "partial safety factor", "Partial safety factors.", origin=1.0)
        scales = {variable.name: variable.std for variable in problem.variables}
        slopes = point.details.get("sensitivities") or {}
        changes = {
            legend: {
                name: slope * std
                for name, slope in slopes[key].items()
                if slope and (std := scales.get(name))
            }
            for key, legend in (("mean", "mean"), ("std", "standard deviation"))
            if slopes.get(key)
        }
        caption = "Sensitivities of β to each mean and standard deviation, times that standard deviation."
        yield from _bars(changes, "σ · ∂β/∂θ", caption)
    if sobol := analysis.details.get("sobol"):
        shares = {"first order": sobol["first"], "total": sobol["total"]}
        yield from _bars(shares, "share of the variance", "Sobol' indices.")


def _bars(series: Series, quantity: str, caption: str, origin: float = 0.0) -> Iterator[Plot]:
    sizes: dict[str, float] = {}
    for values in series.values():
        for name, value in values.items():
            if value is not None:
                sizes[name] = max(sizes.get(name, 0.0), abs(value - origin))
    if not sizes:
        return
    names = sorted(sizes, key=lambda name: -sizes[name])[:_MOST_BARS]
    if len(names) < len(sizes):
        names = [name for rank, name in enumerate(names) if rank < 3 or sizes[name] > sizes[names[0]] / 200]
    figure = new_figure(height=0.75 + (0.1 + 0.08 * len(series)) * max(len(names), 3))
    axes = figure.subplots()
    height = 0.7 / len(series)
    for number, ((legend, values), colour) in enumerate(zip(series.items(), (BLUE, AMBER), strict=False)):
        rows = [row + height * (number - (len(series) - 1) / 2) for row in range(len(names))]
        lengths = [0.0 if (value := values.get(name)) is None else value - origin for name in names]
        axes.barh(rows, lengths, height, left=origin, color=colour, label=legend)
    axes.set_yticks(range(len(names)), map(label, names))
    axes.set(xlabel=quantity, ylim=(len(names) - 0.4, -0.6))
    axes.axvline(origin, color=GREY, linewidth=0.8)
    axes.locator_params(axis="x", nbins=6)
    axes.grid(axis="x")
    if len(series) > 1:
        figure.legend(loc="outside upper right", ncols=2)
    if len(names) < len(sizes):
        caption += f" The {len(names)} largest of {len(sizes)}."
    yield finished(figure, caption)
