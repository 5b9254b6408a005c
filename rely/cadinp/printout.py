"""What a deck prints and writes: TXB, TXE, PRT and text blocks."""

import re

from rely.cadinp import limits, texts
from rely.cadinp.expressions import tree
from rely.cadinp.expressions.evaluator import Evaluator
from rely.cadinp.expressions.parser import parse_expression
from rely.cadinp.limits import LimitError
from rely.cadinp.numbers import Ramp, numbers
from rely.cadinp.patterns import pattern
from rely.cadinp.syntax import Field, TextBlock
from rely.cadinp.units import Measure
from rely.cadinp.variables import Scope
from rely.diagnostics import Place

_MARKUP = pattern(r"</?(?:[BIU]|FF|LF|EDIT\b[^<>]*)>", re.IGNORECASE)


class TextFile:
    """The text for one file, which nothing has written yet."""

    def __init__(self, name: str, place: Place, append: bool) -> None:
        self.name = name
        self.place = place
        self.append = append
        """To what an earlier run has left."""
        self.lines: list[str] = []

    @property
    def text(self) -> str:
        return "".join(f"{line}\n" for line in self.lines)


class Printout:
    def __init__(self) -> None:
        self.before: list[str] = []
        """TXB and PRT."""
        self.after: list[str] = []
        """TXE."""
        self.files: dict[str, TextFile] = {}
        """By their names in lower case."""
        self.closing = False
        """Whether the latest line was a TXE, which a text block then continues."""
        self.characters = 0

    def line(self, source: Field, scope: Scope) -> None:
        text = _MARKUP.sub("", texts.substituted(source, scope, lenient=True))
        self._add(self.after if self.closing else self.before, text, source, scope)

    def block(self, block: TextBlock, scope: Scope) -> None:
        if block.file is None:
            for line in block.lines:
                self.line(line, scope)
            return
        scope.impure = True
        name = texts.substituted(block.file, scope)
        if not block.append or name.lower() not in self.files:
            self.files[name.lower()] = TextFile(name, block.file.place, block.append)
        for line in block.lines:
            self._add(
                self.files[name.lower()].lines, texts.substituted(line, scope, lenient=True), line, scope
            )

    def variable(self, source: Field, scope: Scope) -> None:
        """PRT#name prints a whole array."""
        node = parse_expression(source)
        if (text := texts.text_of(source, scope)) is not None:
            shown = f"'{text}'"
        else:
            whole = isinstance(node, tree.Name) and node.subscript is None
            values = (
                Evaluator(scope, source).variable(node)
                if whole and isinstance(node, tree.Name)
                else numbers(source, scope)
            )
            assert not isinstance(values, str | Ramp)
            scope.spend(len(values))
            shown = ", ".join(
                "-" if v is None else str(v) if isinstance(v, Measure) else texts.shown(v) for v in values
            )
        self._add(self.before, f"{source.text[1:].upper()} = {shown}", source, scope)

    def _add(self, lines: list[str], text: str, source: Field, scope: Scope) -> None:
        lines.append(text)
        scope.spend(10)
        self.characters += len(text)
        if self.characters > limits.CHARACTERS:
            raise LimitError(f"the deck prints more than {limits.CHARACTERS:,} characters", source.place)
