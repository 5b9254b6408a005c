"""MC."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

import numpy as np

from rely.arrays import Matrix
from rely.cadinp.record import Record
from rely.deck.idle_items import note_idle
from rely.deck.options import Context
from rely.deck.plan import Step
from rely.deck.run import Run
from rely.deck.sampling import restart
from rely.deck.sampling.files import SampleWriter, StoredSamples
from rely.deck.sampling.influence import describe_influence
from rely.deck.sampling.shared import check_memory, most_samples, sampler_result, target_of
from rely.deck.session import Samples
from rely.deck.surfaces import samples
from rely.diagnostics import note
from rely.methods.designs import LARGEST_OPTIMISED, SOBOL_BITS, SOBOL_DIMENSIONS
from rely.methods.limit_state import LimitState
from rely.methods.sampling.blocks import batch_for, threads_for
from rely.methods.sampling.monte_carlo import MonteCarloResult, monte_carlo
from rely.methods.sampling.sources import SCRAMBLES, Design
from rely.models.model import SYSTEM
from rely.results import Analysis
from rely.workspace import Workspace

_DESIGNS: dict[str, Design] = {"PRAN": "random", "LHS": "latin", "OLH": "optimal latin", "SOBL": "sobol"}
_APPENDS = {"SAVE": "SAPD", "FSAV": "FSAP"}


class _Files(NamedTuple):
    restart: Path | None
    written: dict[str, Path]
    """By item."""


def check(step: Step, context: Context) -> None:
    record, on_model = step.record, samples.runs_model(step.record, step.problem)
    _files(record, context.workspace, on_model)
    idle = {flag: f"without {item}" for item, flag in _APPENDS.items() if not samples.file_name(record, item)}
    if not on_model:
        idle["REST"] = "on a response surface"
    elif "COV" not in record:
        idle["LSF"] = "without COV: all functions are evaluated"
    note_idle(record, idle, context)
    design, count = record.text("SPLS"), record.integer("NSPL")
    if design == "SOBL" and (
        step.problem.joint.dimension > SOBOL_DIMENSIONS or count > SCRAMBLES << SOBOL_BITS
    ):
        message = (
            f"SPLS SOBL serves up to {SOBOL_DIMENSIONS} variables and {SCRAMBLES << SOBOL_BITS:,} samples"
        )
        raise record.error("SPLS", "too-many-samples", message, "use SPLS PRAN")
    if design == "OLH" and count > LARGEST_OPTIMISED:
        message = f"a hypercube of more than {LARGEST_OPTIMISED} samples is not optimised, so OLH acts as LHS"
        context.findings.add(note("not-optimised", message, record.place_of("SPLS")))


def run(run: Run) -> Iterator[Analysis]:
    record, problem = run.record, run.problem
    on_model = samples.runs_model(record, problem)
    files = _files(record, run.session.context.workspace, on_model)
    keep = on_model and samples.wanted(run)
    shown = columns = [run.lsf]
    if on_model:
        run.session.samples = None
        shown = list(problem.functions)
        if len(shown) > 1 or run.lsf == SYSTEM or any(r.name == "SLSF" for r in problem.definitions):
            shown.append(SYSTEM)
        columns = [*problem.functions, SYSTEM] if keep or files.restart or files.written else shown
    earlier = restart.earlier_samples(run, files.restart, columns) if files.restart else None
    if keep:
        check_memory(record, 2 * (problem.joint.dimension + len(columns)), "a later RSF needs the samples")
    kept = [earlier] if earlier else []
    with ExitStack() as stack:
        writers = {
            item: stack.enter_context(
                SampleWriter(path, problem.joint, len(columns), append=record.text(_APPENDS[item]) == "YES")
            )
            for item, path in files.written.items()
        }

        def sink(u: Matrix, values: Matrix) -> None:
            for item, writer in writers.items():
                rows = slice(None) if item == "SAVE" else ~(values[:, -1] > 0)
                writer.write(u[rows], values[rows])
            if keep:
                kept.append(StoredSamples(values, u))

        found = _simulate(run, columns, earlier, sink if keep or writers else None)
    if keep:
        values, u = map(np.concatenate, zip(*kept, strict=True))
        run.session.samples = Samples(u, dict(zip(columns, values.T, strict=True)))
    yield from _results(run, dict(zip(shown, found, strict=False)), earlier)


def _files(record: Record, workspace: Workspace, on_model: bool) -> _Files:
    source = None
    if on_model and (name := samples.file_name(record, "REST")):
        source = workspace.readable(name, record.place_of("REST"), growing=True)
    written = {
        item: workspace.output(name, record.place_of(item), append=record.text(flag) == "YES")
        for item, flag in _APPENDS.items()
        if (name := samples.file_name(record, item))
    }
    places = {item: path.resolve() for item, path in written.items()}
    if "FSAV" in places and places["FSAV"] in (places.get("SAVE"), source and source.resolve()):
        raise record.error("FSAV", "protected-file", "FSAV needs a file of its own", "choose another name")
    if source and places.get("SAVE") == source.resolve() and record.text("SAPD") == "NO":
        message = "SAVE would overwrite the samples that REST continues"
        raise record.error("SAVE", "protected-file", message, "append to them with SAPD YES")
    return _Files(source, written)


def _simulate(
    run: Run,
    columns: Sequence[str],
    earlier: StoredSamples | None,
    sink: Callable[[Matrix, Matrix], None] | None,
) -> tuple[MonteCarloResult, ...]:
    g = run.limit_state()
    count = most_samples(run.record, g, 1e7 if sink else 1e9)
    run.expect(count)
    # A continued run must not draw again what the same seed drew before.
    salt = (len(earlier.u), crc32(earlier.u.tobytes())) if earlier and len(earlier.u) else ()
    return monte_carlo(
        run.responses(columns) if run.lsf in run.problem.model.functions else _as_column(g),
        g.dimension,
        samples=count,
        rng=run.rng(*salt),
        threads=threads_for(g),
        batch=batch_for(g),
        design=_DESIGNS[run.record.text("SPLS")],
        target=target_of(run.record),
        leading=columns.index(run.lsf),
        earlier=(earlier.u, earlier.values) if earlier else None,
        sink=sink,
    )


def _as_column(g: LimitState) -> Callable[[Matrix], Matrix]:
    return lambda u: g(u)[:, np.newaxis]


def _results(
    run: Run, found: dict[str, MonteCarloResult], earlier: StoredSamples | None
) -> Iterator[Analysis]:
    record = run.record
    common: dict[str, object] = {"sampling": record.text("SPLS")}
    if earlier:
        common["earlier_samples"] = stored = len(earlier.u)
        for (name, result), values in zip(found.items(), earlier.values.T, strict=False):
            failures = stored - int(np.count_nonzero(values > 0))
            restart.compare_counts(run, name, (failures, stored), (result.failures, result.estimate.samples))
    if record.text("SPLS") in ("LHS", "OLH"):
        message = "the CoV and the interval are those of independent samples; a hypercube scatters less"
        run.tell(note("error-is-a-bound", message, record.place_of("SPLS")))
    for number, (name, result) in enumerate(found.items()):
        wanted = record.text("SENS") == "YES"
        details, tables = describe_influence(run.problem.joint, name, result) if wanted else ({}, [])
        details = {**common, "failures": result.failures, **details}
        yield sampler_result(run, result.estimate, lsf=name, number=number, details=details, tables=tables)
