"""The entry point: dispatches to a subcommand and turns every failure into a message."""

import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module

from rely.cli import status
from rely.cli.arguments import parse_arguments
from rely.cli.process import starting_up
from rely.cli.streams import spell_out_symbols
from rely.diagnostics import Diagnostic, InputError, explain


def main(words: Sequence[str] | None = None) -> int:
    spell_out_symbols()
    arguments = parse_arguments(sys.argv[1:] if words is None else words)
    try:
        with starting_up() if words is None else nullcontext():
            command = import_module(f"rely.cli.{arguments.command}")
        return int(command.main(arguments))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return status.FAILED
    except Exception as failure:
        _refuse(explain(failure), getattr(arguments, "json", False))
        return status.BAD_INPUT if isinstance(failure, InputError | OSError) else status.FAILED
    except KeyboardInterrupt:
        return status.INTERRUPTED


def _refuse(diagnostics: Sequence[Diagnostic], as_json: bool) -> None:
    from rely.report.pti import refusal_text
    from rely.report.terminal import print_diagnostics

    print_diagnostics(diagnostics)
    if as_json:
        sys.stdout.write(refusal_text(diagnostics))
