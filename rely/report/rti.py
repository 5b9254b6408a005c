"""The .RTI file: results for people."""

from collections.abc import Iterable, Iterator

from rely.report.tables import figures, heading, problem_tables, summary_table
from rely.report.text import diagnostic_lines, printable, table_lines
from rely.results import Results, Table


def rti_text(results: Results, verbosity: str) -> str:
    """`verbosity` is the value of OUTP NPRI."""
    paragraphs = ("\n".join(lines) for lines in _paragraphs(results, verbosity))
    return printable("\n\n".join(filter(None, paragraphs))) + "\n"


def _paragraphs(results: Results, verbosity: str) -> Iterator[Iterable[str]]:
    defines = (f"-D {name}={text}" for name, text in results.defines.items())
    yield [
        f"rely {results.version}",
        f"Deck: {results.deck}",
        f"Seed: {results.seed}" + ("" if results.has_one_seed else ", then those in the summary"),
        *defines,
        *results.titles,
    ]
    if verbosity == "NONE":
        return
    yield results.text_before
    yield from map(diagnostic_lines, results.diagnostics)
    if verbosity == "MIN":
        yield from (diagnostic_lines(d) for analysis in results.analyses for d in analysis.diagnostics)
    else:
        for number in range(len(results.problems)):
            yield from _problem(results, number)
    if results.analyses:
        yield _table(summary_table(results))
    yield results.text_after
    if verbosity == "MAX":
        yield _underlined("Deck")
        yield results.source.splitlines()


def _problem(results: Results, number: int) -> Iterator[Iterable[str]]:
    yield _underlined(f"Model {number + 1}" if len(results.problems) > 1 else "Model")
    yield from map(_table, problem_tables(results.problems[number]))
    for analysis in results.analyses:
        if analysis.problem == number:
            yield _underlined(heading(analysis))
            yield [f"{label:<14}{text}" for label, text in figures(analysis)]
            yield from map(diagnostic_lines, analysis.diagnostics)
            yield from map(_table, analysis.tables)


def _underlined(title: str) -> list[str]:
    return [title, "=" * len(title)]


def _table(table: Table) -> list[str]:
    return [table.title, *(f"  {line}" for line in table_lines(table))]
