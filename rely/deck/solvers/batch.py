"""SOLV."""

from collections.abc import Sequence
from pathlib import Path

from rely.cadinp.formula import Columns
from rely.cadinp.record import Record
from rely.deck.options import Context
from rely.deck.solvers.files import name_in_run
from rely.deck.solvers.responses import response_rule
from rely.diagnostics import Findings
from rely.models.outside.batch_solver import BatchSolver
from rely.models.outside.commands import PYTHON, Command, find_program, split_words
from rely.models.outside.files import RunFiles, inner_name
from rely.models.outside.python_sources import find_sources
from rely.models.outside.templates import Template
from rely.workspace import is_file

_SHELL_WORDS = (">", ">>", "<", "|", "||", "&", "&&", ";", "2>", "2>&1")
_SCRIPTS = (".py", ".sh", ".tcl", ".pl", ".rb", ".js", ".m", ".jl", ".r", ".bat", ".cmd", ".ps1", ".awk")


def batch_solver(
    records: Sequence[Record],
    responses: Sequence[Record],
    files: RunFiles,
    columns: Columns,
    context: Context,
) -> BatchSolver:
    findings = Findings()
    reader = _CommandReader(files, columns, context)
    commands, rules = [], []
    for number, record in enumerate(records, 1):
        with findings.catching():
            commands.append(reader.command(record, number))
    for record in responses:
        with findings.catching():
            rules.append(response_rule(record, commands[-1].stdout if commands else "", columns, context))
    findings.raise_errors()
    for record, rule in zip(responses, rules, strict=True):
        if files.is_template(rule.file):
            message = f"{rule.file} is a template, so the solver's input might pass for its result"
            raise record.error("FILE", "bad-path", message, "have the solver write another file")
        files.discard(rule.file)  # a result from a trial by hand, which would hide a run that writes none
    return BatchSolver(files, commands, rules, reader.programs, reader.watched)


class _CommandReader:
    """Also gathers the files that the commands name, since they are part of the model."""

    def __init__(self, files: RunFiles, columns: Columns, context: Context) -> None:
        self.programs: list[Path] = []
        self.watched: list[Path] = []
        self._files = files
        self._columns = columns
        self._context = context

    def command(self, record: Record, number: int) -> Command:
        text, place = record.text("CMD"), record.place_of("CMD")
        self._context.workspace.require_trust(f"run '{text}'", place)
        words = split_words(text)
        if not words or not words[0] or "\0" in text:
            problem = "a quote that is not closed" if words is None else "no program"
            raise record.error("CMD", "bad-command", f"the command has {problem}")
        if operator := next((word for word in words if word in _SHELL_WORDS and word in text.split()), None):
            hint = "use OUT and INP for redirection, and one SOLV record for each program"
            raise record.error("CMD", "bad-command", f"there is no shell to understand {operator}", hint)
        program = self._program(words[0], record, number)
        arguments = [Template(word, self._columns, lambda start, end: place) for word in words[1:]]
        self._gather([argument.text for argument in arguments if not argument.inputs], record)
        return Command(
            program,
            arguments,
            name_in_run(record, "OUT") if "OUT" in record else f"rely-solv{number}.out",
            f"rely-solv{number}.err",
            record.number("TIME") if "TIME" in record else None,
            name_in_run(record, "INP") if "INP" in record else None,
            record.text("FAIL") if "FAIL" in record else None,
        )

    def _program(self, word: str, record: Record, number: int) -> str:
        """Among the run's files, else beside the deck, else on the PATH."""
        inner = inner_name(word)
        if word.lower() == PYTHON:
            return PYTHON
        if inner and inner in self._files:
            return inner
        beside = self._context.workspace.locate(word).absolute()
        bare = not any(slash in word for slash in "/\\")
        found = find_program(str(beside)) or (find_program(word) if bare else None)
        if found:
            self._depend_on(Path(found))
        if self._context.options.scheduler:  # each worker looks for it
            if found and inner and found == str(beside):
                self._files.add(inner, beside, record.place_of("CMD"))
            return word
        if found or (inner and not bare and number > 1):  # an earlier command may make it
            return found or word
        if is_file(beside):
            hint = "make it executable, or put its interpreter first, such as {{python}}"
            raise record.error("CMD", "missing-program", f"{beside} is not a program", hint)
        hint = "it is looked for beside the deck and on the PATH; else give its full path"
        raise record.error("CMD", "missing-program", f"cannot find the program '{word}'", hint)

    def _gather(self, words: Sequence[str], record: Record) -> None:
        for word in words:
            inner, path = inner_name(word), self._context.workspace.locate(word)
            is_script = path.suffix.lower() in _SCRIPTS and is_file(path)
            if is_script and inner:
                self._bring(inner, path, record)
            elif is_script and Path(word).is_absolute():
                self._depend_on(path)
            elif is_file(named := Path(word.rpartition("=")[2])) and named.is_absolute():
                self.watched.append(named)

    def _bring(self, name: str, script: Path, record: Record) -> None:
        """A script beside the deck needs no COPY, nor do the modules that it imports from there."""
        wanted = {name: script}
        if script.suffix.lower() == ".py":
            modules, named = find_sources(script)
            others = (module for module in modules if module != script.name)
            wanted |= {Path(name).parent.joinpath(m).as_posix(): script.parent / m for m in others}
            self.watched += named
        for target, path in wanted.items():
            if target not in self._files:
                self._context.workspace.protect(path)
                self._files.add(target, path, record.place_of("CMD"))

    def _depend_on(self, program: Path) -> None:
        self._context.workspace.protect(program)
        self.programs.append(program)
        if program.suffix.lower() == ".py":
            modules, named = find_sources(program)
            self.programs += [program.parent / name for name in sorted(modules)]
            self.watched += named
