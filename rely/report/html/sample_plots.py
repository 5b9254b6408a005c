"""Plots of the sampled points."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from rely.report.html.canvas import BLUE, FULL, GREY, INK, RED, Plot, finished, label, new_figure
from rely.results import Analysis

_MOST_LINES = 80


def sample_plots(analysis: Analysis) -> Iterator[Plot]:
    cloud, section = analysis.details.get("cloud"), analysis.details.get("section")
    if histogram := analysis.details.get("histogram"):
        yield _histogram(histogram)
    if section or (cloud and len(cloud["u"]) > 1):
        yield _scatter(analysis, cloud, section)
    if cloud and len(cloud["x"]) > _on_surface(cloud):
        yield _parallel_axes(cloud)


def _histogram(histogram: Mapping[str, Any]) -> Plot:
    edges, counts = np.array(histogram["edges"]), np.array(histogram["counts"])
    figure = new_figure(height=2.1)
    axes = figure.subplots()
    for side, colour in ((edges[1:] > 0, BLUE), (edges[1:] <= 0, RED)):
        axes.stairs(counts * side, edges, fill=True, color=colour, alpha=0.8)
    if edges[0] - (edges[-1] - edges[0]) < 0 < edges[-1] + (edges[-1] - edges[0]):
        axes.axvline(0, color=RED, linewidth=1)
    axes.set(xlabel="g", ylabel="samples")
    axes.locator_params(axis="x", nbins=6)
    return finished(figure, f"Histogram of g in {histogram['samples']:,} samples; g ≤ 0 is failure.")


def _scatter(analysis: Analysis, cloud: Mapping[str, Any] | None, section: Mapping[str, Any] | None) -> Plot:
    across, up = section["axes"] if section else list(cloud["u"] if cloud else ())[:2]
    figure = new_figure(height=2.8)
    axes = figure.subplots()
    caption = "Standard normal space"
    if section and _shade(axes, section):
        caption += ", with the failure domain shaded"
    if cloud:
        safe = _safe(cloud)
        for side, colour, meaning in (
            (safe, GREY, "safe"),
            (~safe, RED, "g = 0" if _on_surface(cloud) else "failed"),
        ):
            u, v = (np.array(cloud["u"][name], dtype=float)[side] for name in (across, up))
            axes.plot(
                u, v, ".", color=colour, markersize=3, markeredgewidth=0, label=meaning if side.any() else ""
            )
    if points := [(p.u[across], p.u[up]) for p in analysis.design_points if across in p.u and up in p.u]:
        axes.plot(*zip(*points, strict=True), "*", color=INK, markersize=9, label="design point")
    axes.plot(0, 0, "+", color=INK)
    axes.set(xlabel=label(f"u of {across}"), ylabel=label(f"u of {up}"), aspect="equal")
    legend = figure.legend(loc="outside upper center", ncols=3, columnspacing=1, handletextpad=0.1)
    for marker in legend.get_lines():
        marker.set_markersize(9)
    others = len(cloud["u"]) > 2 if cloud else len(analysis.design_points[0].u) > 2
    if others and section:
        caption += f". The other variables stand at {'the design point' if points else 'their medians'}"
    return finished(figure, caption + ("; the samples are projected." if others and cloud else "."))


def _shade(axes: Axes, section: Mapping[str, Any]) -> bool:
    """Draws the failure domain and its boundary, if the plane cuts it."""
    reach, g = section["reach"], np.ma.masked_invalid(np.array(section["g"], dtype=float))
    ticks = np.linspace(-reach, reach, len(g))
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach))
    if not g.count() or not g.min() <= 0 < g.max():
        return False
    scaled = g / np.abs(g).max()
    axes.contourf(ticks, ticks, scaled, [-2, 0], colors=RED, alpha=0.09)
    axes.contour(ticks, ticks, scaled, [0], colors=RED, linewidths=1)
    return True


def _parallel_axes(cloud: Mapping[str, Any]) -> Plot:
    columns = {**cloud["x"], **({} if _on_surface(cloud) else {"g": cloud["g"]})}
    values = np.ma.masked_invalid(np.array(list(columns.values()), dtype=float)).T
    low, high = values.min(axis=0).filled(0.0), values.max(axis=0).filled(0.0)
    heights = ((values - low) / np.where(high > low, high - low, 1)).filled(np.nan)
    places = np.arange(len(columns))
    figure = new_figure(FULL if len(columns) > 4 else FULL / 2.06, 2.3)
    axes = figure.subplots()
    safe = _safe(cloud)
    for side, colour in ((safe, GREY), (~safe, RED)):
        rows = heights[side][:: max(side.sum() // _MOST_LINES, 1)]
        lines = [np.column_stack([places, row]) for row in rows]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.5, alpha=0.45))
    axes.vlines(places, 0, 1, color=INK, linewidth=0.8)
    for place, name in enumerate(columns):
        axes.text(place, -0.03, f"{low[place]:.3g}\n{label(name, 12)}", ha="center", va="top", fontsize=7.5)
        axes.text(place, 1.02, f"{high[place]:.3g}", ha="center", va="bottom", fontsize=7.5)
    axes.set(xlim=(-0.3, len(columns) - 0.7), ylim=(0, 1))
    axes.set_axis_off()
    meaning = "a point on the limit state" if _on_surface(cloud) else "a sample; red ones fail"
    return finished(figure, f"Parallel axes, the most important variables first. Each line is {meaning}.")


def _on_surface(cloud: Mapping[str, Any]) -> bool:
    """Lines and rays give the points at which they cross the limit state."""
    return all(value == 0 for value in cloud["g"])


def _safe(cloud: Mapping[str, Any]) -> np.ndarray:
    return np.array(cloud["g"], dtype=float) > 0
