"""Loads the .lark files."""

from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer

_PACKAGED = Path(__file__).with_name("grammar")
_CHECKOUT = Path(__file__).parents[2] / "grammar"


def load(name: str, start: str, builder: Transformer[Token, Any]) -> Lark:
    """An LALR parser that hands each rule straight to `builder`."""
    folder = _PACKAGED if _PACKAGED.is_dir() else _CHECKOUT
    text = (folder / f"{name}.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", start=start, transformer=builder)
