"""What a deck leaves behind beside its results, and what it finds of earlier runs."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rely.cadinp.interpreter import Interpreter
from rely.cadinp.units import Measure, Unit
from rely.cadinp.variables import Variable
from rely.diagnostics import Findings, InputError, error
from rely.store.database import Store
from rely.store.variables import load_variables, save_variables
from rely.workspace import Workspace, is_file


@dataclass
class Effects:
    """Gathered while the deck is checked, and carried out only when it runs."""

    stored: Mapping[str, Variable] = field(default_factory=dict)
    deleted: frozenset[str] = frozenset()
    files: dict[Path, tuple[str, bool]] = field(default_factory=dict)
    """The text of each, and whether it is appended."""

    def commit(self, store: Store) -> None:
        for path, (text, append) in self.files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("a" if append else "w", encoding="utf-8", errors="replace") as file:
                file.write(text)
        if self.stored or self.deleted:
            # A variable whose value is unknown is deleted, so that no later run takes the old one for it.
            known = {name: value for name, value in self.stored.items() if isinstance(value, list | str)}
            save_variables(store, known, (*self.deleted, *self.stored))


class Gatherer:
    """Follows an interpreter, and asks the workspace about each file as soon as the deck names it."""

    def __init__(self, interpreter: Interpreter, workspace: Workspace, findings: Findings) -> None:
        self._interpreter = interpreter
        self._workspace = workspace
        self._findings = findings
        self._paths: dict[str, Path | None] = {}

    def claim_files(self) -> None:
        files = self._interpreter.printout.files
        for key in files.keys() - self._paths.keys() if len(files) > len(self._paths) else ():
            file, self._paths[key] = files[key], None
            with self._findings.catching():
                self._paths[key] = self._workspace.output(file.name, file.place, append=file.append)

    def effects(self) -> Effects:
        self.claim_files()
        interpreter = self._interpreter
        stored = {name: value for name, value in interpreter.stored.items() if name in interpreter.assigned}
        effects = Effects(stored, frozenset(interpreter.scope.deleted))
        for key, file in interpreter.printout.files.items():
            if path := self._paths[key]:
                earlier, append = effects.files.get(path, ("", True)) if file.append else ("", False)
                effects.files[path] = earlier + file.text, append
        return effects


class EarlierRuns:
    """Opens a store only when the deck asks for a variable that it has not set."""

    def __init__(self, deck: Path, workspace: Workspace) -> None:
        self._own = workspace.out / f"{deck.stem}.rdb"
        self._workspace = workspace
        self._read: dict[str | None, Mapping[str, Variable]] = {}

    def __call__(self, project: str | None) -> Mapping[str, Variable]:
        if project not in self._read:
            self._read[project] = {}
            path = self._own if project is None else self._store_of(project)
            if is_file(path) and path.stat().st_size:
                with closing(Store(path)) as store:
                    self._read[project] = load_variables(store, _decoded)
        return self._read[project]

    def _store_of(self, project: str) -> Path:
        stem = project[:-4] if project.lower().endswith((".cdb", ".rdb", ".dat")) else project
        for folder in (self._workspace.out, self._workspace.folder):
            if is_file(path := self._workspace.locate(f"{stem}.rdb", folder)):
                return path
        hint = "rely cannot read a .cdb file; run that project with rely first"
        raise InputError(error("missing-file", f"cannot find the store '{stem}.rdb'", hint=hint))


def _decoded(value: Any) -> Variable:
    return value if isinstance(value, str) else [_element(element) for element in value]


def _element(element: Any) -> float | Measure | None:
    if not isinstance(element, list):
        return None if element is None else float(element)
    value, (name, scale, dimension) = element
    return Measure(float(value), Unit(str(name), float(scale), tuple(map(float, dimension))))
