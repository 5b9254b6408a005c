"""Which decks a regression run takes."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from rely.diagnostics import InputError, Place, error
from rely.regression.expectation_file import SUFFIX, expectation_path

_ANALYSIS_BLOCK = re.compile(rb"(?:^|[\r\n\xbf\xfe\xff])[ \t]*\+?PROG[ \t\xa0\xc2]+RELY", re.IGNORECASE)


class Found(NamedTuple):
    decks: list[Path]
    """To be run. A deck that is missing beside its expectation is among them, and fails."""
    unstored: list[Path]
    """RELY decks in the folders that have no expectation."""


def find_decks(paths: Sequence[Path]) -> Found:
    decks: dict[Path, Path] = {}
    unstored: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            raise InputError(error("missing-file", "there is no such deck or folder", Place(str(path))))
        for file in _files(path) if path.is_dir() else [path]:
            if file.name.endswith(SUFFIX):
                deck = _deck_of(file)
                decks.setdefault(deck.resolve(), deck)
            elif file is path:
                decks.setdefault(file.resolve(), file)
            elif file.suffix.lower() == ".dat" and not expectation_path(file).exists() and _is_rely(file):
                unstored.setdefault(file.resolve(), file)
    return Found(list(decks.values()), [deck for key, deck in unstored.items() if key not in decks])


def _files(folder: Path) -> Iterator[Path]:
    """Hidden folders and those of solver runs are passed over."""
    for root, folders, names in os.walk(folder):
        folders[:] = sorted(
            name for name in folders if not name.startswith(".") and not name.endswith(".runs")
        )
        yield from (Path(root, name) for name in sorted(names))


def _deck_of(expectation: Path) -> Path:
    stem = expectation.name.removesuffix(SUFFIX)
    siblings = [file for file in expectation.parent.iterdir() if file.stem == stem and file.is_file()]
    decks = [file for file in siblings if file.suffix.lower() == ".dat"]
    decks = decks or [file for file in siblings if file.suffix.upper() != ".RTI" and _is_rely(file)]
    return min(decks, default=expectation.with_name(f"{stem}.dat"))


def _is_rely(file: Path) -> bool:
    """Includes, projects and data files end in .dat too."""
    with suppress(OSError), file.open("rb") as stream:
        return bool(_ANALYSIS_BLOCK.search(stream.read(1 << 24).replace(b"\0", b"")))
    return False
