"""`rely test`."""

from argparse import Namespace
from collections import Counter
from pathlib import Path

from rich.text import Text

from rely.cli import status
from rely.cli.options import options_from
from rely.diagnostics import InputError, Place, error, note
from rely.regression.case import Case, run_case
from rely.regression.discovery import find_decks
from rely.regression.junit import explanation, junit_text
from rely.report.files import replace_file
from rely.report.terminal import make_console, print_diagnostics
from rely.report.text import printable

_COLOURS = {"failed": "red", "error": "red", "written": "yellow"}
_MOST_LINES = 30


def main(arguments: Namespace) -> int:
    decks, unstored = find_decks(arguments.paths)
    if arguments.junit:
        _check_report_path(arguments.junit)
    if arguments.update:
        decks = sorted([*decks, *unstored])
    else:
        message = "this deck has no expectation and is not run"
        print_diagnostics(note("no-expectation", message, Place(str(deck))) for deck in unstored)
    cases = []
    for deck in decks:
        cases.append(
            run_case(deck, options_from(arguments), update=arguments.update, min_beta=arguments.min_beta)
        )
        _show(cases[-1])
    if not cases:
        wanted = "RELY deck" if arguments.update else "deck with a NAME.expected.json beside it"
        hint = None if arguments.update else "rely test --update writes the expectations"
        nothing = error("no-deck", f"found no {wanted} in {', '.join(map(str, arguments.paths))}", hint=hint)
        print_diagnostics([nothing])
        cases.append(Case(arguments.paths[0], "failed", diagnostics=(nothing,)))
    counts = Counter(case.verdict for case in cases)
    if decks:
        make_console().print(", ".join(f"{count} {verdict}" for verdict, count in counts.items()))
    if arguments.junit:
        arguments.junit.parent.mkdir(parents=True, exist_ok=True)
        replace_file(arguments.junit, junit_text(cases))
    return status.BAD_INPUT if counts["error"] else status.FAILED if counts["failed"] else status.DONE


def _check_report_path(path: Path) -> None:
    """`--junit beam.dat`, with the report's name forgotten, must not cost a deck."""
    if path.is_dir() or path.suffix.lower() in (".dat", ".cdb", ".rdb", ".json"):
        raise InputError(error("protected-file", f"--junit takes the name of an XML file, not {path}"))
    if path.is_file() and path.stat().st_size:
        with path.open("rb") as file:
            if b"<testsuite" not in file.read(1000):
                message = f"--junit would overwrite {path}, which is no test report"
                raise InputError(error("protected-file", message))


def _show(case: Case) -> None:
    lines = explanation(case)
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"... and {len(lines) - _MOST_LINES} more lines"]
    verdict = (f"{case.verdict:<10}", _COLOURS.get(case.verdict, "green"))
    details = "".join(f"\n    {line}" for line in lines)
    make_console().print(Text.assemble(verdict, printable(str(case.deck)), details))
