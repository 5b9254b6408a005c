"""Plots of a whole problem: its methods side by side, and its variables."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import NormalDist

from rely.report.html.canvas import AMBER, BLUE, FULL, GREY, RED, Plot, finished, label, new_figure
from rely.results import Analysis, VariableSummary

_MOST_METHODS = 40
_MOST_DENSITIES = 12
_DENSITY_COLUMNS = 4


def method_plots(analyses: Sequence[Analysis]) -> Iterator[Plot]:
    numbered = [(n, a) for n, a in enumerate(analyses, 1) if a.beta is not None or a.interval][:_MOST_METHODS]
    shown = [analysis for _, analysis in numbered]
    if not any(a.interval for a in shown) and len(shown) < 2:
        return
    figure = new_figure(FULL, 0.55 + 0.23 * len(shown))
    axes = figure.subplots()
    for row, analysis in enumerate(shown):
        colour = BLUE if analysis.status == "ok" else AMBER
        high, low = map(_beta, analysis.interval) if analysis.interval else (None, None)
        if analysis.beta is None:
            bound, marker = (low, ">") if analysis.pf is None else (high, "<")
            axes.plot(bound or 0.0, row, marker, color=colour)
            continue
        if analysis.interval:
            ends = [analysis.beta if end is None else end for end in (low, high)]
            axes.plot(ends, [row, row], "|-", color=colour, linewidth=1.4)
        axes.plot(analysis.beta, row, "o" if analysis.interval else "D", color=colour, markersize=4)
    several = len({a.lsf for a in shown}) > 1
    names = [label(f"{n}. {a.title}" + f", {a.lsf}" * several, 44) for n, a in numbered]
    axes.set_yticks(range(len(shown)), names)
    left, right = axes.get_xlim()
    margin = max(0.1 - (right - left), 0) / 2
    axes.set(
        xlim=(left - margin, right + margin), ylim=(len(shown) - 0.4, -0.6), xlabel="reliability index β"
    )
    axes.grid(axis="x")
    yield finished(
        figure,
        "The methods side by side. Bars are 95 % intervals, diamonds are approximations that state no error, "
        "and a triangle is only a bound. Amber marks a warning.",
    )


def density_plots(variables: Sequence[VariableSummary], analyses: Sequence[Analysis]) -> Iterator[Plot]:
    """The densities are those at the start, so a variable that RBDO has moved gets no design value."""
    source = min(
        (a for a in analyses if a.design_points), key=lambda a: a.design_points[0].beta, default=None
    )
    alpha: Mapping[str, float] = source.design_points[0].alpha if source else {}
    design: Mapping[str, float] = source.design_points[0].x if source else {}
    choices = (v for v in variables if v.distribution == "design variable")
    moved = any(design.get(v.name, v.mean) != v.mean for v in choices)
    if moved:
        linked = {v.name for v in variables if v.details.get("links")}
        design = {name: value for name, value in design.items() if name not in linked}
    known = [variable for variable in variables if variable.details.get("density")]
    shown = known
    if len(known) > _MOST_DENSITIES:
        shown = sorted(known, key=lambda variable: -abs(alpha.get(variable.name, 0)))[:_MOST_DENSITIES]
    if not shown:
        return
    columns = min(len(shown), _DENSITY_COLUMNS if len(shown) not in (5, 6, 9) else 3)
    rows = -(-len(shown) // columns)
    figure = new_figure(FULL if columns > 1 else FULL / 2.1, 1.35 * rows)
    for number, variable in enumerate(shown, 1):
        axes, density = figure.add_subplot(rows, columns, number), variable.details["density"]
        heights = [height or 0.0 for height in density["pdf"]]
        axes.fill_between(density["x"], heights, color=BLUE, alpha=0.15, linewidth=0)
        axes.plot(density["x"], heights, color=BLUE, linewidth=1)
        if variable.details.get("characteristic") is not None:
            axes.axvline(variable.details["characteristic"], color=GREY, linestyle="--", linewidth=1)
        if design.get(variable.name) is not None:
            axes.axvline(design[variable.name], color=RED, linewidth=1.2)
        axes.set(title=label(f"{variable.name}, {variable.distribution}"), yticks=[], ylim=(0, None))
        axes.spines.left.set_visible(False)
        axes.locator_params(axis="x", nbins=4)
    caption = "Probability densities."
    if len(shown) < len(known):
        caption = (
            f"Probability densities of the {len(shown)} {'most important' if source else 'first'} variables."
        )
    if moved:
        caption += " They are those of the starting design."
    if source:
        caption += f" Red is the design value from {source.record} of {source.lsf}."
    if any(variable.details.get("characteristic") is not None for variable in shown):
        caption += " The dashed line is the characteristic value."
    yield finished(figure, caption)


def _beta(pf: float) -> float | None:
    return -NormalDist().inv_cdf(pf) if 0 < pf < 1 else None
