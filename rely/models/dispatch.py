"""Takes the points of a batch through one solver: stored runs first, then the rest, as workers come free."""

from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import Future
from contextlib import closing
from hashlib import blake2b
from queue import Empty, SimpleQueue
from textwrap import indent

import numpy as np

from rely.arrays import Matrix, Vector
from rely.cadinp.formula import Columns
from rely.diagnostics import AnalysisError, Diagnostic, error, note
from rely.models.columns import packed, selection
from rely.models.memory import Memory
from rely.models.model import Batch, Request
from rely.models.running.pool import Pool
from rely.models.solver import Answer, Failure, Outcome, Solver, Variables

FIRST_RUNS = 5
"""If so many fail before one succeeds, the model is taken to be broken."""
_PATIENCE_SECONDS = 0.5
"""Windows does not deliver Ctrl-C to a thread that waits without a limit."""
_MOST_MESSAGES = 20


class Dispatcher:
    """Its results depend on the order of the points alone, never on the order in which they finish."""

    def __init__(self, solver: Solver, columns: Columns, pool: Pool, memory: Memory) -> None:
        self._solver = solver
        self._layout = packed(columns, solver.inputs)
        self._selection = selection(columns, self._layout)
        self._pool = pool
        self._memory = memory
        self._proven = False
        self._early_failures = 0
        self._messages: dict[Diagnostic, None] = {}

    def __call__(self, x: Matrix, request: Request) -> Batch:
        """One column for each output of the solver."""
        x = np.ascontiguousarray(x[:, self._selection], dtype="<f8") + 0.0  # -0.0 is the point 0.0
        keys = [blake2b(point.tobytes(), digest_size=16).digest() for point in x]
        points = dict(zip(keys, x, strict=True))
        results = self._memory.recall(list(points))
        if results:
            request.log(f"{self._solver.label}: {len(results)} of {len(points)} runs are known already")
        request.advance(len(x) - len(points) + len(results))
        try:
            self._complete(points, results, request)
        finally:
            self._memory.save()
        return self._batch([results.get(key) for key in keys])

    def _complete(
        self, points: Mapping[bytes, Vector], results: dict[bytes, Answer | Failure], request: Request
    ) -> None:
        opening = 0 if self._proven else min(len(points), max(FIRST_RUNS - self._early_failures, 1))
        missing = {key: point for key, point in points.items() if key not in results}
        failures = 0
        with closing(self._run(missing, request)) as finishing:
            for number, key in enumerate(points, 1):
                while key not in results:
                    results.update([next(finishing)])
                if isinstance(failure := results[key], Answer):
                    self._proven = True
                    continue
                failures += 1
                self._early_failures += not self._proven
                if request.stop_at_failure:
                    for later in list(points)[number:]:  # which of them are done depends on the jobs
                        results.pop(later, None)
                    return
                # After one failed point, a search may still find its way from another.
                if failures == number == opening and self._early_failures > 1:
                    raise AnalysisError(self._broken(failure))

    def _run(
        self, points: Mapping[bytes, Vector], request: Request
    ) -> Generator[tuple[bytes, Answer | Failure], None, None]:
        """Results as they finish. Each is stored before its worker gets the next point."""
        running: dict[Future[Outcome], bytes] = {}
        finished: SimpleQueue[Future[Outcome]] = SimpleQueue()
        waiting = iter(points)
        try:
            while True:
                while len(running) < self._pool.capacity and (key := next(waiting, None)):
                    future = self._pool.submit(self._solver, self._variables(points[key]), request.retries)
                    running[future] = key
                    future.add_done_callback(finished.put)
                future = self._next(finished, request)
                key, outcome = running[future], future.result()
                self._memory.add(key, outcome)
                del running[future]
                self._log(outcome, request)
                yield key, outcome.result
        finally:
            if running:
                self._pool.abort()
            for future, key in running.items():
                if future.done() and not future.cancelled() and not future.exception():
                    self._memory.add(key, future.result())

    def _next(self, finished: SimpleQueue[Future[Outcome]], request: Request) -> Future[Outcome]:
        told = None
        while True:
            try:
                return finished.get(timeout=_PATIENCE_SECONDS)
            except Empty:
                if (obstacle := self._pool.waiting_for()) and obstacle != told:
                    request.log(f"waiting for {obstacle}")
                told = obstacle

    def _variables(self, point: Vector) -> Variables:
        values = point.tolist()
        return {name: values[column] for name, column in self._layout.items()}

    def _log(self, outcome: Outcome, request: Request) -> None:
        for number, reason in enumerate(outcome.retried, 1):
            request.log(f"retry {number} of {request.retries}: {reason}")
        if isinstance(outcome.result, Failure):
            request.log(f"failed run: {outcome.result}")
        request.advance(1)

    def _batch(self, results: Sequence[Answer | Failure | None]) -> Batch:
        values = np.full((len(results), len(self._solver.outputs)), np.nan)
        for row, result in enumerate(results):
            if isinstance(result, Answer):
                values[row] = result.values
                if len(self._messages) < _MOST_MESSAGES:
                    self._messages.update(dict.fromkeys(result.diagnostics))
        messages = list(self._messages)
        if self._memory.outdated:
            text = f"no stored run is resumed: {self._solver.label} or one of its files has changed"
            messages.append(note("model-changed", text))
        failure = next((result for result in results if isinstance(result, Failure)), None)
        if failure and failure.output and not self._proven:
            messages.append(note("solver-output", f"the first run failed{_output(failure)}"))
        return Batch(values, str(failure) if failure else None, tuple(messages), results.count(None))

    def _broken(self, failure: Failure) -> Diagnostic:
        message = f"the first {self._early_failures} runs all failed; in the last, {failure.reason}"
        hint = f"its files are kept in {failure.folder}" if failure.folder else None
        return error("first-runs-failed", message + _output(failure), hint=hint)


def _output(failure: Failure) -> str:
    return f"; its output ends with:\n{indent(failure.output, '  | ')}" if failure.output else ""
