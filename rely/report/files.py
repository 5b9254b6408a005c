"""Writing result files."""

import os
from collections.abc import Iterable
from pathlib import Path

from rely.diagnostics import InputError, Place, error


def prepare_folder(folder: Path, files: Iterable[Path]) -> None:
    """Make the folder, and refuse now what would fail only after the work is done."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        trial = _draft(folder)
        trial.touch()
        trial.unlink()
    except OSError as failure:
        reason = "it is a file" if isinstance(failure, FileExistsError) else failure.strerror
        message, hint = f"cannot write results into this folder: {reason}", "choose another with --out"
        raise InputError(error("file-error", message, Place(str(folder)), hint)) from None
    for path in filter(os.path.isdir, files):
        raise InputError(error("file-error", "a folder has the name of this result file", Place(str(path))))


def replace_file(path: Path, text: str) -> None:
    """All at once, so that a reader or a second run never meets half a file."""
    draft = _draft(path.parent)
    try:
        draft.write_text(text, encoding="utf-8", errors="replace")
        draft.replace(path)
    except OSError as failure:
        raise OSError(failure.errno, failure.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def _draft(folder: Path) -> Path:
    return folder / f".{os.urandom(6).hex()}.tmp"
