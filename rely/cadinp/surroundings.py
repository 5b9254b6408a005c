"""Where a `$(name)` is looked for when the deck does not define it: the environment, then sofistik.def."""

import os
from functools import cached_property
from typing import NamedTuple

from rely.cadinp import limits
from rely.cadinp.source import read_text
from rely.cadinp.typography import without_comment
from rely.workspace import Workspace, is_file

_FILE = "sofistik.def"


class Found(NamedTuple):
    text: str
    origin: str


class Surroundings:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def find(self, name: str) -> Found | None:
        if (text := self._environment.get(name.upper())) is not None:
            return Found(text, "the environment")
        text = self._settings.get(name.upper())
        return None if text is None else Found(text, _FILE)

    @cached_property
    def _environment(self) -> dict[str, str]:
        return {name.upper(): " ".join(text.splitlines()) for name, text in os.environ.items()}

    @cached_property
    def _settings(self) -> dict[str, str]:
        """The `name=text` lines of the file beside the deck."""
        if not is_file(self._workspace.locate(_FILE)):
            return {}
        lines = read_text(self._workspace.input(_FILE, None), limits.FILE_BYTES).splitlines()
        parts = (without_comment(line).partition("=") for line in lines)
        return {name.strip().upper(): text.strip() for name, equals, text in parts if equals}
