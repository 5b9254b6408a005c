"""The tables that every writer derives from the results."""

from collections.abc import Sequence

from rely.report.text import without_empty_columns
from rely.results import Analysis, Cell, ProblemSummary, Results, Table


def summary_table(results: Results) -> Table:
    """RELY's columns and number format, then the calls, the model and seed if they vary, and the status."""
    analyses = results.analyses
    columns: dict[str, Sequence[Cell]] = {
        "Method": [a.title for a in analyses],
        "LSF": [a.lsf for a in analyses],
        "Pf": [
            f"< {a.interval[1]:.2E}" if a.pf is None and a.interval else _exponential(a.pf) for a in analyses
        ],
        "Beta": [_exponential(a.beta) for a in analyses],
        "C.o.V.": [_exponential(a.cov) for a in analyses],
        "Calls": [a.calls for a in analyses],
    }
    if len(results.problems) > 1:
        columns["Model"] = [a.problem + 1 for a in analyses]
    if not results.has_one_seed:
        columns["Seed"] = [a.seed for a in analyses]
    columns["Status"] = [a.status for a in analyses]
    return Table("Summary", tuple(columns), tuple(zip(*columns.values(), strict=True)))


def problem_tables(problem: ProblemSummary) -> list[Table]:
    variables = tuple(
        (
            v.name,
            v.distribution,
            v.mean,
            v.std,
            ", ".join(
                f"{k} = {p}" if isinstance(p, str) else f"{k} = {p:.6g}" for k, p in v.parameters.items()
            ),
            v.text,
        )
        for v in problem.variables
    )
    columns = ("Name", "Distribution", "Mean", "Std. dev.", "Parameters", "Text")
    functions = tuple(problem.functions.items())
    if len(functions) == 2 and functions[1][1].startswith("series system"):
        functions = functions[:1]
    return [
        without_empty_columns(Table("Variables", columns, variables)),
        *problem.tables,
        Table("Limit states", ("Name", "Definition"), functions),
    ]


def heading(analysis: Analysis) -> str:
    return f"{analysis.title} of {analysis.lsf}" if analysis.lsf else analysis.title


def figures(analysis: Analysis) -> list[tuple[str, str]]:
    """The headline figures that the analysis has, with their labels."""
    interval = "{:.5E} to {:.5E}".format(*analysis.interval) if analysis.interval else ""
    found = [
        ("Status", analysis.status),
        ("Pf", _exponential(analysis.pf)),
        ("95 % interval", interval),
        ("Beta", "" if analysis.beta is None else f"{analysis.beta:.5f}"),
        ("C.o.V.", _exponential(analysis.cov)),
        ("Model calls", str(analysis.calls)),
    ]
    return [(label, text) for label, text in found if text]


def _exponential(value: float | None) -> str:
    return "" if value is None else f"{value:.5E}"
