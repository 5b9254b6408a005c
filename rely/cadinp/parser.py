"""From deck text to the syntax tree: divides the preprocessed lines into modules."""

import re
from collections.abc import Iterable, Mapping

from rely.cadinp.limits import LimitError, reporting
from rely.cadinp.nesting import nested
from rely.cadinp.patterns import pattern
from rely.cadinp.phrases import statements
from rely.cadinp.preprocessor import Broken, Preprocessor
from rely.cadinp.source import Line, split_lines
from rely.cadinp.syntax import Apply, Conditional, End, Loop, Module, Program, Statement, walk
from rely.cadinp.typography import straightened, unquoted, without_comment
from rely.diagnostics import Findings, InputError, Place, error, warning
from rely.workspace import Workspace

_BETWEEN_MODULES = pattern(r"\s*(?:([+-]?)(PROG)|([+-]?)(APPLY)|([+*-])(SYS))(?:\s+|$)", re.IGNORECASE)
_ITERATIONS = pattern(r"\sITER\s*([0-9]{0,9})\b", re.IGNORECASE)
_PARAMETER = pattern(r"\s*([A-Z]\w*)=(.*)", re.IGNORECASE)
_END = pattern(r"\s*ENDE?\s*$", re.IGNORECASE)
_ENDING = pattern(r"\s*END", re.IGNORECASE)
_TEXT_FILE = pattern(r"\s*<TEXT\b.*?FILE\s*=\s*['\"+]*([^,>'\"]+)", re.IGNORECASE)
_INPUT = pattern(r"\s*((LET|STO)#|(VAR|FUNC|CORR|CTRL)\s)", re.IGNORECASE)
_DEFAULT_ITERATIONS = 20


def parse(
    text: str, file: str, *, workspace: Workspace, defines: Mapping[str, str], findings: Findings
) -> Program:
    """The tree of all that could be parsed.

    Errors of the preprocessor go to `findings`. Those inside a module stay in the tree, as Faults, since
    they matter only if it runs.
    """
    reader = _Reader(Preprocessor(file, workspace, defines, findings), findings)
    try:
        reader.read(reader.preprocessor.expand(split_lines(text, file)))
        return Program(tuple(part if isinstance(part, Apply) else part.module() for part in reader.parts))
    except LimitError as failure:
        findings.add(*failure.diagnostics)
        return Program(())


class _Section:
    def __init__(self, name: str, place: Place, iterations: int | None) -> None:
        self.name = name
        self.place = place
        self.iterations = iterations
        self.lines: list[Line | Broken] = []

    def module(self) -> Module:
        body = nested(statements(self.lines))
        ends = [i for i, statement in enumerate(body) if _has_end(statement)]
        doubled = [i for i in ends if i and isinstance(body[i], End) and isinstance(body[i - 1], End)]
        split = doubled[0] + 1 if doubled else ends[-1] + 1 if ends else len(body)
        tail = () if all(isinstance(rest, End) for rest in body[split:]) else tuple(body[split:])
        return Module(self.name, self.place, tuple(body[:split]), tail, self.iterations, bool(doubled))


def _has_end(statement: Statement) -> bool:
    if not isinstance(statement, (Loop, Conditional)):
        return isinstance(statement, End) and statement.alone
    return any(isinstance(inner, End) and inner.alone for inner in walk((statement,)))


class _Reader:
    def __init__(self, preprocessor: Preprocessor, findings: Findings) -> None:
        self.preprocessor = preprocessor
        self.parts: list[_Section | Apply] = []
        self._findings = findings
        self._lines: list[Line | Broken] | None = None
        """Of the module that is being read, active or not."""
        self._after_end = True
        self._written: set[str] = set()

    def read(self, lines: Iterable[Line | Broken]) -> None:
        for entry in lines:
            line = entry.line if isinstance(entry, Broken) else entry
            if "<" in line.text and (mark := _TEXT_FILE.match(line.text)):
                self._written.add(mark[1].strip().lower())
            if not self.preprocessor.in_text and (head := _BETWEEN_MODULES.match(line.text)):
                with reporting(self._findings):
                    self._start(head, line, entry)
            else:
                self._add(line, entry)

    def _add(self, line: Line, entry: Line | Broken) -> None:
        if self._lines is not None and not self._after_end and not _ENDING.match(line.text):
            self._lines.append(entry)
            return
        code = without_comment(line.text)
        if self._after_end and (parameter := _PARAMETER.match(code)):
            self.preprocessor.define(parameter[1], parameter[2], line.whole())
        elif self._lines is not None:
            self._lines.append(entry)
            if code.strip():
                self._after_end = bool(_END.match(code))
        elif _INPUT.match(code):
            message = "this line stands outside any PROG, and is not read"
            self._findings.add(warning("ignored-input", message, line.whole()))

    def _start(self, head: re.Match[str], line: Line, entry: Line | Broken) -> None:
        sign, word = (group.upper() for group in head.groups() if group is not None)
        argument = without_comment(straightened(line.text[head.end() :])).strip()
        if word == "SYS":
            if sign != "-":
                self._findings.add(warning("system-command", "rely never runs a SYS line", line.whole()))
            return
        if word == "APPLY" and not sign and not re.fullmatch(r"""'.*'|".*"|\S+\.\w+""", argument):
            self._add(line, entry)
            return
        self._lines, self._after_end = ([] if word == "PROG" else None), word != "PROG"
        self.preprocessor.quiet = word == "PROG" and sign == "-"
        if sign == "-":
            return
        if isinstance(entry, Broken):
            raise InputError(entry.diagnostic)
        if word == "APPLY":
            written = line.text[head.end() :][: len(argument)]
            self._apply(unquoted(written), line.place(head.end(), max(len(argument), 1)))
            return
        name = re.match(r"\w+", argument)
        if not name:
            raise InputError(
                error("syntax", "PROG needs the name of a module", line.whole(), "write PROG RELY")
            )
        if re.search(r";\s*\S", argument):
            hint = "start the records on the next line"
            self._findings.add(error("syntax", "no record can stand on a PROG line", line.whole(), hint))
        repeat = _ITERATIONS.search(argument)
        iterations = int(repeat[1] or _DEFAULT_ITERATIONS) if repeat else None
        self.parts.append(
            section := _Section(name[0].upper(), line.place(head.end(), name.end()), iterations)
        )
        self._lines = section.lines

    def _apply(self, name: str, place: Place) -> None:
        if name and name.lower() in self._written:
            self.parts.append(Apply(name, place, self.preprocessor.defines, self.preprocessor.workspace))
        else:
            self.read(self.preprocessor.include_file(name, place, "applied from"))
            self._lines, self._after_end = None, True
