"""RSF."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rely.arrays import Matrix, Vector
from rely.cadinp.record import Record
from rely.deck.analyses.experimental_design import design_size
from rely.deck.idle_items import note_idle
from rely.deck.options import Context
from rely.deck.plan import Step
from rely.deck.run import Run
from rely.deck.surfaces import samples
from rely.deck.surfaces.files import load_surface, save_surface
from rely.deck.surfaces.surface import Surface
from rely.diagnostics import AnalysisError, Diagnostic, error, note, warning
from rely.methods.surrogates.chaos import Chaos
from rely.methods.surrogates.fitting import KRIGING_POINTS, MOST_AXES, fewest_points, fit_surface
from rely.methods.surrogates.polynomial import Order, Polynomial
from rely.results import Analysis, Table

_MOST_COEFFICIENTS = 5500
_MOST_VALUES = 10**8
_MOST_WORK = 10**12
"""Points times the square of the coefficients."""
_LISTED_TERMS = 100


def check(step: Step, context: Context) -> None:
    record, functions = step.record, step.problem.model.functions
    if record.text("NAME") in functions:
        message = f"{record.text('NAME')} is already the name of a limit state"
        raise record.error("NAME", "duplicate", message, "give the surface a name of its own")
    if step.lsf not in functions:
        message = f"{step.lsf} is itself a response surface"
        raise record.error("LSF", "not-a-function", message, "name a FUNC, or SYSTEM")
    idle = {} if record.text("ANSA") == "PCE" else {"DEG": "without ANSA PCE"}
    if name := samples.file_name(record, "LOAD"):
        idle = dict.fromkeys(("SAVE", "DEG"), "with LOAD")
        path = context.workspace.readable(name, record.place_of("LOAD"))
        if samples.can_be_read_early(path, step, context):
            load_surface(path, record, step.problem)
    else:
        if name := samples.file_name(record, "SAVE"):
            context.workspace.output(name, record.place_of("SAVE"))
        _check_size(step)
    note_idle(record, idle, context)


def run(run: Run) -> Iterator[Analysis]:
    record, workspace = run.record, run.session.context.workspace
    run.session.surfaces.pop(record.text("NAME"), None)
    if name := samples.file_name(record, "LOAD"):
        surface = load_surface(workspace.readable(name, record.place_of("LOAD")), record, run.problem)
    else:
        surface = _fit(run)
        if name := samples.file_name(record, "SAVE"):
            save_surface(workspace.output(name, record.place_of("SAVE")), surface, run.problem)
    surface = run.session.surfaces[surface.name] = replace(surface, formula=run.formula())
    terms = _terms(surface)
    details: dict[str, Any] = surface.summary | ({"coefficients": terms} if terms else {})
    if isinstance(surface.model, Chaos):
        details["degree"] = surface.model.degree
    figures = tuple(details.get(key) for key in ("name", "ansatz", "points", "r2", "loo_error"))
    tables = [Table("Fit", ("Surface", "Ansatz", "Points", "R²", "Leave-one-out error"), (figures,))]
    if terms:
        title = "Coefficients" if len(terms) <= _LISTED_TERMS else f"The first {_LISTED_TERMS} coefficients"
        tables.append(
            Table(title, ("Term", "Coefficient"), tuple(terms.items())[:_LISTED_TERMS], detail=True)
        )
    yield run.result(diagnostics=[*surface.history, *_flaws(surface)], details=details, tables=tables)


def _flaws(surface: Surface) -> Iterator[Diagnostic]:
    for flaw in surface.flaws():
        if flaw.code == "unchecked-fit" and surface.formula:
            yield note(flaw.code, flaw.message, hint="each result on it is checked against the formula")
        else:
            yield flaw


def _check_size(step: Step) -> None:
    """Refuse before any model run what is too much, or too little, for the fit."""
    record, dimension, ansatz = step.record, step.problem.joint.dimension, step.record.text("ANSA")
    source = samples.source(step.earlier, step.problem)
    if source is None:
        hint = "put EXDS or MC before RSF, after the last definition and the last RBDO; or LOAD the surface"
        raise record.error(None, "no-samples", "there are no samples to fit a surface to", hint)
    needed = fewest_points(ansatz, dimension)
    if needed > _MOST_COEFFICIENTS or dimension > MOST_AXES.get(ansatz, dimension):
        limit = (
            f"{MOST_AXES[ansatz]} variables" if ansatz in MOST_AXES else f"{_MOST_COEFFICIENTS} coefficients"
        )
        message = f"{dimension} variables are too many for ANSA {ansatz}, whose limit is {limit}"
        raise record.error("ANSA", "surface-too-large", message, "use a simpler ANSA")
    count = _planned_points(source, dimension)
    if count is None:
        return
    if count < needed and not samples.file_name(source, "REST"):
        message = f"ANSA {ansatz} needs at least {needed} points, and {source.name} gives {count}"
        raise record.error("ANSA", "underdetermined", message, "use a larger design or a simpler ANSA")
    most = min(_MOST_VALUES // (dimension + 4), _MOST_WORK // needed**2)
    if count > most:
        message = f"this fit takes {most:,} points at most, and {source.name} gives {count:,}"
        raise record.error(None, "surface-too-large", message, f"give {source.name} fewer points")


def _planned_points(source: Record, dimension: int) -> int | None:
    return source.integer("NSPL") if source.name == "MC" else design_size(source.text("SDES"), dimension)


def _fit(run: Run) -> Surface:
    record, joint = run.record, run.problem.joint
    name, ansatz = record.text("NAME"), record.text("ANSA")
    u, g, history = _usable_samples(run)
    model, evidence = fit_surface(ansatz, u, g, samples.physical_axes(joint), record.integer("DEG"))
    if ansatz == "KRIG" and evidence.points > KRIGING_POINTS:
        message = f"kriging goes through {KRIGING_POINTS} of the {evidence.points} points; the others test it"
        run.tell(note("thinned-points", message))
    return Surface(name, run.lsf, ansatz, model, joint, evidence, history)


def _usable_samples(run: Run) -> tuple[Matrix, Vector, tuple[Diagnostic, ...]]:
    found = run.session.samples
    if found is None:
        raise AnalysisError(error("no-samples", "the last MC or EXDS failed, so there is nothing to fit"))
    g = found.values[run.lsf]
    usable = np.isfinite(g)
    if usable.all():
        return found.u, g, ()
    message = (
        f"{np.count_nonzero(~usable)} of {len(g)} runs gave no value of {run.lsf} and are left out "
        "of the fit; the surface knows nothing of such failures"
    )
    doubt = warning("failed-runs-left-out", message)
    run.tell(doubt)
    return found.u[usable], g[usable], (doubt,)


def _terms(surface: Surface) -> dict[str, float]:
    """Coefficients by term, such as R, R^2 and R*S; in a chaos, R^2 is R's polynomial of degree 2."""
    model, axes = surface.model, surface.joint.axes
    if isinstance(model, Polynomial):
        pairs = zip(*Order(surface.ansatz).products(len(axes)), strict=True)
        labels = ["1", *axes, *(f"{axes[i]}^2" if i == j else f"{axes[i]}*{axes[j]}" for i, j in pairs)]
    elif isinstance(model, Chaos):
        labels = ["*".join(axes[i] + f"^{p}" * (p > 1) for i, p in term) or "1" for term in model.terms]
    else:
        return {}
    return dict(zip(labels, model.coefficients.tolist(), strict=True))
