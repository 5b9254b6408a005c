"""Limit states that need solver runs."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

import numpy as np

from rely.arrays import Matrix, Vector
from rely.cadinp.formula import Columns
from rely.models.columns import packed
from rely.models.dispatch import Dispatcher
from rely.models.formulas import Formulas, Response
from rely.models.memory import Memory
from rely.models.model import Batch, Evaluator, Request, Resources
from rely.models.running.pool import LocalPool, Pool
from rely.models.solver import Solver


class SolverModel:
    """One run of a solver serves all its responses. It runs only for the limit states that need it."""

    cheap = False

    def __init__(self, solvers: Sequence[Solver], formulas: Formulas, columns: Columns) -> None:
        self.solvers = solvers
        self.formulas = formulas
        self.columns = columns
        self.functions = formulas.texts

    def identity(self, function: str) -> str:
        solvers = (self.solvers[number] for number in self.formulas.solvers([function]))
        parts = [(solver.digest or id(solver), packed(self.columns, solver.inputs)) for solver in solvers]
        return f"{self.formulas.identity(function)} {parts}"

    @contextmanager
    def open(self, resources: Resources) -> Iterator[Evaluator]:
        with closing(_pool(resources)) as pool:
            yield _SolverEvaluator(self, pool, resources)


class _SolverEvaluator:
    def __init__(self, model: SolverModel, pool: Pool, resources: Resources) -> None:
        self._model = model
        self._pool = pool
        self._dispatchers = [
            Dispatcher(solver, model.columns, pool, Memory(solver, resources.store, resume=resources.resume))
            for solver in model.solvers
        ]
        self._lock = threading.Lock()

    @property
    def workers(self) -> int:
        return self._pool.workers

    def __call__(self, x: Matrix, request: Request) -> Batch:
        needed = self._model.formulas.solvers(request.outputs)
        responses: dict[Response, Vector] = {}
        batches = []
        for number in needed:
            with self._lock:
                batch = self._dispatchers[number](x, request if number == needed[-1] else request.silent())
            outputs = (Response(number, name) for name in self._model.solvers[number].outputs)
            responses.update(zip(outputs, batch.values.T, strict=True))
            batches.append(batch)
        if not needed:
            request.advance(len(x))
        values = self._model.formulas.values(x, request.outputs, responses)
        first = np.flatnonzero(np.isnan(values).any(axis=1))[:1]
        failure = next((batch.failure for batch in batches if np.isnan(batch.values[first]).any()), None)
        messages = tuple(message for batch in batches for message in batch.diagnostics)
        return Batch(values, failure, messages, max((batch.skipped for batch in batches), default=0))


def _pool(resources: Resources) -> Pool:
    if resources.scheduler:
        from rely.models.running.cluster import ClusterPool

        return ClusterPool(resources.scheduler, resources.jobs, resources.scratch)
    return LocalPool(resources.jobs or 1, resources.scratch)
