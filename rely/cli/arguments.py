"""The command line."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from rely.version import __version__

_COMMANDS = ("run",)


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    """`rely DECK` is short for `rely run DECK`."""
    if words and words[0] not in (*_COMMANDS, "-h", "--help", "--version"):
        words = ["run", *words]
    return _parser().parse_args(words)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rely",
        description="Failure probabilities from SOFiSTiK RELY decks. `rely DECK` means `rely run DECK`.",
        epilog="Exit status: 0 done, 1 an analysis or a check failed, 2 bad input or usage, 130 interrupted.",
    )
    parser.add_argument("--version", action="version", version=f"rely {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    run = commands.add_parser("run", help="run a deck", allow_abbrev=False)
    run.add_argument("deck", type=Path, metavar="DECK")
    run.add_argument("--out", type=Path, metavar="DIR", help="folder for result files (default: the deck's)")
    run.add_argument("--json", action="store_true", help="print the .PTI document and nothing else")
    run.add_argument("--seed", type=int, metavar="N", help="override CTRL SEED")
    run.add_argument("--resume", action="store_true", help="take up an interrupted run's seed and model runs")
    run.add_argument("--quiet", action="store_true", help="print only warnings and errors")
    _add_deck_options(run)
    _add_model_options(run)
    return parser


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
    parser.add_argument("--trust", action="store_true", help="let the deck start programs and write anywhere")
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
