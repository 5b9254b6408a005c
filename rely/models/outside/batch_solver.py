"""Any batch program: TMPL and COPY fill a folder, SOLV runs in it, RESP reads from it."""

import re
from collections.abc import Sequence
from pathlib import Path

from rely.cadinp.source import read_text
from rely.diagnostics import InputError
from rely.models.outside.commands import Command
from rely.models.outside.files import RunFiles
from rely.models.outside.responses import ResponseRule
from rely.models.outside.templates import Template
from rely.models.running.bench import Bench
from rely.models.solver import Answer, RunFailure, Solver, Variables, digest_of, file_digest
from rely.workspace import Workspace, is_file


class BatchSolver(Solver):
    """`programs` are files outside the run's folder that decide its answers: executables and scripts."""

    def __init__(
        self,
        files: RunFiles,
        commands: Sequence[Command],
        rules: Sequence[ResponseRule],
        programs: Sequence[Path] = (),
        watched: Sequence[Path] = (),
    ) -> None:
        self._files = files
        self._commands = commands
        self._rules = rules
        words = (word for command in commands for word in command.arguments if isinstance(word, Template))
        self.label = ", ".join(dict.fromkeys(command.label for command in commands))
        self.inputs = tuple(sorted(files.inputs.union(*(word.inputs for word in words))))
        self.outputs = tuple(rule.name for rule in rules)
        self.watched = tuple(watched)
        identities = [command.identity for command in commands]
        self.digest = digest_of(
            "batch", files.digest, identities, list(rules), list(map(file_digest, programs))
        )

    def run(self, variables: Variables, bench: Bench) -> Answer:
        folder = bench.folder()
        doubts = self._files.write(folder, variables)
        texts: dict[str, list[str]] = {}
        try:
            for command in self._commands:
                command.run(variables, bench, doubts)
            for rule in self._rules:
                if rule.file not in texts:
                    texts[rule.file] = output_lines(folder, rule.file)
            values = tuple(rule.read(texts[rule.file], doubts) for rule in self._rules)
        except RunFailure as failure:
            raise RunFailure(failure.reason, command.output(folder)) from None
        return Answer(values, tuple(doubts))


def output_lines(folder: Path, name: str) -> list[str]:
    """Without the blank lines at its end."""
    path = Workspace(folder).locate(name)
    if not is_file(path):
        raise RunFailure(f"the solver wrote no file {name}")
    try:
        text = read_text(path).rstrip()
    except InputError as failure:
        raise RunFailure(f"{name}: {failure.diagnostics[0].message}") from None
    return re.split(r"\r*\n|\r", text) if text else []
