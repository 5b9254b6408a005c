"""FUNC PYTH: a function in a Python file, called in a process and a folder of its own."""

import atexit
import inspect
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

from rely.diagnostics import InputError, Place, did_you_mean, error
from rely.models.outside.files import RunFiles
from rely.models.outside.python_sources import find_sources
from rely.models.python_calls import Values, call_at, failure_from
from rely.models.running import folders
from rely.models.running.bench import Bench
from rely.models.running.helper import LOG, Task
from rely.models.solver import Answer, RunFailure, Solver, Variables, digest_of
from rely.workspace import is_file


class PythonSolver(Solver):
    """`inputs` are the variables, each with the deck's spelling. `files` go into the folder of each call."""

    def __init__(
        self,
        path: Path,
        function: str,
        inputs: Mapping[str, str],
        outputs: Sequence[str],
        files: RunFiles,
        seconds: float | None,
        place: Place,
    ) -> None:
        self._path = path.absolute()
        self._function = function
        self._files = files
        self._seconds = seconds
        self._place = place
        self._modules, self.watched = find_sources(self._path)
        self.label = f"{path.name}:{function}"
        self.inputs = tuple(inputs)
        self._spellings = inputs
        self.outputs = tuple(outputs)
        sources = (part for module in sorted(self._modules.items()) for part in module)
        self.digest = digest_of("python", self.label, inputs, self.outputs, files.digest, *sources)

    def run(self, variables: Variables, bench: Bench) -> Answer:
        folder = bench.folder()
        doubts = self._files.write(folder, variables)
        spelled = {spelling: variables[name] for name, spelling in self._spellings.items()}
        try:
            answer = bench.helper(self, self._load).call(spelled, folder, self._seconds)
        except RunFailure as failure:
            with (folder / LOG).open("a", encoding="utf-8", errors="replace") as log:
                print(failure.output, file=log)
            raise RunFailure(failure.reason, folders.last_lines(folder / LOG)) from None
        return answer._replace(diagnostics=tuple(doubts))

    def _load(self) -> Task:
        """Runs in the helper."""
        path = self._home() / self._path.name
        sys.path.insert(0, str(path.parent))
        sys.dont_write_bytecode = True  # Python takes a file of the same size and second for unchanged
        name = "rely_model" if path.stem in sys.modules else path.stem
        loader = SourceFileLoader(name, str(path))
        spec = spec_from_file_location(name, path, loader=loader)
        assert spec
        module = sys.modules[name] = module_from_spec(spec)
        try:
            loader.exec_module(module)
        except (Exception, SystemExit) as failure:
            raise failure_from(failure, f"importing {path.name}") from None
        function = getattr(module, self._function, None)
        if not callable(function):
            raise InputError(error("bad-function", f"{self.label} is not a function", self._place))
        return partial(call_at, self._adapted(function), self.label, self.outputs)

    def _home(self) -> Path:
        """The file's own folder; but a copy as it was read, on another machine or after an edit."""
        home = self._path.parent
        if all(
            is_file(home / name) and (home / name).read_bytes() == text
            for name, text in self._modules.items()
        ):
            return home
        home = Path(tempfile.mkdtemp(prefix="rely-python-"))
        atexit.register(folders.remove, home)
        copies = {name: Path(name).read_bytes() for name in self._files if not self._files.is_template(name)}
        for name, content in (copies | self._modules).items():
            (home / name).parent.mkdir(parents=True, exist_ok=True)
            (home / name).write_bytes(content)
        return home

    def _adapted(self, function: Callable[..., object]) -> Callable[[Values], object]:
        """Parameters get the variables of their names. A single one with another name gets them all."""
        try:
            parameters = list(inspect.signature(function).parameters.values())
        except (TypeError, ValueError):
            return function
        known = Values(dict.fromkeys(self._spellings.values()))
        plain = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
        required = [p.name for p in plain if p.default is p.empty]
        names = [p.name for p in plain if p.name in known]
        if len(required) == 1 and required[0] not in known:
            return function
        if unknown := [name for name in required if name not in known]:
            hint = (
                did_you_mean(unknown[0], self.inputs)
                or "name each parameter after a variable, or take one for all"
            )
            message = f"{self.label} has the parameter {unknown[0]}, but there is no such variable"
            raise InputError(error("bad-function", message, self._place, hint))
        if any(p.kind is p.VAR_KEYWORD for p in parameters):
            taken = Values(dict.fromkeys(names))
            names += [name for name in known if name not in taken]
        elif not names:
            return function
        return lambda values: function(**{name: values[name] for name in names})
