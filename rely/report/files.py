"""Writing a result file."""

import os
from pathlib import Path


def replace_file(path: Path, text: str) -> None:
    """All at once, so that a reader or a second run never meets half a file."""
    draft = path.with_name(f".{os.urandom(6).hex()}.tmp")
    try:
        draft.write_text(text, encoding="utf-8", errors="replace")
        draft.replace(path)
    except OSError as failure:
        raise OSError(failure.errno, failure.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)
