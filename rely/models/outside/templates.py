"""Text with placeholders such as {{rv_E}}, {{rv_E:10.3E}} and {{field(3)}}."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from rely.diagnostics import Diagnostic, Findings, InputError, Place, did_you_mean, error, warning
from rely.models.columns import NAME_LENGTH, span
from rely.models.outside.numbers import write_number
from rely.models.solver import Variables

if TYPE_CHECKING:
    from rely.cadinp.formula import Columns

_LITERAL = '{{"{{"}}'
# Double braces with no name are JSON's, Tcl's or Mathematica's own.
_OPENING = re.compile(re.escape(_LITERAL) + r"|\{\{(?=[ \t]*#?[^\W\d]|[-+*/(#.\d \t]+\b[^\W\d][^{}\n]*\}\})")
_PLACEHOLDER = re.compile(
    r"\{\{[ \t]*#?(\w+)(?:\([ \t]*(\d{1,9}|:)[ \t]*\))?[ \t]*(?::([^{}\n]*?))?[ \t]*\}\}"
)
_FORMAT = re.compile(r"[<>]?[+ ]?#?0?(\d{1,3})?(?:(?:\.\d{1,2})?[eEfFgGD]|d)")


class _Placeholder(NamedTuple):
    name: str
    part: int | slice | None
    format: str | None
    width: int | None
    place: Place

    def fill(self, variables: Variables, doubts: list[Diagnostic]) -> str:
        value = variables[self.name]
        if isinstance(value, list) and self.part is not None:
            value = value[self.part]
        texts = [self._write(number) for number in (value if isinstance(value, list) else [value])]
        if self.width and max(map(len, texts)) > self.width:
            message = f"a value of {self.name} takes more than the {self.width} characters of its format"
            hint = "a solver that reads fixed columns misreads it; widen the format or lower its decimals"
            doubts.append(warning("field-overflow", message, self.place, hint))
        return "\n".join(texts)

    def _write(self, value: float) -> str:
        if not self.format:
            return write_number(value)
        if self.format.endswith("D"):
            return format(value, self.format[:-1] + "E").replace("E", "D")
        return format(round(value) if self.format.endswith("d") else value, self.format)


class Template:
    """Is filled in one pass. `locate` gives the place of a span of the text. Raises InputError."""

    def __init__(self, text: str, columns: Columns, locate: Callable[[int, int], Place]) -> None:
        self.text = text
        self._parts: list[str | _Placeholder] = []
        findings, spellings, done = Findings(), dict[str, str](), 0
        while (opening := _OPENING.search(text, done)) and findings.errors < 20:
            self._parts.append(text[done : opening.start()])
            match = _PLACEHOLDER.match(text, opening.start())
            done = (match or opening).end()
            if opening[0] == _LITERAL:
                self._parts.append("{{")
            elif match:
                with findings.catching():
                    self._parts.append(_placeholder(match, columns, locate(*match.span()), spellings))
            else:
                hint = f"write {{{{name}}}} or {{{{name:10.3E}}}}, with no arithmetic; {_LITERAL} gives {{{{"
                findings.add(
                    error("bad-placeholder", "this is no placeholder", locate(*opening.span()), hint)
                )
        findings.raise_errors()
        self._parts.append(text[done:])
        self.inputs = frozenset(part.name for part in self._parts if isinstance(part, _Placeholder))

    def fill(self, variables: Variables, doubts: list[Diagnostic]) -> str:
        return "".join(
            part if isinstance(part, str) else part.fill(variables, doubts) for part in self._parts
        )


def _placeholder(
    match: re.Match[str], columns: Columns, place: Place, spellings: dict[str, str]
) -> _Placeholder:
    spelled = match[1].upper()
    index: str | None = match[2]
    form: str | None = match[3]
    name = spelled if spelled in columns else spelled[:NAME_LENGTH]
    if name not in columns:
        hint = did_you_mean(spelled, columns) or f"the variables are {', '.join(list(columns)[:20])}"
        raise InputError(error("unknown-placeholder", f"there is no variable {match[1]}", place, hint))
    if spellings.setdefault(name, spelled) != spelled:
        message = f"{spellings[name]} and {spelled} would both be the variable {name}"
        raise InputError(
            error("unknown-placeholder", message, place, "names count by their first 8 characters")
        )
    size, is_field = len(span(columns[name])), isinstance(columns[name], slice)
    if (index is None and is_field) or (index and index != ":" and int(index) >= size):
        message = (
            f"{name} has the values {name}(0) to {name}({size - 1})" if is_field else f"{name} has one value"
        )
        advice = f"name one of them, or write {name}(:) for all, one to a line" if is_field else None
        raise InputError(error("bad-placeholder", message, place, advice))
    checked = _FORMAT.fullmatch(form) if form is not None else None
    if form is not None and not checked:
        hint = "write width, decimals and one of E, F, G, D, such as 10.3E or .4f; 5d is a whole number"
        raise InputError(error("bad-placeholder", f"'{form}' is not a format", place, hint))
    part = None if index is None else slice(None) if index == ":" else int(index)
    return _Placeholder(name, part, form, int(checked[1]) if checked and checked[1] else None, place)
