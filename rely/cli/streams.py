"""Standard output and error in a code page that lacks our symbols, as when Windows redirects them."""

import codecs
import io
import sys
import unicodedata

_SPELLED = {"≤": "<=", "≥": ">=", "−": "-", "–": "-", "·": "*", "√": "sqrt", "±": "+-", "²": "^2", "³": "^3"}
_HANDLER = "rely-spell-out"


def spell_out_symbols() -> None:
    """From now on, β becomes `beta` where it cannot be written."""
    codecs.register_error(_HANDLER, _replacement)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _replacement(failure: UnicodeError) -> tuple[str, int]:
    if not isinstance(failure, UnicodeEncodeError):
        raise failure
    return "".join(map(_spelled, failure.object[failure.start : failure.end])), failure.end


def _spelled(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER "):
        return name.split()[3].lower().replace("lamda", "lambda")
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SPELLED.get(character) or unaccented or "?"
