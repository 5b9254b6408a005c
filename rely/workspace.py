"""Which files a deck may read and write."""

import os
from pathlib import Path, PureWindowsPath
from zlib import crc32

from rely.diagnostics import InputError, Place, error


class Workspace:
    """The folders of one run. A deck may come from anyone, so every path that it names passes through here.

    Paths are relative to the deck. Backslashes and a wrong letter case work on every system.
    With a `sandbox`, whatever the deck writes goes to that folder instead, and is read back from there.
    """

    def __init__(
        self, folder: Path, out: Path | None = None, *, trusted: bool = False, sandbox: Path | None = None
    ) -> None:
        self.folder = folder
        self.out = out or folder
        self.trusted = trusted
        self.sandbox = sandbox
        self._inputs: set[Path] = set()
        self._growing: set[Path] = set()
        self._outputs: dict[Path, Place | None] = {}

    @property
    def inputs(self) -> list[Path]:
        """The files that the deck has named for reading so far."""
        return sorted(self._inputs)

    def locate(self, name: str, folder: Path | None = None) -> Path:
        """The path that `name` means, whether or not the file exists."""
        path = folder or self.folder
        for part in Path(name.replace("\\", "/")).parts:
            path = _child(path, part)
        return path

    def input(self, name: str, place: Place | None, *, suffix: str = "", folder: Path | None = None) -> Path:
        """An existing file that the deck reads, tried with `suffix` too. Nothing may overwrite it."""
        for candidate in (name, name + suffix):
            path = self.locate(candidate, folder)
            if is_file(path):
                self.protect(path)
                return path
        hint = f"paths are relative to the deck's folder, {self.folder}"
        raise InputError(error("missing-file", f"cannot find the file '{name}'", place, hint))

    def readable(self, name: str, place: Place | None, *, growing: bool = False) -> Path:
        """A file that a record reads when it runs: an input, or what an earlier record writes.

        A `growing` one, such as the samples of a restart, may be appended to.
        """
        written = self._diverted(self.locate(name))
        if written.resolve() in self._outputs:
            return written
        if growing and is_file(path := self.locate(name)):
            self._growing.add(path.resolve())
            return path
        return self.input(name, place)

    def is_output(self, path: Path) -> bool:
        """Whether a record checked so far writes this file, so that its present content means nothing."""
        return path.resolve() in self._outputs

    def protect(self, path: Path) -> None:
        """Mark a file as input."""
        resolved = path.resolve()
        if resolved in self._outputs:
            raise _overwrites(path, self._outputs[resolved])
        self._inputs.add(resolved)

    def output(self, name: str, place: Place | None, *, append: bool = False) -> Path:
        """A file that the deck writes."""
        if not name.strip() or "\0" in name or (PureWindowsPath(name).drive and not Path(name).drive):
            raise InputError(error("bad-path", f"'{name}' is not a path on this system", place))
        path = self.locate(name)
        resolved = path.resolve()
        if not any(resolved.is_relative_to(root.resolve()) for root in (self.folder, self.out)):
            self.require_trust(f"write {resolved}, outside its folder and --out", place)
        if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises for overlong names
            raise InputError(error("bad-path", f"'{name}' is a folder, not a file", place))
        if resolved.suffix.lower() == ".rdb":
            raise InputError(error("protected-file", f"a .rdb file is rely's store: {path}", place))
        if resolved in self._growing and not append:
            raise _overwrites(path, place, "choose another name, or append to it with SAPD YES")
        self._refuse_protected(path, place)
        target = self._diverted(path)
        if target != path and append and is_file(path) and not is_file(target):
            target.write_bytes(path.read_bytes())
        self._outputs[target.resolve()] = place
        return target

    def claim(self, path: Path) -> Path:
        """One of rely's own result files, which the deck may neither read nor write."""
        resolved = path.resolve()
        self._refuse_protected(path, None)
        if resolved in self._outputs or resolved in self._growing:
            message = f"{path} is one of rely's result files"
            raise InputError(
                error("protected-file", message, self._outputs.get(resolved), "choose another name")
            )
        return path

    def _refuse_protected(self, path: Path, place: Place | None) -> None:
        resolved = path.resolve()
        if ".cdb" in (path.suffix.lower(), resolved.suffix.lower()):
            raise InputError(error("protected-file", f"rely never writes a .cdb file: {path}", place))
        if resolved in self._inputs or (
            is_file(path) and any(map(path.samefile, filter(is_file, self._inputs)))
        ):
            raise _overwrites(path, place)

    def _diverted(self, path: Path) -> Path:
        if self.sandbox is None:
            return path
        return self.sandbox / f"{crc32(os.fsencode(path.resolve().parent)):08x}-{path.name}"

    def require_trust(self, wish: str, place: Place | None) -> None:
        """Refuse what the deck wants to do unless the user gave --trust."""
        if not self.trusted:
            hint = "if you trust this deck, run it with --trust"
            raise InputError(error("needs-trust", f"the deck wants to {wish}", place, hint))


def is_file(path: Path) -> bool:
    """False also for names that the system refuses, such as overlong ones."""
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def _child(folder: Path, name: str) -> Path:
    exact = folder / name
    try:
        if exact.exists():
            return exact
        return min((p for p in folder.iterdir() if p.name.casefold() == name.casefold()), default=exact)
    except (OSError, ValueError):
        return exact


def _overwrites(path: Path, place: Place | None, hint: str = "choose another name") -> InputError:
    message = f"writing {path} would overwrite an input file"
    return InputError(error("protected-file", message, place, hint))
