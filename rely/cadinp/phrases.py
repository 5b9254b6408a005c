"""From lines to a flat run of statements, in which LOOP and IF are not yet matched with their ends."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple, cast

from lark import Lark, Token, Transformer, UnexpectedInput

from rely.cadinp import grammars
from rely.cadinp.patterns import pattern
from rely.cadinp.preprocessor import Broken
from rely.cadinp.source import Line
from rely.cadinp.syntax import Assignment, Command, End, Fault, Field, Row, Statement, Text, TextBlock
from rely.cadinp.typography import is_quoted, straightened, text_without_comment
from rely.diagnostics import Diagnostic, error

_TEXT_VERBS = {"HEAD": "HEAD", "KOPF": "HEAD", "TXB": "TXB", "TXA": "TXB", "TXE": "TXE"}
_TAG = pattern(r"\s*<(/?(?:TEXT|PICT)|LINK|LF|FF)\b([^>]*)>\s*", re.IGNORECASE)
_FILE = pattern(r"""FILE\s*=\s*['"]?(\+?)['"]?([^,'"]*)""", re.IGNORECASE)
_NO_INPUT = pattern(r"\s*(?:$|@\s|\$(?!\$)|!(?!=)|//)")
"""A blank line, the editor's header or a comment."""
_TARGET = pattern(r"#([A-Z][A-Z0-9_]*|[0-9]+|#\w+)(\(.*?\))?(?:=(.*))?$", re.IGNORECASE)
_KEYWORDS = pattern(r"(?:^|;)\s*(?:(LET|STO)#(\w+)|(ENDLOOP|ENDIF|ELSEIF|LOOP|IF)\b)", re.IGNORECASE)
_COMMA_BEFORE_LET = pattern(r"(?<=\s),(?=\s+(?:LET|STO)#)", re.IGNORECASE)
_HIDDEN = pattern(r"""'[^']*'|"[^"]*\"""")


class _Phrase(NamedTuple):
    kind: str
    fields: list[Field]


def statements(lines: Iterable[Line | Broken]) -> Iterator[Statement]:
    """LOOP, IF and their kin come as Commands."""
    remaining = iter(lines)
    unfinished: _Phrase | None = None
    for line in remaining:
        if isinstance(line, Broken):
            yield from _failed(line.line, line.diagnostic)
            unfinished = None
        elif _NO_INPUT.match(line.text):
            continue
        elif tag := _TAG.match(line.text):
            yield from _tagged(tag, line, remaining)
        else:
            try:
                phrases, continued = _phrases(line, unfinished)
            except UnexpectedInput as failure:
                hint = "close it on this line"
                place = line.place(failure.column - 1)
                yield from _failed(line, error("syntax", "this quote is not closed", place, hint))
                unfinished = None
                continue
            unfinished = phrases.pop() if continued and phrases else None
            yield from map(_statement, phrases)
    if unfinished:
        yield _statement(unfinished)


def _phrases(line: Line, unfinished: _Phrase | None) -> tuple[list[_Phrase], bool]:
    """The phrases that end or start in the line, and whether the last goes on in the next."""
    text = straightened(line.text)
    spans, continued = _spans(grammars.shape(text), "continuation" if unfinished else "line")
    phrases = [_Phrase(kind, [Field(text[a:b], line, a) for a, b in fields]) for kind, fields in spans]
    if not unfinished:
        return phrases, continued
    if not text.lstrip().startswith(";"):
        if not phrases:
            return [unfinished], True
        unfinished.fields.extend(phrases.pop(0).fields)
    return [unfinished, *phrases], continued


@lru_cache(maxsize=4096)
def _spans(shape: str, start: str) -> tuple[list[tuple[str, list[tuple[int, int]]]], bool]:
    """The kind of each phrase with the extent of its fields, and whether the line ends in $$."""
    if ", " in shape:  # `LET#1 1 , LET#2 0`, as the Basics manual has it
        shape = _COMMA_BEFORE_LET.sub(";", shape)
    parts = cast(list[Any], _parser().parse(shape, start=start))
    continued = bool(parts) and isinstance(parts[-1], Token)
    return [(kind, _extents(tokens)) for kind, tokens in parts[: len(parts) - continued]], continued


def _extents(tokens: list[Any]) -> list[tuple[int, int]]:
    """Blanks inside brackets do not end a field."""
    extents, depth, start = [], 0, 0
    for token in tokens:
        start = start if depth > 0 else token.start_pos
        code = _HIDDEN.sub("", token.value) if "(" in token or depth > 0 else ""
        depth = max(depth, 0) + code.count("(") - code.count(")")
        if depth <= 0 or token is tokens[-1]:
            extents.append((start, token.end_pos))
    return extents


def _statement(phrase: _Phrase) -> Statement:
    first, *rest = phrase.fields
    if phrase.kind == "row":
        return Row(tuple(phrase.fields))
    if phrase.kind == "text":
        return _text(first)
    verb = first.text.upper()
    if verb in ("END", "ENDE"):
        if rest and rest[0].text.upper() in ("LOOP", "IF"):
            return _fault("END ends the input block", first, f"write END{rest[0].text.upper()} as one word")
        return End(first.place, not rest)
    if verb in ("LET", "STO"):
        return _assignment(verb, first, rest)
    return Command(verb, tuple(rest), first.place)


def _text(field: Field) -> Text:
    word = field.text[:4].upper() if field.text[:4].upper() in _TEXT_VERBS else field.text[:3].upper()
    start = field.start + len(word) + 1
    text = Field(text_without_comment(field.line.text[start - 1 :])[1:], field.line, start)
    stripped = text.part(len(text.text) - len(text.text.lstrip()))
    if is_quoted(straightened(stripped.text)) and stripped.text[0] not in stripped.text[1:-1]:
        text = stripped.part(1, -1)
    return Text(_TEXT_VERBS[word], text, field.place_of(0, len(word)))


def _assignment(verb: str, keyword: Field, fields: Sequence[Field]) -> Statement:
    target = _TARGET.match(fields[0].text)
    if not target:
        hint = "a name is a letter, then letters, digits and _; a blank follows it"
        return _fault(f"{fields[0].text} is not a variable", fields[0], hint)
    values = list(fields[1:])
    if target[3]:
        values.insert(0, fields[0].part(target.start(3)))
    elif len(values) > 1 and values[0].text == "=":
        del values[0]
    named = fields[0].part(0, max(target.end(1), target.end(2)))
    return Assignment(verb, variable_name(target[1]), named, tuple(values), keyword.place)


def variable_name(text: str) -> str:
    """As it is looked up: #007 is #7."""
    return text.lstrip("0") or "0" if text.isdecimal() else text.upper()


def _tagged(tag: re.Match[str], line: Line, remaining: Iterator[Line | Broken]) -> Iterator[Statement]:
    name, place = tag[1].upper(), line.whole()
    if name.startswith("/"):
        yield Fault(error("syntax", f"<{name}> closes nothing", place), place)
    if name not in ("TEXT", "PICT"):
        return
    file = _FILE.search(line.text, tag.start(2), tag.end(2))
    lines = [Field(line.text[tag.end() :], line, tag.end())] if line.text[tag.end() :] and not file else []
    if f"</{name}>" in line.text.upper():
        lines, remaining = [], iter([line._replace(text=line.text[tag.end() :])])
    for inner in remaining:
        if isinstance(inner, Broken):
            yield Fault(inner.diagnostic, inner.line.whole())
        elif (end := inner.text.upper().find(f"</{name}>")) < 0:
            lines.append(Field(inner.text, inner, 0))
        else:
            if name == "TEXT":
                lines += [Field(inner.text[:end], inner, 0)] if inner.text[:end].strip() else []
                path = Field(file[2].strip(), line, file.start(2)) if file else None
                yield TextBlock(tuple(lines), path, bool(file and file[1]), place)
            return
    yield Fault(error("syntax", f"this <{name}> has no </{name}>", place), place)


def _failed(line: Line, diagnostic: Diagnostic) -> Iterator[Statement]:
    """A fault, and as much of the line as keeps it from causing errors further down."""
    place, found = line.whole(), _KEYWORDS.findall(line.text)
    target = Field(line.text, line, 0)
    assigns = tuple(Assignment(v.upper(), variable_name(n), target, (), place) for v, n, _ in found if v)
    yield Fault(diagnostic, place, assigns, in_record=not found)
    for _, _, keyword in found:
        if keyword:
            fields = () if keyword.upper().startswith("END") else (Field("0", line, 0),)
            yield Command(keyword.upper(), fields, place)


def _fault(message: str, field: Field, hint: str) -> Fault:
    return Fault(error("syntax", message, field.place, hint), field.place)


class _Lists(Transformer[Token, Any]):
    line = continuation = list

    def row(self, tokens: list[Token]) -> tuple[str, list[Token]]:
        return "row", tokens

    def command(self, tokens: list[Token]) -> tuple[str, list[Token]]:
        return "command", tokens

    def text(self, tokens: list[Token]) -> tuple[str, list[Token]]:
        return "text", tokens


@cache
def _parser() -> Lark:
    return grammars.load("records", ["line", "continuation"], _Lists())
