"""#DEFINE, $(name), #INCLUDE, #IF and +APPLY: text in, text out, before any record is read."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from rely.cadinp import limits
from rely.cadinp.limits import LimitError, reporting
from rely.cadinp.source import Line, Paste, read_text, split_lines
from rely.cadinp.surroundings import Surroundings
from rely.cadinp.typography import without_comment
from rely.diagnostics import Diagnostic, Findings, InputError, Place, did_you_mean, error, warning
from rely.workspace import Workspace

_DIRECTIVE = re.compile(
    r"\s*(?:#(DEFINE|ENDDEF|UNDEF|INCLUDE|IF|ELSEIF|ELSE|ENDIF)|\$BLOCK\s+(BEG|END|SET))\b\s*", re.IGNORECASE
)
_OLD_FORMS = {"BEG": "DEFINE", "END": "ENDDEF", "SET": "INCLUDE"}
_DEFINITION = re.compile(r"\s*#?([^\W\d][\w.-]*)\s*(?:=(.*))?$")
_REFERENCE_OR_END = re.compile(r"\$\(|\)")
_COMPARISON = re.compile(r"(.*?)(==|<\s*>|!=|<=|>=|<|>|=)(.*)")
_RELATIONS: dict[str, Callable[[Any, Any], bool]] = {"==": operator.eq, "=": operator.eq}
_RELATIONS |= {"<>": operator.ne, "!=": operator.ne}
_RELATIONS |= {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)")
_TEXT_MARK = re.compile(r"\s*<(/?)TEXT\b", re.IGNORECASE)


class Broken(NamedTuple):
    """A line with a `$(name)` that has no value. Only a line that is used makes that an error."""

    line: Line
    diagnostic: Diagnostic


class _Parameter(NamedTuple):
    text: str
    place: Place | None


@dataclass
class _Condition:
    place: Place
    active: bool
    settled: bool
    """No later branch can be taken."""
    after_else: bool = False


class Preprocessor:
    """`defines` come from the command line and win over the deck's."""

    def __init__(
        self, file: str, workspace: Workspace, defines: Mapping[str, str], findings: Findings
    ) -> None:
        self.workspace = workspace
        self._findings = findings
        self._outside = Surroundings(workspace)
        self._fixed = {name.upper(): _Parameter(text, None) for name, text in defines.items()}
        self._parameters = dict.fromkeys(("NAME", "PROJECT", "PROJEKT"), _Parameter(Path(file).stem, None))
        self._blocks: dict[str, list[Line]] = {}
        self._files: dict[Path, list[Line]] = {}
        self._open: list[str | Path] = [Path(file).resolve()]
        self._lines = self._characters = self._includes = 0
        self._in_text = False
        self.quiet = False
        """Whether the lines stand in a -PROG, where a missing include does no harm."""

    @property
    def defines(self) -> dict[str, str]:
        return {name: parameter.text for name, parameter in (self._parameters | self._fixed).items()}

    def define(self, name: str, text: str, place: Place) -> None:
        self._parameters[name.upper()] = _Parameter(text.strip(), place)

    def expand(
        self, lines: Sequence[Line], via: tuple[tuple[str, Place], ...] = ()
    ) -> Iterator[Line | Broken]:
        conditions: list[_Condition] = []
        remaining = (line._replace(via=via) for line in lines) if via else iter(lines)
        for line in remaining:
            self._count(line, 1, len(line.text))
            verb, start = _directive(line)
            active = not conditions or conditions[-1].active
            if verb in ("IF", "ELSEIF", "ELSE", "ENDIF"):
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
        if "<" in line.text and (mark := _TEXT_MARK.match(line.text)):
            self._in_text = not mark[1]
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
            yield from self._include(argument.strip("'\""), place)
            return
        definition = _DEFINITION.match(argument)
        if not definition:
            hint = "write #DEFINE name=text, or #DEFINE name alone to open a block"
            raise InputError(error("syntax", f"#{verb} needs a name that starts with a letter", place, hint))
        name = definition[1].upper()
        if verb == "UNDEF":
            self._parameters.pop(name, None)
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
        if verb == "IF":
            conditions.append(_Condition(line.whole(), False, bool(conditions) and not conditions[-1].active))
        elif not conditions:
            raise InputError(error("syntax", f"this #{verb} has no #IF", line.whole()))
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
        text, place = self._argument(line, start)
        if re.search(r"[&|]", text):
            raise InputError(error("syntax", "#IF takes one name or one comparison", place, "nest two #IFs"))
        if text.startswith("(") and text.endswith(")"):
            text = text[1:-1].strip()
        if text.startswith("#"):
            hint = "#IF acts before any LET; write IF ... ENDIF"
            raise InputError(error("syntax", "#IF cannot read a variable", place, hint))
        if comparison := _COMPARISON.match(text):
            return self._compare(
                comparison[1].strip(), "".join(comparison[2].split()), comparison[3].strip(), place
            )
        if text.upper() in self._blocks:
            return bool(self._blocks[text.upper()])
        if parameter := self._find(text) or self._from_outside(text, place):
            text = parameter.text
        elif not (line.text[start:].startswith("$(") or _NUMBER.fullmatch(text)):
            return False
        return float(text) != 0 if _NUMBER.fullmatch(text) else bool(text)

    def _compare(self, left: str, relation: str, right: str, place: Place) -> bool:
        """As strings, even for numbers, which are aligned at the right."""
        holds = _RELATIONS[relation]
        if not (_NUMBER.fullmatch(left) and _NUMBER.fullmatch(right)):
            if self._find(left) and left.upper() != right.upper():
                message = f"this compares the word {left}, not its value"
                self._findings.add(warning("text-comparison", message, place, f"write $({left})"))
            return bool(holds(left.upper(), right.upper()))
        width = max(len(left), len(right))
        result = bool(holds(left.rjust(width), right.rjust(width)))
        if result != holds(float(left), float(right)):
            message = f"#IF compares text, so {left}{relation}{right} is {str(result).lower()}"
            self._findings.add(warning("text-comparison", message, place, "write both with equal decimals"))
        return result

    def _find(self, name: str) -> _Parameter | None:
        return self._fixed.get(name.upper()) or self._parameters.get(name.upper())

    def _substituted(self, line: Line, start: int) -> Line:
        """The line with each `$(name)` before its comment replaced."""
        text = line.text
        stop = len(text) if self._in_text else start + len(without_comment(text[start:]))
        pieces, pastes, done, length = [], [], 0, 0
        while (begin := text.find("$(", done, stop)) >= 0:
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
        self._count(line, 0, length)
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

    def _value(self, name: str, place: Place) -> _Parameter:
        if parameter := self._find(name) or self._from_outside(name, place):
            return parameter
        hint = did_you_mean(name, self.defines)
        hint = hint or f"define it above with #DEFINE {name}=..., or pass -D {name}=..."
        raise InputError(error("undefined-parameter", f"$({name}) is not defined", place, hint))

    def _from_outside(self, name: str, place: Place) -> _Parameter | None:
        found = self._outside.find(name)
        if found is None:
            return None
        message = f"$({name}) is not defined in the deck; its value comes from {found.origin}"
        self._findings.add(
            warning("outside-parameter", message, place, "#DEFINE it, so that the deck stands alone")
        )
        return _Parameter(found.text, None)


def _directive(line: Line) -> tuple[str, int]:
    """The directive's name, if the line has one, and where its argument starts."""
    match = _DIRECTIVE.match(line.text)
    if not match:
        return "", 0
    return match[1].upper() if match[1] else _OLD_FORMS[match[2].upper()], match.end()
