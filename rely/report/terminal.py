"""The summary and the messages on the terminal. Deck text is never read as markup."""

from collections.abc import Iterable

from rich.console import Console
from rich.text import Text

from rely.diagnostics import Diagnostic
from rely.report.tables import heading, summary_table
from rely.report.text import diagnostic_lines, printable, table_lines, without_empty_columns
from rely.results import Results, Table

_COLOURS = {"error": "red", "failed": "red", "warning": "yellow", "note": "cyan", "ok": "green"}
_MOST_ROWS = 30
_MOST_MESSAGES = 200


def make_console(*, stderr: bool = False) -> Console:
    """Lines are never wrapped or cut, so that no digit is lost in a narrow window or a pipe."""
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)


def print_diagnostics(diagnostics: Iterable[Diagnostic]) -> None:
    console = make_console(stderr=True)
    ordered = list(diagnostics)
    if len(ordered) > _MOST_MESSAGES:
        ordered.sort(key=lambda diagnostic: ("error", "warning", "note").index(diagnostic.severity))
    for diagnostic in ordered[:_MOST_MESSAGES]:
        text = Text("\n".join(diagnostic_lines(diagnostic)))
        start = len(f"{diagnostic.place}: ") if diagnostic.place else 0
        text.stylize(f"bold {_COLOURS[diagnostic.severity]}", start, start + len(diagnostic.severity))
        console.print(text)
    if len(ordered) > _MOST_MESSAGES:
        console.print(f"... and {len(ordered) - _MOST_MESSAGES} more messages")


def print_results(results: Results) -> None:
    parts = [
        Text(printable("\n".join(results.titles)), "bold"),
        Text(printable("\n".join(results.text_before))),
    ]
    for analysis in results.analyses:
        parts += (
            table_text(without_empty_columns(t), f"{heading(analysis)}: {t.title}", _MOST_ROWS)
            for t in analysis.tables
            if not t.detail
        )
    if results.analyses:
        title = f"Summary (seed {results.seed})" if results.has_one_seed else "Summary"
        parts.append(table_text(summary_table(results), title))
        for status in ("ok", "warning", "failed"):
            parts[-1].highlight_regex(rf"(?m)\b{status}$", _COLOURS[status])
    parts.append(Text(printable("\n".join(results.text_after))))
    make_console().print(Text("\n\n").join(part for part in parts if part))


def table_text(table: Table, title: str, most_rows: int | None = None) -> Text:
    header, rule, *rows = (f"\n  {line}" for line in table_lines(table))
    if most_rows and len(rows) > most_rows:
        rows[most_rows:] = [f"\n  ... {len(rows) - most_rows} more rows are in the .RTI file"]
    return Text.assemble((printable(title), "bold"), header, (rule, "dim"), *rows)
