import contextlib
import io
import json
import os
from pathlib import Path
from typing import NamedTuple

import pytest

from rely.cli.main import main
from tests.support import ROOT, SHARED

os.environ["RELY_TRACEBACK"] = "1"  # a fault of ours must fail a test, not pass as a message
# Programs that the tests start import this checkout, installed or not.
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))


class Outcome(NamedTuple):
    """What a user sees of one command."""

    status: int
    stdout: str
    stderr: str

    @property
    def document(self):
        return json.loads(self.stdout)

    @property
    def analyses(self):
        return self.document["analyses"]

    @property
    def codes(self):
        """The codes of all diagnostics, the deck's and the analyses'."""
        parts = [self.document, *self.analyses]
        return [diagnostic["code"] for part in parts for diagnostic in part["diagnostics"]]


@pytest.fixture
def rely():
    """Runs the command in this process."""

    def command(*words):
        stdout, stderr = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(stdout), contextlib.redirect_stderr(stderr):
            try:
                status = main([str(word) for word in words])
            except SystemExit as stop:
                status = stop.code
        return Outcome(status, stdout.getvalue(), stderr.getvalue())

    return command


@pytest.fixture
def run(rely, tmp_path):
    """Runs a deck with --json and its files in tmp_path: a path, or text, with or without its PROG line."""

    def run_deck(deck, *flags, seed=1):
        if not isinstance(deck, Path):
            text = deck if "PROG " in deck.upper() else f"PROG RELY\n{deck}\nEND\n"
            deck = tmp_path / "deck.dat"
            deck.write_text(text, encoding="utf-8")
        return rely(deck, "--json", "--out", tmp_path, *(() if seed is None else ("--seed", seed)), *flags)

    return run_deck


@pytest.fixture
def manual_decks():
    """The RELY manual's own decks, which are not ours to ship."""
    if not (SHARED / "manual-decks").is_dir():
        pytest.skip("the RELY manual's decks are not beside this checkout")
    return SHARED / "manual-decks"
