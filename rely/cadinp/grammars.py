"""Loads the .lark files."""

import contextlib
import sys
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer

_PACKAGED = Path(__file__).with_name("grammar")
_CHECKOUT = Path(__file__).parents[2] / "grammar"
_ZEROS = str.maketrans("123456789", "0" * 9)


def shape(text: str) -> str:
    """With each digit a 0. Long decks repeat a few shapes, and one parse serves all texts of a shape."""
    return text.translate(_ZEROS)


def load(name: str, starts: list[str], builder: Transformer[Token, Any]) -> Lark:
    """An LALR parser that hands each rule straight to `builder`."""
    folder = _PACKAGED if _PACKAGED.is_dir() else _CHECKOUT
    text = (folder / f"{name}.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", start=starts, transformer=builder, cache=_cache_file(name))


def _cache_file(name: str) -> str | bool:
    """Where Lark keeps the tables; it builds them anew if the file is stale or damaged.

    The file is a pickle, so it lies beside this module's bytecode: whoever can change the one can change
    the other. Lark's own choice would be the temporary folder, where any user can write.
    """
    with contextlib.suppress(OSError, NotImplementedError):
        path = Path(cache_from_source(__file__)).with_name(f"{name}.{sys.implementation.cache_tag}.lark")
        path.parent.mkdir(exist_ok=True)
        return str(path)
    return False
