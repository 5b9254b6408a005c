"""Limit states that are explicit formulas."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from rely.arrays import Matrix
from rely.cadinp.formula import Columns, Formula
from rely.models.model import SYSTEM, Batch, Evaluator, Request, Resources


class FormulaModel:
    """The system is `system`, a formula of the inputs and the functions, or else their series system."""

    cheap = True

    def __init__(self, formulas: Mapping[str, Formula], system: Formula | None, columns: Columns) -> None:
        self._compiled = {name: formula.compile(columns) for name, formula in formulas.items()}
        width = max(c.stop if isinstance(c, slice) else c + 1 for c in columns.values())
        with_functions = {**columns, **{name: width + i for i, name in enumerate(formulas)}}
        self._system = system.compile(with_functions) if system else None
        self.functions = {name: formula.text for name, formula in formulas.items()}
        self.functions[SYSTEM] = system.text if system else "series system of all functions"

    def identity(self, function: str) -> str:
        if function != SYSTEM:
            return self._compiled[function].identity
        return repr([part.identity for part in (*self._compiled.values(), self._system) if part])

    def values(self, x: Matrix, outputs: list[str]) -> Matrix:
        needed = self._compiled if SYSTEM in outputs else outputs
        found = {name: self._compiled[name].function(x) for name in needed}
        if SYSTEM in outputs:
            parts = np.array(list(found.values()))
            found[SYSTEM] = self._system.function(np.vstack([x.T, parts]).T) if self._system else parts.min(0)
        if len(outputs) == 1:
            return found[outputs[0]][:, np.newaxis]
        return np.array([found[name] for name in outputs]).T

    @contextmanager
    def open(self, resources: Resources) -> Iterator[Evaluator]:
        yield _FormulaEvaluator(self, resources.jobs or available_cores())


@dataclass(frozen=True)
class _FormulaEvaluator:
    model: FormulaModel
    workers: int

    def __call__(self, x: Matrix, request: Request) -> Batch:
        values = self.model.values(x, list(request.outputs))
        request.advance(len(x))
        return Batch(values)


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
