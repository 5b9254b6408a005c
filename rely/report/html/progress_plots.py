"""Plots of how an analysis came to its result."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from rely.report.html.canvas import BLUE, GREY, RED, Plot, finished, new_figure, plain_number
from rely.results import Analysis

_WIDEST_BAND = 0.35
"""The first stages, with a greater CoV, would flatten the rest of the curve."""


def progress_plots(analysis: Analysis) -> Iterator[Plot]:
    iterations = analysis.details.get("iterations")
    if isinstance(iterations, list) and len(iterations) > 1 and isinstance(iterations[-1], float):
        yield _iterations(iterations)
    history = [stage for stage in analysis.details.get("history", ()) if stage.get("pf")]
    settled = [stage for stage in history if (stage.get("cov") or 0.0) < _WIDEST_BAND]
    if len(history) > 2:
        yield _convergence(settled if len(settled) > 3 else history)
    levels = analysis.details.get("levels", ())
    if len(levels) > 1:
        yield _levels(levels)


def _iterations(betas: list[float]) -> Plot:
    figure = new_figure(height=1.9)
    axes = figure.subplots()
    axes.plot(range(1, len(betas) + 1), np.array(betas, dtype=float), "o-", color=BLUE, markersize=3)
    axes.set(xlabel="iteration", ylabel="β")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(axis="y")
    return finished(figure, "Convergence of the search for the design point.")


def _convergence(history: list[dict[str, float]]) -> Plot:
    samples, pf, cov = np.array([[s["samples"], s["pf"], s["cov"]] for s in history], dtype=float).T
    spread = np.exp(1.96 * np.sqrt(np.log1p(cov**2)))
    figure = new_figure(height=2.1)
    axes = figure.subplots()
    axes.fill_between(samples, pf / spread, np.minimum(pf * spread, 1), color=BLUE, alpha=0.15, linewidth=0)
    axes.plot(samples, pf, color=BLUE, linewidth=1.2)
    axes.set(xlabel="samples", ylabel="Pf")
    if pf.max() > 30 * pf.min():
        axes.set_yscale("log")
        _logarithmic(axes.yaxis)
    else:
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, 0.97 * pf[-1]), max(high, 1.03 * pf[-1]))
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:.2e}")
    if samples[-1] > 30 * samples[0]:
        axes.set_xscale("log")
        _logarithmic(axes.xaxis)
    axes.grid(axis="y")
    return finished(figure, "Convergence of the estimate, with its 95 % band.")


def _levels(levels: list[dict[str, float]]) -> Plot:
    thresholds, probabilities = np.array(
        [[lv["threshold"], lv["probability"]] for lv in levels], dtype=float
    ).T
    figure = new_figure(height=2.1)
    axes = figure.subplots()
    axes.semilogy(thresholds, probabilities, "o-", color=BLUE, markersize=3)
    axes.axvline(0, color=RED, linewidth=1)
    axes.set(xlabel="threshold b", ylabel="P(g ≤ b)")
    _logarithmic(axes.yaxis)
    axes.grid(axis="y", color=GREY, alpha=0.25)
    return finished(figure, "The levels of the subset simulation.")


def _logarithmic(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 50 * low else (1,)))
    axis.set_major_formatter(plain_number)
    axis.set_minor_formatter(NullFormatter())
