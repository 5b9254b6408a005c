"""TMPL and COPY."""

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from rely.cadinp.formula import Columns
from rely.cadinp.record import Record
from rely.deck.options import Context
from rely.diagnostics import Findings, warning
from rely.models.outside.files import RunFiles, inner_name
from rely.workspace import Workspace, is_file

_MOST_FILES = 20_000
_OUR_SUFFIXES = (".rti", ".mti", ".pti", ".rdb", ".rdb-journal", ".runs")
"""What a run of rely changes must not count as a change of the model."""


def run_files(
    templates: Sequence[Record],
    copies: Sequence[Record],
    columns: Columns,
    context: Context,
    findings: Findings,
) -> RunFiles:
    """A template wins over the file of its name in a copied folder or pattern."""
    files, workspace = RunFiles(), context.workspace
    for record in (*templates, *copies):
        with findings.catching():
            place, is_template = record.place_of("FILE"), record.name == "TMPL"
            several = None if is_template else _several(record, workspace)
            for name, path in several or [_single(record, workspace)]:
                if name in files and not (several and files.is_template(name)):
                    raise record.error(
                        "FILE", "duplicate", f"the run's folder gets {name} twice", "rename one with TO"
                    )
                if name not in files:
                    workspace.protect(path)
                    files.add(name, path, place, columns if is_template else None)
                if is_template and not files.placeholders(name):
                    hint = "write {{name}} where a variable belongs, or take COPY for a fixed file"
                    context.findings.add(
                        warning("no-placeholder", f"{path.name} has no placeholder", place, hint)
                    )
    return files


def name_in_run(record: Record, item: str) -> str:
    name = inner_name(record.text(item))
    if name is None:
        message = f"'{record.text(item)}' is not a file inside the run's own folder"
        raise record.error(
            item, "bad-path", message, "runs that shared a file would read each other's results"
        )
    return name


def _single(record: Record, workspace: Workspace) -> tuple[str, Path]:
    path = workspace.input(record.text("FILE"), record.place_of("FILE"))
    return name_in_run(record, "TO") if "TO" in record else inner_name(record.text("FILE")) or path.name, path


def _several(record: Record, workspace: Workspace) -> list[tuple[str, Path]] | None:
    """The files of a folder or a pattern; None if the record names one file."""
    given = PurePosixPath(record.text("FILE").replace("\\", "/"))
    is_pattern = any(mark in given.name for mark in "*?")
    source = given.parent if is_pattern else given
    folder = workspace.locate(str(source))
    if not is_pattern and not _is_folder(folder):
        return None
    target = inner_name(str(source)) or ("" if is_pattern else source.name.strip("."))
    if "TO" in record:
        target = "" if record.text("TO") == "." else name_in_run(record, "TO")
    pattern = given.name.casefold().replace("[", "[[]") if is_pattern else "*"
    found = []
    for path in _walk(folder, pattern, workspace) if _is_folder(folder) else ():
        found.append((PurePosixPath(target, path.relative_to(folder).as_posix()).as_posix(), path))
        if len(found) > _MOST_FILES:
            raise record.error("FILE", "limit", f"'{given}' stands for more than {_MOST_FILES:,} files")
    if not found:
        hint = f"paths are relative to the deck's folder, {workspace.folder}"
        raise record.error("FILE", "missing-file", f"'{given}' stands for no file", hint)
    return found


def _walk(folder: Path, pattern: str, workspace: Workspace) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        ours = path.suffix.lower() in _OUR_SUFFIXES or (
            path.suffix == ".html" and is_file(path.with_suffix(".rdb"))
        )
        if ours or path.name.startswith(".") or path.name == "__pycache__":
            continue
        if fnmatchcase(path.name.casefold(), pattern):
            if is_file(path):
                yield path
            elif _is_folder(path) and not path.is_symlink() and path.resolve() != workspace.out.resolve():
                yield from _walk(path, "*", workspace)


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except (OSError, ValueError):
        return False
