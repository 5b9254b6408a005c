"""The parameters that `$(name)` pastes, and where their values come from."""

import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from rely.cadinp import limits
from rely.cadinp.limits import LimitError
from rely.cadinp.patterns import pattern
from rely.cadinp.source import Line, Paste, read_text
from rely.cadinp.typography import without_comment
from rely.diagnostics import Findings, InputError, Place, did_you_mean, error, warning
from rely.workspace import Workspace, is_file

_REFERENCE_OR_END = pattern(r"\$\(|\)")
_SETTINGS = "sofistik.def"


class Parameter(NamedTuple):
    text: str
    place: Place | None = None


class Parameters:
    """In falling rank: `defines` from the command line, the deck, the environment and sofistik.def."""

    def __init__(
        self, file: str, workspace: Workspace, defines: Mapping[str, str], findings: Findings
    ) -> None:
        self._workspace = workspace
        self._findings = findings
        self._fixed = {name.upper(): Parameter(text) for name, text in defines.items()}
        self._own = dict.fromkeys(("NAME", "PROJECT", "PROJEKT"), Parameter(Path(file).stem))

    @property
    def texts(self) -> dict[str, str]:
        return {name: parameter.text for name, parameter in (self._own | self._fixed).items()}

    def define(self, name: str, text: str, place: Place) -> None:
        self._own[name.upper()] = Parameter(text.strip(), place)

    def remove(self, name: str) -> None:
        self._own.pop(name.upper(), None)

    def defined(self, name: str) -> Parameter | None:
        """By the deck or the command line."""
        return self._fixed.get(name.upper()) or self._own.get(name.upper())

    def find(self, name: str, place: Place) -> Parameter | None:
        return self.defined(name) or self._from_outside(name, place)

    def substituted(self, line: Line, start: int, stop: int) -> Line:
        """The line with each `$(name)` from `start` to `stop` replaced."""
        text = line.text
        pieces, pastes, done, length = [], [], 0, 0
        while (begin := text.find("$(", max(done, start), stop)) >= 0:
            name, end = self._reference(line, begin, 0)
            value, defined = self._value(name, line.place(begin, end - begin))
            length += begin - done
            via = ((f"$({name}) is defined at", defined._replace(via=())),) if defined else ()
            pastes.append(Paste(length, length + len(value), begin, end, via))
            pieces += [text[done:begin], value]
            done, length = end, length + len(value)
            if length > limits.LINE_CHARACTERS:
                raise LimitError(f"the line grows beyond {limits.LINE_CHARACTERS:,} characters", line.whole())
        if not pastes:
            return line
        return line._replace(text="".join(pieces) + text[done:], source=text, pastes=tuple(pastes))

    def _reference(self, line: Line, begin: int, depth: int) -> tuple[str, int]:
        """The name in the `$(` at `begin`, which may itself hold references, and where it ends."""
        if depth > limits.NESTING:
            raise LimitError(f"$( is nested more than {limits.NESTING} deep", line.place(begin, 2))
        name, position = "", begin + 2
        while mark := _REFERENCE_OR_END.search(line.text, position):
            name += line.text[position : mark.start()]
            if mark[0] == ")":
                return name.strip(), mark.end()
            inner, position = self._reference(line, mark.start(), depth + 1)
            name = (name + self._value(inner, line.place(mark.start(), position - mark.start())).text)[:255]
        raise InputError(error("syntax", "this $( is not closed", line.place(begin, 2)))

    def _value(self, name: str, place: Place) -> Parameter:
        if parameter := self.find(name, place):
            return parameter
        hint = did_you_mean(name, self.texts)
        hint = hint or f"define it above with #DEFINE {name}=..., or pass -D {name}=..."
        raise InputError(error("undefined-parameter", f"$({name}) is not defined", place, hint))

    def _from_outside(self, name: str, place: Place) -> Parameter | None:
        if (text := self._environment.get(name.upper())) is not None:
            # The environment holds secrets, which a stranger's deck could print into its results.
            self._workspace.require_trust(
                f"read {name}, which it does not define, from the environment", place
            )
            origin = "the environment"
        elif (text := self._settings.get(name.upper())) is not None:
            origin = _SETTINGS
        else:
            return None
        message = f"$({name}) is not defined in the deck; its value comes from {origin}"
        hint = "#DEFINE it, so that the deck stands alone"
        self._findings.add(warning("outside-parameter", message, place, hint))
        return Parameter(text)

    @cached_property
    def _environment(self) -> dict[str, str]:
        return {name.upper(): " ".join(text.splitlines()) for name, text in os.environ.items()}

    @cached_property
    def _settings(self) -> dict[str, str]:
        """The `name=text` lines of the file beside the deck."""
        if not is_file(self._workspace.locate(_SETTINGS)):
            return {}
        lines = read_text(self._workspace.input(_SETTINGS, None), limits.FILE_BYTES).splitlines()
        parts = (without_comment(line).partition("=") for line in lines)
        return {name.strip().upper(): text.strip() for name, equals, text in parts if equals}
