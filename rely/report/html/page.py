"""Gathers tables and plots, and fills the page's template."""

from dataclasses import replace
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
from rely.report.text import cell, is_numeric, printable, table_lines, without_empty_columns
from rely.results import Analysis, Results, Table

_MOST_PLOTS = 60
"""With the two limits below, this bounds the size of the page. Messages are never cut."""
_MOST_ROWS = 120
_MOST_DECK_LINES = 5000
_LONG_TABLE = 40
_HALF_PAGE = 64
"""In characters."""


class _AnalysisPart(NamedTuple):
    number: int
    analysis: Analysis
    tables: list[Table]
    left_out: list[str]
    """The titles of long tables of details."""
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
        cell=cell,
        is_numeric=is_numeric,
        heading=heading,
        figures=figures,
        halves=_halves,
        most_rows=_MOST_ROWS,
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
            long = [t for t in analysis.tables if t.detail and len(t.rows) > _LONG_TABLE]
            tables = [without_empty_columns(t) for t in analysis.tables if t not in long]
            titles = list(dict.fromkeys(t.title for t in long))
            parts[-1].analyses.append(_AnalysisPart(number, analysis, tables, titles, plots))
    return parts, complete


def _halves(table: Table) -> list[Table]:
    """The rows that are shown. A long, narrow table stands in two columns."""
    shown = replace(table, rows=table.rows[:_MOST_ROWS])
    if len(shown.rows) <= _LONG_TABLE or max(map(len, table_lines(shown))) > _HALF_PAGE:
        return [shown]
    middle = (len(shown.rows) + 1) // 2
    rest = replace(shown, title=f"{table.title}, continued", rows=shown.rows[middle:])
    return [replace(shown, rows=shown.rows[:middle]), rest]
