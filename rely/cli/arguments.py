"""The command line."""

import argparse
import math
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from rely.cli import status
from rely.version import __version__

_COMMANDS = ("run", "check", "test", "report", "help")


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    """`rely DECK` is short for `rely run DECK`, and `rely help COMMAND` for `rely COMMAND --help`."""
    parser = _parser()
    if not words:
        parser.exit(status.BAD_INPUT, parser.format_help())
    if len(words) == 2 and words[0] == "help" and words[1] in _COMMANDS:
        words = [words[1], "--help"]
    if words[0] in (*_COMMANDS, "-h", "--help", "--version"):
        return parser.parse_args(words)
    arguments, surplus = parser.parse_known_args(["run", *words])
    if surplus:
        parser.error(_surplus_message(str(arguments.deck), surplus))
    return arguments


def _surplus_message(deck: str, surplus: Sequence[str]) -> str:
    from difflib import get_close_matches

    if deck in _COMMANDS:
        return f"the command comes before its options: rely {deck} ..."
    if not surplus[0].startswith("-"):
        if near := get_close_matches(deck.lower(), _COMMANDS, n=1):
            return f"there is no command {deck}; did you mean {near[0]}?"
        return f"a run takes one deck, and {surplus[0]} is a second"
    return f"unrecognized arguments: {' '.join(surplus)}"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rely",
        description="Failure probabilities from SOFiSTiK RELY decks. `rely DECK` means `rely run DECK`.",
        epilog="Exit status: 0 done, 1 an analysis or a check failed, 2 bad input or usage, 130 interrupted.",
    )
    parser.add_argument("--version", action="version", version=f"rely {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary, describe in (
        ("run", "run a deck", _run),
        ("check", "report every error in decks, without evaluating a model", _check),
        ("test", "run decks and compare with their stored results", _test),
        ("report", "write the HTML report of a finished run", _report),
        ("help", "show a record's items and defaults", _help),
    ):
        describe(commands.add_parser(name, help=summary, description=summary, allow_abbrev=False))
    return parser


def _run(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("deck", type=Path, metavar="DECK")
    add("--out", type=Path, metavar="DIR", help="folder for result files (default: the deck's)")
    add("--json", action="store_true", help="print the .PTI document and nothing else")
    add("--html", action="store_true", help="also write the HTML report")
    add("--seed", type=int, metavar="N", help="override CTRL SEED")
    add("--min-beta", type=_finite, metavar="B", help="fail if an analysis does not show β of at least B")
    add("--resume", action="store_true", help="take up an interrupted run's seed and model runs")
    add("--quiet", action="store_true", help="print only warnings and errors")
    _add_deck_options(parser)
    _add_model_options(parser)


def _check(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("decks", type=Path, nargs="+", metavar="DECK")
    add("--expand", action="store_true", help="print the records after preprocessing, loops and generation")
    add("--json", action="store_true", help="print the messages as JSON")
    _add_deck_options(parser)


def _test(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", type=Path, nargs="+", metavar="PATH", help="a deck, or a folder to search")
    add("--update", action="store_true", help="write NAME.expected.json from the present results")
    add("--junit", type=Path, metavar="FILE", help="write a JUnit XML report")
    add("--seed", type=int, metavar="N", help="use this seed, not the stored one")
    add("--min-beta", type=_finite, metavar="B", help="also fail a deck that does not show β of at least B")
    _add_deck_options(parser)
    _add_model_options(parser)


def _report(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, metavar="FILE.PTI")
    parser.add_argument("--out", type=Path, metavar="DIR", help="folder for the page (default: the file's)")


def _help(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("record", nargs="?", metavar="RECORD", help="without it, list the records")


def _add_deck_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-D",
        dest="defines",
        type=_definition,
        action="append",
        default=[],
        metavar="NAME=TEXT",
        help="as #DEFINE, winning over the deck's",
    )
    parser.add_argument(
        "--trust",
        action="store_true",
        help="let the deck start programs, read the environment and write anywhere",
    )
    parser.add_argument("--sofistik", metavar="EXE", help="run PROJ projects with SOFiSTiK's batch runner")


def _add_model_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=_count, metavar="N", help="evaluations at once (default: all cores; 1 for solvers)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="send model runs to this Dask scheduler")


def _definition(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.isidentifier()):
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=TEXT")
    return name.upper(), value


def _count(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 1024):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 1024")
    return int(text)


def _finite(text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(value := float(text)):
            return value
    raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 3.8")
