"""FUNC PYTH."""

import ast
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from rely.cadinp.record import Record
from rely.deck.options import Context
from rely.diagnostics import Findings, InputError, Place, error
from rely.models.outside.files import RunFiles
from rely.models.outside.python_file import PythonSolver
from rely.models.python_calls import key


def python_solvers(
    records: Sequence[Record], files: RunFiles, variables: Mapping[str, str], context: Context
) -> list[PythonSolver]:
    """The records that name one function share its calls."""
    findings = Findings()
    groups: dict[tuple[Path, str], list[Record]] = {}
    for record in records:
        with findings.catching():
            groups.setdefault(_function(record, context), []).append(record)
    findings.raise_errors()
    solvers = []
    for (path, function), group in groups.items():
        names = [record.text("NAME") for record in group]
        seconds = min((record.number("TIME") for record in group if "TIME" in record), default=None)
        solvers.append(
            PythonSolver(path, function, variables, names, files, seconds, group[0].place_of("PYTH"))
        )
    return solvers


def spellings(definitions: Sequence[Record], names: Iterable[str]) -> dict[str, str]:
    """The variables as the deck writes them, since Python minds the letter case."""
    written = {}
    for record in (record for record in definitions if record.name in ("VAR", "DVAR", "RFLD")):
        place = record.place_of("NAME")
        text = place.source[place.column - 1 :][: place.width].strip("'\"")
        if key(text) == record.text("NAME") and text.isidentifier():
            written[record.text("NAME")] = text
    return {name: written.get(name, name) for name in names}


def _function(record: Record, context: Context) -> tuple[Path, str]:
    file, _, function = (part.strip() for part in record.text("PYTH").rpartition(":"))
    if not file or not function.isidentifier():
        raise record.error(
            "PYTH", "bad-function", "PYTH needs a file and a function", "write 'model.py:function'"
        )
    context.workspace.require_trust(
        f"run the Python function {function} in '{file}'", record.place_of("PYTH")
    )
    path = context.workspace.input(file, record.place_of("PYTH"), suffix=".py")
    nodes = list(ast.walk(_parse(path)))
    defined = [node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    bound = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    bound |= {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
    if function not in (*defined, *bound) and "*" not in bound:
        hint = f"it defines {', '.join(defined[:10])}" if defined else None
        raise record.error("PYTH", "bad-function", f"{path.name} has no function {function}", hint)
    return path, function


def _parse(path: Path) -> ast.Module:
    try:
        return ast.parse(path.read_bytes())
    except SyntaxError as failure:
        place = Place(
            str(path), failure.lineno or 0, max(failure.offset or 1, 1), 1, (failure.text or "").rstrip()
        )
        raise InputError(error("bad-function", f"Python cannot read this: {failure.msg}", place)) from None
    except (OSError, ValueError, RecursionError) as failure:
        raise InputError(
            error("bad-function", f"Python cannot read this: {failure}", Place(str(path)))
        ) from None
