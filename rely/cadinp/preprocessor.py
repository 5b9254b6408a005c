"""#DEFINE, #INCLUDE, #IF and +APPLY: text in, text out, before any record is read."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from rely.cadinp import limits
from rely.cadinp.limits import LimitError, reporting
from rely.cadinp.parameters import Parameters
from rely.cadinp.patterns import pattern
from rely.cadinp.source import Line, read_text, split_lines
from rely.cadinp.typography import unquoted, without_comment
from rely.diagnostics import Diagnostic, Findings, InputError, Place, did_you_mean, error
from rely.workspace import Workspace

_DIRECTIVE = pattern(
    r"\s*(?:#(DEFINE|ENDDEF|UNDEF|INCLUDE|IFN?DEF|IF|ELSEIF|ELIF|ELSE|ENDIF)\b"
    r"|\$BLOCK\s+(BEG|END|SET)\b(?=\s*\S*\s*(?:$|[$!]|//)))\s*",  # with more words, it is a comment
    re.IGNORECASE,
)
_FROM_C = {
    "IFDEF": "write #IF name",
    "IFNDEF": "write #IF name, and put the lines under its #ELSE",
    "ELIF": "write #ELSEIF",
}
_OLD_FORMS = {"BEG": "DEFINE", "END": "ENDDEF", "SET": "INCLUDE"}
_DEFINITION = pattern(r"\s*#?([^\W\d][\w.-]*)\s*(?:=(.*))?$")
_TEXT_MARK = pattern(r"\s*<TEXT\b", re.IGNORECASE)
_NEGATION = pattern(r"!(?=[\w$])|NOT(?=\s+[\w$(])", re.IGNORECASE)


class Broken(NamedTuple):
    """A line with a `$(name)` that has no value. Only a line that is used makes that an error."""

    line: Line
    diagnostic: Diagnostic


class _Condition:
    def __init__(self, place: Place, settled: bool) -> None:
        self.place = place
        self.settled = settled
        """No later branch can be taken."""
        self.active = False
        self.after_else = False


class Preprocessor:
    """`defines` come from the command line and win over the deck's."""

    def __init__(
        self, file: str, workspace: Workspace, defines: Mapping[str, str], findings: Findings
    ) -> None:
        self.workspace = workspace
        self._findings = findings
        self._parameters = Parameters(file, workspace, defines, findings)
        self._blocks: dict[str, list[Line]] = {}
        self._files: dict[Path, list[Line]] = {}
        self._open: list[str | Path] = [Path(file).resolve()]
        self._lines = self._characters = self._includes = 0
        self.in_text = False
        """Whether the latest line stands in a text block."""
        self.quiet = False
        """Whether the lines stand in a -PROG, where a missing include does no harm."""

    @property
    def defines(self) -> dict[str, str]:
        return self._parameters.texts

    def define(self, name: str, text: str, place: Place) -> None:
        self._parameters.define(name, text, place)

    def expand(
        self, lines: Sequence[Line], via: tuple[tuple[str, Place], ...] = ()
    ) -> Iterator[Line | Broken]:
        conditions: list[_Condition] = []
        remaining = (line._replace(via=via) for line in lines) if via else iter(lines)
        for line in remaining:
            self._count(line, 1, len(line.text))
            verb, start = _directive(line)
            active = not conditions or conditions[-1].active
            if verb in ("IF", "ELSEIF", "ELSE", "ENDIF") or verb in _FROM_C:
                with reporting(self._findings):
                    self._branch(verb, line, start, conditions)
            elif active and verb:
                with reporting(self._findings):
                    yield from self._obey(verb, line, start, remaining)
            elif active:
                yield self._plain(line)
        for condition in conditions:
            self._findings.add(error("syntax", "this #IF has no #ENDIF", condition.place))

    def include_file(self, name: str, place: Place, how: str) -> Iterator[Line | Broken]:
        """The file is looked for beside the file that names it, then beside the deck."""
        beside = Path(place.file).parent
        folder = beside if self.workspace.locate(name, beside).exists() else None
        path = self.workspace.input(name, place, folder=folder)
        if path not in self._files:
            self._files[path] = split_lines(read_text(path, limits.FILE_BYTES), str(path))
        return self._nested(path.resolve(), name, self._files[path], place, how)

    def _count(self, line: Line, lines: int, characters: int) -> None:
        self._lines += lines
        self._characters += characters
        if self._lines > limits.LINES or self._characters > limits.CHARACTERS:
            sizes = f"{limits.LINES:,} lines or {limits.CHARACTERS:,} characters"
            raise LimitError(f"with its includes, the deck has more than {sizes}", line.whole())

    def _plain(self, line: Line) -> Line | Broken:
        if "<" in line.text:
            opened = self.in_text or bool(_TEXT_MARK.match(line.text))
            self.in_text = opened and "</TEXT>" not in line.text.upper()
        if "$(" not in line.text:
            return line
        try:
            return self._substituted(line, 0)
        except LimitError:
            raise
        except InputError as failure:
            return Broken(line, failure.diagnostics[0])

    def _obey(self, verb: str, line: Line, start: int, remaining: Iterator[Line]) -> Iterator[Line | Broken]:
        if verb == "ENDDEF":
            raise InputError(error("syntax", "this #ENDDEF closes no block", line.whole()))
        argument, place = self._argument(line, start)
        if verb == "INCLUDE":
            yield from self._include(unquoted(argument), place)
            return
        definition = _DEFINITION.match(argument)
        if not definition:
            hint = "write #DEFINE name=text, or #DEFINE name alone to open a block"
            need = (
                "one name, and = before its value"
                if argument[:1].isalpha()
                else "a name that starts with a letter"
            )
            raise InputError(error("syntax", f"#{verb} needs {need}", place, hint))
        name = definition[1].upper()
        if verb == "UNDEF":
            self._parameters.remove(name)
            self._blocks.pop(name, None)
        elif definition[2] is None:
            self._blocks[name] = self._block(remaining, place)
        else:
            self.define(name, definition[2], place)

    def _argument(self, line: Line, start: int) -> tuple[str, Place]:
        line = self._substituted(line, start)
        argument = without_comment(line.text[start:]).strip()
        return argument, line.place(start, max(len(argument), 1))

    def _block(self, remaining: Iterator[Line], place: Place) -> list[Line]:
        """The lines up to the matching #ENDDEF. Their directives act when the block is included."""
        lines: list[Line] = []
        depth = 1
        for line in remaining:
            self._count(line, 1, 0)
            verb, start = _directive(line)
            depth += (verb == "DEFINE" and "=" not in without_comment(line.text[start:])) - (verb == "ENDDEF")
            if not depth:
                return lines
            lines.append(line)
        hint = "a #DEFINE without = opens a block; a value is written name=text"
        raise InputError(error("syntax", "this block has no #ENDDEF", place, hint))

    def _include(self, name: str, place: Place) -> Iterator[Line | Broken]:
        if name.upper() in self._blocks:
            return self._nested(name.upper(), name, self._blocks[name.upper()], place, "included from")
        try:
            return self.include_file(name, place, "included from")
        except InputError as failure:
            if failure.diagnostics[0].code != "missing-file":
                raise
            if self.quiet:
                return iter(())
            hint = did_you_mean(name, self._blocks) or failure.diagnostics[0].hint
            message = f"there is no block or file '{name}' to include"
            raise InputError(error("missing-include", message, place, hint)) from None

    def _nested(
        self, key: str | Path, name: str, lines: list[Line], place: Place, how: str
    ) -> Iterator[Line | Broken]:
        # A block may include itself under an #IF, so only the depth proves a cycle.
        if len(self._open) > limits.NESTING:
            if key in self._open:
                raise LimitError(f"'{name}' includes itself", place._replace(via=place.via[-2:]))
            raise LimitError(f"includes are nested more than {limits.NESTING} deep", place)
        self._includes += 1
        if self._includes > limits.INCLUDES:
            raise LimitError(f"the deck has more than {limits.INCLUDES:,} includes", place._replace(via=()))
        self._open.append(key)
        yield from self.expand(lines, ((how, place._replace(via=())), *place.via))
        self._open.pop()

    def _branch(self, verb: str, line: Line, start: int, conditions: list[_Condition]) -> None:
        if verb.startswith("IF"):
            conditions.append(_Condition(line.whole(), bool(conditions) and not conditions[-1].active))
        elif not conditions:
            raise InputError(error("syntax", f"this #{verb} has no #IF", line.whole()))
        if verb in _FROM_C:
            raise InputError(error("syntax", f"CADINP has no #{verb}", line.whole(), _FROM_C[verb]))
        condition = conditions[-1]
        if verb == "ENDIF":
            conditions.pop()
        elif condition.after_else:
            raise InputError(error("syntax", f"#{verb} cannot follow #ELSE", line.whole()))
        elif verb == "ELSE" and without_comment(line.text[start:]).strip():
            raise InputError(error("syntax", "#ELSE takes no condition", line.whole(), "write #ELSEIF"))
        else:
            condition.after_else = verb == "ELSE"
            condition.active = not condition.settled and (verb == "ELSE" or self._holds(line, start))
            condition.settled |= condition.active

    def _holds(self, line: Line, start: int) -> bool:
        from rely.cadinp.conditions import holds

        if negation := _NEGATION.match(line.text, start):
            hint = "put the lines under the #ELSE of the opposite condition"
            raise InputError(error("syntax", "#IF has no NOT", line.place(start, len(negation[0])), hint))
        return holds(*self._argument(line, start), self._parameters, self._blocks, self._findings)

    def _substituted(self, line: Line, start: int) -> Line:
        """The line with each `$(name)` before its comment replaced."""
        raw = self.in_text or "</TEXT>" in line.text.upper()
        stop = len(line.text) if raw else start + len(without_comment(line.text[start:]))
        pasted = self._parameters.substituted(line, start, stop)
        self._count(line, 0, max(len(pasted.text) - len(line.text), 0))
        return pasted


def _directive(line: Line) -> tuple[str, int]:
    """The directive's name, if the line has one, and where its argument starts."""
    match = _DIRECTIVE.match(line.text)
    if not match:
        return "", 0
    return match[1].upper() if match[1] else _OLD_FORMS[match[2].upper()], match.end()
