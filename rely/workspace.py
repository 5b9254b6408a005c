"""Which files a deck may read and write."""

from pathlib import Path, PureWindowsPath

from rely.diagnostics import InputError, Place, error


class Workspace:
    """The folders of one run. A deck may come from anyone, so every path that it names passes through here.

    Paths are relative to the deck. Backslashes and a wrong letter case work on every system.
    """

    def __init__(self, folder: Path, out: Path | None = None, *, trusted: bool = False) -> None:
        self.folder = folder
        self.out = out or folder
        self.trusted = trusted
        self._inputs: set[Path] = set()
        self._outputs: dict[Path, Place | None] = {}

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

    def protect(self, path: Path) -> None:
        """Mark a file as input."""
        resolved = path.resolve()
        if resolved in self._outputs:
            raise _overwrites(path, self._outputs[resolved])
        self._inputs.add(resolved)

    def output(self, name: str, place: Place | None) -> Path:
        """A file that the deck writes. A relative name lies in the output folder."""
        if "\0" in name or (PureWindowsPath(name).drive and not Path(name).drive):
            raise InputError(error("bad-path", f"'{name}' is not a path on this system", place))
        path = self.locate(name, self.out)
        resolved = path.resolve()
        if not any(resolved.is_relative_to(root.resolve()) for root in (self.folder, self.out)):
            self.require_trust(f"write {resolved}, outside its folder and --out", place)
        return self.claim(path, place)

    def claim(self, path: Path, place: Place | None = None) -> Path:
        """Mark a file as output, unless writing it would destroy an input or a SOFiSTiK database."""
        resolved = path.resolve()
        if ".cdb" in (path.suffix.lower(), resolved.suffix.lower()):
            raise InputError(error("protected-file", f"rely never writes a .cdb file: {path}", place))
        if resolved in self._inputs or (is_file(path) and any(map(path.samefile, self._inputs))):
            raise _overwrites(path, place)
        self._outputs[resolved] = place
        return path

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


def _overwrites(path: Path, place: Place | None) -> InputError:
    message = f"writing {path} would overwrite an input file"
    return InputError(error("protected-file", message, place, "choose another name"))
