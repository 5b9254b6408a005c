"""`rely check`."""

import json
import warnings
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from rely.cadinp.expansion import block_lines
from rely.cadinp.record import Block
from rely.cadinp.syntax import Module
from rely.cli import status
from rely.cli.options import options_from
from rely.deck.options import Options
from rely.deck.planning.planner import plan_deck
from rely.diagnostics import Diagnostic, Place, explain
from rely.report.pti import plain
from rely.report.terminal import print_diagnostics
from rely.report.text import printable


def main(arguments: Namespace) -> int:
    options, decks = options_from(arguments), []
    for path in arguments.decks:
        expansion = _Expansion() if arguments.expand else None
        diagnostics = _in_file_order(_check(path, options, expansion), path)
        print_diagnostics(diagnostics)
        lines = expansion.lines if expansion else []
        counts = Counter(diagnostic.severity for diagnostic in diagnostics)
        verdict = "failed" if counts["error"] else "warning" if counts["warning"] else "ok"
        messages = plain(diagnostics) if arguments.json else []
        entry = {"deck": str(path), "status": verdict, "diagnostics": messages}
        decks.append(entry | ({"expanded": lines} if expansion else {}))
        if not arguments.json:
            tally = [f"{counts[k]} {k}{'s' * (counts[k] > 1)}" for k in ("error", "warning") if counts[k]]
            last = f"{'$ ' * arguments.expand}{path}: {', '.join(tally) or 'ok'}"
            print("\n".join(map(printable, (*lines, last))))
    if arguments.json:
        everything = [diagnostic for deck in decks for diagnostic in deck["diagnostics"]]
        print(json.dumps({"format": 1, "decks": decks, "diagnostics": everything}, indent=1))
    return status.BAD_INPUT if any(deck["status"] == "failed" for deck in decks) else status.DONE


class _Expansion:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self._module: Module | None = None

    def __call__(self, module: Module, block: Block | None) -> None:
        if block is None:
            self._module = module
            self.lines.append(f"$ PROG {module.name} has no records that rely reads")
            return
        if self._module:
            self.lines[-1], self._module = f"PROG {module.name}", None
        self.lines += block_lines(block)


def _check(path: Path, options: Options, expansion: _Expansion | None) -> Sequence[Diagnostic]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(plan_deck(path, options, listener=expansion, checking=True).context.findings)
    except Exception as failure:
        return [diagnostic.at(Place(str(path))) for diagnostic in explain(failure)]


def _in_file_order(diagnostics: Sequence[Diagnostic], deck: Path) -> list[Diagnostic]:
    """An included line counts where it is included; what concerns the whole deck comes last."""

    def position(diagnostic: Diagnostic) -> tuple[float, int]:
        place = diagnostic.place or Place("")
        origins = (place, *(origin for how, origin in place.via if how.endswith("from")))
        lines = [origin.line for origin in origins if origin.line and origin.file == str(deck)]
        return (lines[-1] if lines else float("inf")), place.line

    return sorted(diagnostics, key=position)
