"""Which files a Python model consists of, found without running it."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from rely.workspace import is_file


class Sources(NamedTuple):
    modules: dict[str, bytes]
    """The file and those that it imports from its own folder, by their paths from there."""
    named: tuple[Path, ...]
    """Other files that a string in them names, such as a table."""


def find_sources(script: Path) -> Sources:
    root = script.parent
    modules: dict[str, bytes] = {}
    named: dict[Path, None] = {}
    pending = [script]
    while pending:
        path = pending.pop()
        if (name := path.relative_to(root).as_posix()) in modules:
            continue
        with suppress(OSError, SyntaxError, ValueError, RecursionError):  # running it will tell
            modules[name] = path.read_bytes()
            for node in ast.walk(ast.parse(modules[name])):
                pending += filter(is_file, _imported(node, root, Path(name).parent))
                if (
                    isinstance(node, ast.Constant)
                    and isinstance(node.value, str)
                    and is_file(root / node.value)
                ):
                    named[(root / node.value).absolute()] = None
    return Sources(modules, tuple(named))


def _imported(node: ast.AST, root: Path, package: Path) -> Iterator[Path]:
    """Every file under `root` that the statement might load."""
    names: list[list[str]] = []
    if isinstance(node, ast.Import):
        names = [alias.name.split(".") for alias in node.names]
    elif isinstance(node, ast.ImportFrom):
        start = package.parts[: max(len(package.parts) + 1 - node.level, 0)] if node.level else ()
        names = [[*start, *filter(None, (node.module or "").split(".")), alias.name] for alias in node.names]
    for parts in names:
        for length in range(1, len(parts) + 1):
            yield root.joinpath(*parts[: length - 1], parts[length - 1] + ".py")
            yield root.joinpath(*parts[:length], "__init__.py")
