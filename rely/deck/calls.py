"""What lies behind a method's limit state: the map to x, counting, monitoring and failed runs."""

import threading
from collections.abc import Iterator, Sequence

import numpy as np

from rely.arrays import Matrix
from rely.deck.session import Session
from rely.deck.settings import Settings
from rely.diagnostics import AnalysisError, Diagnostic, error, warning
from rely.models.model import Request
from rely.probability.joint import JointDistribution

_SHOWN_INPUTS = 12


class ModelCalls:
    """The model calls of one analysis record. Safe in threads."""

    def __init__(self, session: Session, settings: Settings) -> None:
        self.count = 0
        self.failed = 0
        self.undefined: set[str] = set()
        """The limit states that had no value in a failed run."""
        self._session = session
        self._settings = settings
        self._failure = ""
        self._messages: dict[Diagnostic, None] = {}
        self._lock = threading.Lock()
        everything = settings.imon == "VDBG"
        self._shown = [
            everything or switch == "YES" for switch in (settings.lsfr, settings.pruv, settings.prxv)
        ]

    @property
    def workers(self) -> int:
        """One thread where calls are written out or end the analysis, so that their order is fixed."""
        ordered = any(self._shown) or self._settings.clse == "YES"
        return 1 if ordered and self._session.problem.model.cheap else self._session.evaluator.workers

    def log(self, text: str) -> None:
        if self._settings.imon not in ("NONE", "SMAL"):
            self._session.observer.log(text)

    def evaluate(self, u: Matrix, outputs: Sequence[str], joint: JointDistribution) -> Matrix:
        """One column for each limit state in `outputs`."""
        if not len(u):
            return np.empty((0, len(outputs)))
        return self._evaluate(u, joint.to_x(u), outputs)

    def evaluate_designs(
        self, u: Matrix, outputs: Sequence[str], joints: Sequence[JointDistribution]
    ) -> Matrix:
        """One batch in which each point has a design of its own."""
        x = np.vstack([joint.to_x(point[np.newaxis]) for point, joint in zip(u, joints, strict=True)])
        return self._evaluate(u, x, outputs)

    def _evaluate(self, u: Matrix, x: Matrix, outputs: Sequence[str]) -> Matrix:
        if not self._session.problem.model.cheap and not np.isfinite(x).all():
            raise AnalysisError(error("bad-point", "the method reached a point with no finite input values"))
        fatal = self._settings.clse == "YES"
        finished: list[int] = []

        def advance(calls: int) -> None:
            finished.append(calls)
            self._session.observer.advance(calls)

        try:
            batch = self._session.evaluator(
                x, Request(outputs, self._settings.entr, fatal, advance, self.log)
            )
        except AnalysisError:
            with self._lock:
                self.count += sum(finished)
            raise
        with self._lock:
            self._write_out(u, x, batch.values, outputs)
            self.count += len(u) - batch.skipped
            self._messages.update(dict.fromkeys(batch.diagnostics))
            if np.isnan(batch.values.min()):
                gaps = np.isnan(batch.values)
                rows = np.flatnonzero(gaps.any(axis=1))
                self.undefined.update(outputs[i] for i in np.flatnonzero(gaps.any(axis=0)).tolist())
                self.failed += len(rows) - batch.skipped
                reason = batch.failure or f"{outputs[gaps[rows[0]].argmax()]} has no value"
                failure = f"{reason} at {_show(self._session.problem.joint.names, x[rows[0]])}"
                # Threads finish in any order, so the example that is shown is not simply the earliest.
                self._failure = min(self._failure or failure, failure)
                if fatal:
                    hint = "CTRL CLSE NO counts such a run as a failure and goes on"
                    raise AnalysisError(error("failed-run", self._failure, hint=hint))
        return batch.values

    def diagnostics(self, *, failures: bool = True) -> Iterator[Diagnostic]:
        yield from self._messages
        if failures and self.failed and self._settings.clse == "NO":
            message = f"{self.failed} of {self.count} model runs failed; in one, {self._failure}"
            yield warning("failed-runs", message)

    def _write_out(self, u: Matrix, x: Matrix, values: Matrix, outputs: Sequence[str]) -> None:
        log = self._session.observer.log
        if self._settings.imon in ("DBG", "VDBG"):
            log(f"batch of {len(u)} points for {', '.join(outputs)}")
        parts = [
            part
            for part, shown in zip((("g", values), ("u", u), ("x", x)), self._shown, strict=True)
            if shown
        ]
        if parts:
            layout = "call %d:" + "".join(f"  {label}" + " %.10g" * part.shape[1] for label, part in parts)
            rows = np.hstack([part for _, part in parts]).tolist()
            log("\n".join(layout % (number, *row) for number, row in enumerate(rows, self.count + 1)))


def _show(names: Sequence[str], x: Matrix) -> str:
    shown = ", ".join(f"{name} = {value:.6g}" for name, value in zip(names[:_SHOWN_INPUTS], x, strict=False))
    return shown + (", …" if len(names) > _SHOWN_INPUTS else "")


def quiet_request(outputs: Sequence[str]) -> Request:
    """For evaluations that belong to no analysis."""
    return Request(outputs, 0, False, lambda calls: None, lambda text: None)
