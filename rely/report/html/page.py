"""Gathers tables and plots, and fills the page's template."""

from pathlib import PureWindowsPath
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from rely.report.html.canvas import Plot, drawing
from rely.report.html.factor_plots import factor_plots
from rely.report.html.overview_plots import density_plots, method_plots
from rely.report.html.progress_plots import progress_plots
from rely.report.html.sample_plots import sample_plots
from rely.report.html.verdict import verdict
from rely.report.tables import figures, heading, problem_tables
from rely.report.text import cell, is_numeric, printable
from rely.results import Analysis, Results, Table

_MOST_PLOTS = 60
"""With the two limits below, this bounds the size of the page. Messages are never cut."""
_MOST_ROWS = 120
_MOST_DECK_LINES = 5000


class _AnalysisPart(NamedTuple):
    number: int
    analysis: Analysis
    plots: list[Plot]


class _ProblemPart(NamedTuple):
    tables: list[Table]
    densities: list[Plot]
    analyses: list[_AnalysisPart]


def html_text(results: Results) -> str:
    environment = Environment(
        loader=PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        cell=cell, is_numeric=is_numeric, heading=heading, figures=figures, most_rows=_MOST_ROWS
    )
    with drawing():
        comparison = list(method_plots(results.analyses))
        problems, complete = _problem_parts(results)
    lines = results.source.replace("\r\n", "\n").replace("\r", "\n").rstrip("\n").split("\n")
    page = environment.get_template("page.html").render(
        results=results,
        name=PureWindowsPath(results.deck).name,
        verdict=verdict(results),
        comparison=comparison,
        problems=problems,
        all_plotted=complete,
        deck_lines=[line.expandtabs() for line in lines[:_MOST_DECK_LINES]],
        deck_length=len(lines),
    )
    return printable(page)


def _problem_parts(results: Results) -> tuple[list[_ProblemPart], bool]:
    """Also whether there was room for all plots."""
    parts, room, complete = [], _MOST_PLOTS, True
    for index, problem in enumerate(results.problems):
        numbered = [
            (n, analysis) for n, analysis in enumerate(results.analyses, 1) if analysis.problem == index
        ]
        densities = list(density_plots(problem.variables, [a for _, a in numbered])) if room > 0 else []
        room -= len(densities)
        parts.append(_ProblemPart(problem_tables(problem), densities, []))
        for number, analysis in numbered:
            complete = room > 0
            makers = (factor_plots(analysis, problem), progress_plots(analysis), sample_plots(analysis))
            plots = [plot for maker in makers for plot in maker] if complete else []
            room -= len(plots)
            parts[-1].analyses.append(_AnalysisPart(number, analysis, plots))
    return parts, complete
