"""PROJ with the built-in frame solver."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from rely.diagnostics import AnalysisError
from rely.models.running.bench import Bench
from rely.models.running.helper import Task
from rely.models.solver import Answer, RunFailure, Solver, Variables, digest_of, file_digest
from rely.version import __version__

if TYPE_CHECKING:
    from rely.frame import Project


class ProjectSolver(Solver):
    """`outputs` are STO variables of the project."""

    built_in = in_process = True

    def __init__(
        self,
        label: str,
        project: Project,
        inputs: Sequence[str],
        outputs: Sequence[str],
        defines: Mapping[str, str],
    ) -> None:
        self.label = label
        self.inputs = tuple(sorted(inputs))
        self.outputs = tuple(outputs)
        files = [(path.name, file_digest(path)) for path in project.files]
        self.digest = digest_of(
            "project", __version__, files, sorted(defines.items()), self.inputs, self.outputs
        )
        self.project = project

    def run(self, variables: Variables, bench: Bench) -> Answer:
        if bench.alone:
            return self._solve(variables)
        # A project is not safe in threads, and they would only take turns at the interpreter.
        return bench.helper(self, self._load).call(variables, None, None)

    def _load(self) -> Task:
        return self._solve

    def _solve(self, variables: Variables) -> Answer:
        try:
            stored = self.project.run(variables)
        except AnalysisError as failure:
            cause = failure.diagnostics[0]
            raise RunFailure(f"{cause.message} ({cause.place})" if cause.place else cause.message) from None
        for name in self.outputs:
            if math.isnan(stored.get(name, math.nan)):
                raise RunFailure(f"{self.label} stored no value in #{name}")
        return Answer(tuple(stored[name] for name in self.outputs), tuple(self.project.diagnostics))
