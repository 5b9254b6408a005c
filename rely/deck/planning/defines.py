"""Warns of a -D that nothing reads: after a slip in its name, the deck's own value would count."""

import re
from collections.abc import Iterator
from contextlib import suppress

from rely.cadinp import limits
from rely.cadinp.source import read_text
from rely.deck.options import Context
from rely.diagnostics import Diagnostic, InputError, Place, did_you_mean, warning

_REFERENCE = re.compile(r"\$\(\s*([^()]*?)\s*(\)|\$\()")
_CONDITION = re.compile(r"#\s*(?:ELSE)?IF\b(.*)")


def unused_defines(source: str, deck: Place, context: Context) -> Iterator[Diagnostic]:
    """Judged by the text of the input files, since a project may read a name only when it runs."""
    unused, known = set(context.options.defines), set[str]()
    texts = _texts(source, context)
    while unused and (text := next(texts, None)) is not None:
        references = _REFERENCE.findall(text)
        known |= {name for name, end in references if end == ")"}
        known |= {word for condition in _CONDITION.findall(text) for word in re.findall(r"\w+", condition)}
        stems = tuple(name for name, end in references if end != ")")  # as in $(load$(case))
        unused = {name for name in unused - known if not name.startswith(stems)}
    for name in sorted(unused):
        hint = did_you_mean(name, known) or "-D sets what #DEFINE sets, not a variable of LET or VAR"
        yield warning("unused-define", f"-D {name} has no effect: the deck has no $({name})", deck, hint)


def _texts(source: str, context: Context) -> Iterator[str]:
    yield source.upper()
    for path in context.workspace.inputs:
        with suppress(InputError):
            yield read_text(path, limits.FILE_BYTES).upper()
