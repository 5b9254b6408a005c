"""Hands a project to SOFiSTiK's batch runner, between two TEMPLATE blocks."""

import math
from collections.abc import Sequence
from pathlib import Path

from rely.models.outside.batch_solver import output_lines
from rely.models.outside.commands import Command
from rely.models.outside.files import RunFiles
from rely.models.outside.numbers import read_number, write_number
from rely.models.running.bench import Bench
from rely.models.solver import Answer, RunFailure, Solver, Variables, digest_of, file_digest

RESULTS = "rely-results.txt"
_UNSET = -7.654321e30
"""Stored beforehand, so that a value in the copied database cannot pass for a result."""


class SofistikSolver(Solver):
    """The job has the project's name, by which the runner finds the database and sets $(NAME)."""

    def __init__(
        self,
        runner: Sequence[str],
        project: Path,
        text: str,
        files: RunFiles,
        inputs: Sequence[str],
        outputs: Sequence[str],
        seconds: float | None,
    ) -> None:
        self._job = f"{project.stem}.dat"
        self._command = Command(runner[0], [*runner[1:], self._job], "rely-sps.out", "rely-sps.err", seconds)
        self._text = text
        self._files = files
        self.label = project.name
        self.inputs = tuple(sorted(inputs))
        self.outputs = tuple(outputs)
        program = self._command.identity, file_digest(Path(runner[0]))
        self.digest = digest_of("sofistik", program, text, files.digest, self.inputs, self.outputs)

    def run(self, variables: Variables, bench: Bench) -> Answer:
        folder = bench.folder()
        doubts = self._files.write(folder, variables)
        job = [*self._front(variables), self._text, *self._back(), ""]
        (folder / self._job).write_text("\n".join(job), encoding="utf-8", errors="replace")
        try:
            self._command.run(variables, bench, doubts)
            lines = output_lines(folder, RESULTS)
            return Answer(tuple(self._read(name, lines) for name in self.outputs), tuple(doubts))
        except RunFailure as failure:
            raise RunFailure(failure.reason, self._command.output(folder)) from None

    def _front(self, variables: Variables) -> list[str]:
        lines = [f"STO#{name} {write_number(_UNSET)}" for name in self.outputs]
        for name, value in variables.items():
            if isinstance(value, list):
                lines += [f"STO#{name}({index}) {write_number(number)}" for index, number in enumerate(value)]
            else:
                lines.append(f"STO#{name} {write_number(value)}")
        return ["+PROG TEMPLATE", "HEAD Variables from rely", *lines, "END"]

    def _back(self) -> list[str]:
        """CADINP prints fixed decimals, so each value is split into a mantissa and a power of ten."""
        lines = ["+PROG TEMPLATE", "HEAD Results for rely"]
        for number, name in enumerate(self.outputs):
            lines.append(f"LET#rely_e{number} DIV(LGT(MAX(ABS(#{name}),1.0e-30)),1)")
            lines.append(f"LET#rely_m{number} #{name}/10**#rely_e{number}")
        lines.append(f"<TEXT,FILE={RESULTS}>")
        lines += [f"{name} #(#rely_m{n},20.15) #(#rely_e{n},8.1)" for n, name in enumerate(self.outputs)]
        return [*lines, "</TEXT>", "END"]

    def _read(self, name: str, lines: Sequence[str]) -> float:
        fields = next((line.split() for line in lines if line.upper().split()[:1] == [name]), [])
        numbers = [number for number in map(read_number, fields[1:]) if number is not None]
        if len(fields) != 3 or len(numbers) != 2 or abs(numbers[1]) > 308:
            raise RunFailure(f"{RESULTS} has no number for {name}")
        value = numbers[0] * 10.0 ** round(numbers[1])
        if math.isclose(value, _UNSET, rel_tol=1e-6):
            raise RunFailure(f"{self.label} stored no value in #{name}")
        return value
