"""EXDS."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext

import numpy as np

from rely.arrays import Matrix, Vector
from rely.cadinp.record import Record
from rely.deck.idle_items import note_idle
from rely.deck.options import Context
from rely.deck.plan import Step
from rely.deck.run import Run
from rely.deck.sampling.files import SampleWriter
from rely.deck.search.points import starting_points
from rely.deck.session import Samples
from rely.deck.surfaces import samples
from rely.deck.surfaces.point_files import read_points
from rely.diagnostics import AnalysisError, error
from rely.methods.surrogates import support_points
from rely.results import Analysis, Cell, Table

MOST_POINTS = 10**6
_MOST_VALUES = 3 * 10**7
_LISTED_POINTS = 100
_LISTED_VARIABLES = 8
_SYMMETRIC: dict[str, Callable[[int], Matrix]] = {
    "JOA": support_points.star,
    "CC": support_points.central_composite,
    "FF": support_points.full_factorial,
    "FFS": support_points.spherical_factorial,
}


def design_size(design: str, m: int) -> int | None:
    """The number of points for m random variables, unless a file decides it."""
    return {"P1": m + 1, "JOA": 2 * m + 1, "CC": 2 * m + 1 + 2**m, "FF": 3**m, "FFS": 3**m}.get(design)


def check(step: Step, context: Context) -> None:
    record, dimension = step.record, step.problem.joint.dimension
    design = record.text("SDES")
    size = design_size(design, dimension) or 0
    if size > min(MOST_POINTS, _MOST_VALUES // dimension):
        shown = f"{size:,}" if size < 10**15 else "more than 10^15"
        limit = min(MOST_POINTS, _MOST_VALUES // dimension)
        message = f"SDES {design} has {shown} points for {dimension} variables, and the limit is {limit:,}"
        raise record.error("SDES", "design-too-large", message, "use SDES JOA, or MC with SPLS LHS")
    if design == "DAT":
        if not samples.file_name(record, "SAIF"):
            raise record.error("SDES", "missing-item", "SDES DAT needs a file of points", "name it in SAIF")
        path = context.workspace.readable(record.text("SAIF"), record.place_of("SAIF"))
        if samples.can_be_read_early(path, step, context):
            read_points(path, step.problem)
    if name := samples.file_name(record, "SAVE"):
        context.workspace.output(name, record.place_of("SAVE"), append=record.text("SAPD") == "YES")
    note_idle(record, dict(_idle_items(step)), context)


def run(run: Run) -> Iterator[Analysis]:
    record, joint = run.record, run.problem.joint
    functions = list(run.problem.model.functions)
    true_model, on_surface = samples.runs_model(record, run.problem), run.lsf not in functions
    if true_model:
        run.session.samples = None
    u = _points(run)
    values: dict[str, Vector] = {}
    if on_surface:
        # Where the surface only gives the centre, the true model's values share none of its doubts.
        surface = run.session.surfaces.get(run.lsf) if true_model else None
        values[run.lsf] = (surface or run.limit_state())(u)
    saved = [run.lsf] if on_surface else functions
    with _writer(run, len(saved)) as writer:
        if true_model:
            run.expect(len(u))
            values |= dict(zip(functions, run.responses(functions)(u).T, strict=True))
            run.session.samples = Samples(u, values)
        if writer:
            writer.write(u, np.column_stack([values[name] for name in saved]))
    if true_model and run.calls.failed == len(u) and all(np.isnan(values[name]).all() for name in functions):
        raise AnalysisError(error("failed-runs", "the model failed at every point of the design"))
    shown = [name for name in values if name != "SYSTEM" or len(functions) > 2 or run.lsf == name]
    ranges = {name: _range(column) for name, column in values.items()}
    details = {"scheme": record.text("SDES"), "samples": len(u), "ranges": ranges}
    if record.text("SDES") != "DAT":
        details |= {
            "centre": dict(zip(joint.axes, u[0].tolist(), strict=True)),
            "spread": record.number("SPRD"),
        }
    rows = tuple((name, len(u), *ranges[name].values()) for name in shown)
    overview = Table(
        f"Design {record.text('SDES')}", ("Limit state", "Points", "Least", "Greatest", "g ≤ 0"), rows
    )
    yield run.result(details=details, tables=[overview, _listing(run, u, {n: values[n] for n in shown})])


def _idle_items(step: Step) -> Iterator[tuple[str, str]]:
    record = step.record
    if record.text("SDES") == "DAT":
        yield from ((item, "with SDES DAT") for item in ("CNTR", "SPRD"))
    elif samples.file_name(record, "SAIF"):
        yield "SAIF", "without SDES DAT"
    if not samples.file_name(record, "SAVE"):
        yield "SAPD", "without SAVE"
    if step.lsf in step.problem.model.functions and not samples.centre_is_stored(record):
        yield "LSF", "without CNTR CDB: all functions are evaluated"


def _points(run: Run) -> Matrix:
    record, design = run.record, run.record.text("SDES")
    if design == "DAT":
        path = run.session.context.workspace.readable(record.text("SAIF"), record.place_of("SAIF"))
        return read_points(path, run.problem)
    centre = starting_points(run, "CNTR")[0].u
    offsets = support_points.one_sided(centre) if design == "P1" else _SYMMETRIC[design](len(centre))
    return centre + record.number("SPRD") * offsets


def _writer(run: Run, outputs: int) -> SampleWriter | nullcontext[None]:
    record: Record = run.record
    if not (name := samples.file_name(record, "SAVE")):
        return nullcontext()
    append = record.text("SAPD") == "YES"
    path = run.session.context.workspace.output(name, record.place_of("SAVE"), append=append)
    return SampleWriter(path, run.problem.joint, outputs, append=append)


def _range(values: Vector) -> dict[str, float | None]:
    finite = values[np.isfinite(values)]
    least, greatest = (float(finite.min()), float(finite.max())) if len(finite) else (None, None)
    return {"min": least, "max": greatest, "failures": int(np.count_nonzero(values <= 0))}


def _listing(run: Run, u: Matrix, values: dict[str, Vector]) -> Table:
    joint = run.problem.joint
    names: Sequence[str] = joint.names if len(joint.names) <= _LISTED_VARIABLES else ()
    x = joint.to_x(u[:_LISTED_POINTS])[:, : len(names)]
    figures = np.column_stack([*(column[:_LISTED_POINTS] for column in values.values()), x])
    rows: list[tuple[Cell, ...]] = [
        (number, *(value if np.isfinite(value) else None for value in row))
        for number, row in enumerate(figures.tolist(), 1)
    ]
    title = "Points" if len(u) <= _LISTED_POINTS else f"The first {_LISTED_POINTS} points"
    return Table(title, ("Point", *values, *names), tuple(rows), detail=True)
