"""Limit states that are Python functions in memory, for the Python API."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np

from rely.arrays import Matrix
from rely.cadinp.formula import Columns, Formula
from rely.diagnostics import AnalysisError, error
from rely.models.dispatch import FIRST_RUNS
from rely.models.formulas import Formulas, Given, Response
from rely.models.model import SYSTEM, Batch, Evaluator, Request, Resources
from rely.models.python_calls import Values, call, call_at
from rely.models.running.bench import Bench
from rely.models.solver import Answer, RunFailure, Solver, Variables
from rely.models.solver_model import SolverModel

Function = Callable[[Values], object]


class CallableModel:
    """`function` gets the variables by name, and returns g, or a mapping with each of the `names`.

    It is called point by point, in as many threads as there are jobs; or, if `vectorised`, with an array of
    values for each variable (a row for each point of a random field). An exception or NaN is a failed run.
    SYSTEM is one of the names, or the formula `system`, or the series system. No run is stored.
    """

    def __init__(
        self,
        function: Function,
        names: Sequence[str],
        columns: Columns,
        *,
        vectorised: bool = False,
        system: Formula | None = None,
    ) -> None:
        self._solver = _CallableSolver(function, names, columns)
        text = f"Python function {self._solver.label}"
        definitions: dict[str, Formula | Given] = {name: Given(Response(0, name), text) for name in names}
        if system:
            definitions[SYSTEM] = system
        self._model = SolverModel([self._solver], Formulas(definitions, columns), columns)
        self.cheap = self._vectorised = vectorised
        self._token = os.urandom(8).hex()  # what a function computes cannot be told from outside
        self.functions: Mapping[str, str] = self._model.functions

    def identity(self, function: str) -> str:
        return f"{self._token} {function}"

    @contextmanager
    def open(self, resources: Resources) -> Iterator[Evaluator]:
        if self._vectorised:
            yield _VectorisedEvaluator(self._solver, self._model)
        else:
            with self._model.open(resources) as evaluator:
                yield evaluator


class _CallableSolver(Solver):
    in_process = True
    digest = None

    def __init__(self, function: Function, names: Sequence[str], columns: Columns) -> None:
        self.function = function
        self.label = str(getattr(function, "__name__", type(function).__name__))
        self.inputs = tuple(columns)
        self.outputs = tuple(names)

    def run(self, variables: Variables, bench: Bench) -> Answer:
        return call_at(self.function, self.label, self.outputs, variables)


class _VectorisedEvaluator:
    workers = 1

    def __init__(self, solver: _CallableSolver, model: SolverModel) -> None:
        self._solver = solver
        self._model = model
        self._proven = False
        self._early_failures = 0

    def __call__(self, x: Matrix, request: Request) -> Batch:
        failures: list[RunFailure] = []
        columns = zip(self._solver.outputs, self._halving(x, failures).T, strict=True)
        values = self._model.formulas.values(x, request.outputs, {Response(0, n): c for n, c in columns})
        request.advance(len(x))
        return Batch(values, failures[0].reason if failures else None)

    def _halving(self, x: Matrix, failures: list[RunFailure]) -> Matrix:
        """Split a batch that raises, until the points that cause it stand alone."""
        solver = self._solver
        # Copies, since a function may work in place.
        values = Values({name: x[:, column].copy() for name, column in self._model.columns.items()})
        try:
            result = np.array(call(solver.function, solver.label, solver.outputs, values, len(x))).T
        except RunFailure as caught:
            # Split outside this handler, or each traceback would quote all the earlier ones.
            failure = caught
        else:
            self._proven = True
            return result
        if not failure.output:  # it raised nothing: what it returns is wrong for any point
            hint = "a vectorised function returns an array with one value for each point"
            raise AnalysisError(error("bad-function", failure.reason, hint=hint))
        if len(x) > 1:
            return np.vstack([self._halving(half, failures) for half in np.array_split(x, 2)])
        failures.append(failure)
        self._early_failures += not self._proven
        if self._early_failures >= FIRST_RUNS and not self._proven:
            message = f"the first {self._early_failures} runs all failed; in the last, {failure.reason}"
            raise AnalysisError(error("first-runs-failed", f"{message}\n{failure.output}"))
        return np.full((1, len(solver.outputs)), np.nan)
