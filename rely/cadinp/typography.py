"""Quotes and comments, and the characters that a word processor or a PDF puts in their place."""

import re

from rely.cadinp.patterns import pattern

_SIGNS = dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("×·⋅∗", "*") | {"ˆ": "^"}
_QUOTES = dict.fromkeys("‘’‚‛´`′", "'") | dict.fromkeys("“”„‟″", '"')
_PLAIN = str.maketrans(_SIGNS | _QUOTES)
_PLAIN_SIGNS = str.maketrans(_SIGNS)
_QUOTED_OR_OTHER = pattern(r"""('(?!=)[^']*'|"(?!=)[^"]*")|'[^']*'|"[^"]*"|.""")
_CODE = pattern(r"""(?:[^'"$!/]+|'[^']*'|"[^"]*"|['"]|\$\(|!=|/(?!/))*""")
_TEXT_COMMENT = pattern(r"(?:^|\s)(?:\$(?!\()|!(?!=)|//)")


def straightened(text: str) -> str:
    """Of the same length, with plain quotes and signs. Text in plain quotes stays as it is."""
    if text.isascii() and "`" not in text:
        return text
    return _QUOTED_OR_OTHER.sub(lambda match: match[1] or match[0].translate(_PLAIN), text)


def plain_signs(text: str) -> str:
    return text if text.isascii() else text.translate(_PLAIN_SIGNS)


def without_comment(text: str) -> str:
    match = _CODE.match(text)
    return match[0] if match else text


def text_without_comment(text: str) -> str:
    """In a title or a line of text a comment follows a blank, so that "Done!" keeps its mark."""
    quoted = re.match(r"""\s*('[^']*'|"[^"]*")""", text)
    comment = _TEXT_COMMENT.search(text, quoted.end() if quoted else 0)
    return text[: comment.start() if comment else None].rstrip()


def is_quoted(text: str) -> bool:
    return len(text) > 1 and text[0] in "'\"" and text[-1] == text[0]


def unquoted(name: str) -> str:
    """A file's name without quotes of any kind. Its dashes stay as they are."""
    return name.strip("'\"" + "".join(_QUOTES))
