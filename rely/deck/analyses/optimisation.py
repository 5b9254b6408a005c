"""RBDO."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rely.deck import variability
from rely.deck.design_points import describe_point
from rely.deck.design_space import build_space, records_of
from rely.deck.idle_items import note_idle
from rely.deck.options import Context
from rely.deck.plan import Step
from rely.deck.points import Point, remember
from rely.deck.requirements import build_requirement
from rely.deck.run import Run
from rely.diagnostics import Diagnostic, error, note, warning
from rely.methods.optimisation.optimum import Optimiser
from rely.methods.optimisation.requirement import Assessment
from rely.methods.optimisation.space import DesignSpace
from rely.results import Analysis, Cell, Table

_NO_OPTIMUM = warning("no-optimum", "RBDO has failed, so this result is not that of an optimised design")


def check(step: Step, context: Context) -> None:
    record = step.record
    if ("BETA" in record) == ("KSIG" in record):
        hint = "BETA is the least reliability index; KSIG asks for mean − KSIG·std ≥ 0 instead"
        raise record.error("KSIG", "bad-target", "RBDO needs either BETA or KSIG", hint)
    if step.lsf not in step.problem.model.functions:
        message = f"the response surface {step.lsf} does not depend on the design variables"
        raise record.error("LSF", "not-a-function", message, "name a FUNC, or leave LSF out")
    space = build_space(record, step.problem)
    if record.text("OPTA") == "DE" and not space.bounded:
        raise record.error("OPTA", "missing-item", "OPTA DE needs MIN and MAX for every design variable")
    if "BETA" in record:
        note_idle(record, dict.fromkeys(("METH", "NSPL"), "without KSIG"), context)
    elif record.text("METH") == "PERT":
        variability.check_method(record, step.problem.joint.dimension)
        note_idle(record, {"NSPL": "with METH PERT"}, context)


def run(run: Run) -> Iterator[Analysis]:
    record, session = run.record, run.session
    names = [run.lsf] if "LSF" in record else list(run.problem.functions)
    session.design_doubt, session.samples = _NO_OPTIMUM, None
    space = build_space(record, run.problem)
    requirement = build_requirement(run, space, names)
    optimiser = Optimiser(
        space,
        requirement,
        run.rng(1),
        run.calls.log,
        iterations=record.integer("MIT"),
        tolerance=record.number("EPSC"),
        other_starts=4 if run.problem.model.cheap else 1,
    )
    found, stationary = optimiser.evolution() if record.text("OPTA") == "DE" else optimiser.local()
    design = dict(zip(space.names, found.design.tolist(), strict=True))
    details = {
        "target": requirement.target,
        "functions": _figures(names, found),
        "designs": _history(optimiser),
    }
    if found.shortfall(requirement.target):
        refusal = _unreachable(run, space, names, found, stationary)
        yield run.result(diagnostics=[refusal], details={"closest_design": design, **details})
        return
    session.move_design(design)
    session.design_doubt = None
    fixed = {r.text("NAME"): r.number("VAL") for r in records_of(run.problem, "DVAR")}
    details = {"design": fixed | design, "cost": space.cost(found.design), **details}
    run.tell(*found.diagnostics, *_doubts(run, names, found, stationary), *_reach(optimiser, found))
    yield _result(
        run, names, found, details, [*_design_tables(run, space, found), _safety(run, names, found)]
    )


def _result(
    run: Run, names: Sequence[str], found: Assessment, details: dict[str, Any], tables: list[Table]
) -> Analysis:
    """With FORM's figures for the function of least β. All design points are stored for later records."""
    forms = {name: tangent.form for name, tangent in zip(names, found.tangents, strict=False) if tangent.form}
    if not forms:
        return run.result(lsf=names[int(found.indices.argmin())], details=details, tables=tables)
    for name, form in forms.items():
        remember(run, [Point(form.u, form.alpha, exact=True)], name)
    name, form = min(forms.items(), key=lambda item: item[1].beta)
    point, shown = describe_point(run, form.beta, form.alpha)
    return run.result(
        lsf=name, pf=form.pf, beta=form.beta, design_points=[point], details=details, tables=[*tables, *shown]
    )


def _unreachable(
    run: Run, space: DesignSpace, names: Sequence[str], found: Assessment, stationary: bool
) -> Diagnostic:
    worst, robust = int(found.indices.argmin()), "KSIG" in run.record
    item, index = ("KSIG", "mean/std") if robust else ("BETA", "beta")
    state = (
        f"has {index} = {found.indices[worst]:.4f}"
        if robust or found.tangents[worst].form
        else "always fails"
    )
    best = f"at the safest design found, {space.describe(found.design)}, {names[worst]} {state}"
    target, place = f"{item} {run.record.number(item):g}", run.record.place_of(item)
    if not stationary:
        hint = "raise MIT, start from another design, or use OPTA DE"
        return error("target-missed", f"the search ended without reaching {target}: {best}", place, hint)
    hint = "widen MIN and MAX or lower the target"
    hint += "" if run.record.text("OPTA") == "DE" else "; OPTA DE searches the whole range"
    return error("unreachable-target", f"the target {target} is unreachable: {best}", place, hint)


def _doubts(run: Run, names: Sequence[str], found: Assessment, stationary: bool) -> Iterator[Diagnostic]:
    if not stationary:
        message = "the design meets the target, but the search ended where a cheaper one seems near"
        hint = "check that MIN and MAX bound the cost; raise MIT, or use OPTA DE"
        yield warning("not-converged", message, hint=hint)
    for name, tangent in zip(names, found.tangents, strict=False):
        if not tangent.form:
            message = f"no failure of {name} was found at this design, so it has no beta and passes as safe"
            yield warning(
                "never-fails", message, hint="check it by sampling; a condition without scatter is a CONS"
            )
    if found.moments:
        yield from variability.unbounded_scatter(run.problem)
    for name, moments in zip(names, found.moments, strict=False):
        if moments.mean_interval and moments.std_interval and moments.std:
            least = moments.mean_interval[0] / moments.std_interval[1]
            if least < run.record.number("KSIG"):
                message = (
                    f"the moments of {name} are sampled, and its true mean/std may be as low as {least:.3g}"
                )
                tell = warning if least < 0.95 * run.record.number("KSIG") else note
                yield tell("sampled-moments", message, hint="raise NSPL")


def _reach(optimiser: Optimiser, found: Assessment) -> Iterator[Diagnostic]:
    """Says so where the target has not decided the design, or does not cover the whole structure."""
    designs = np.array([visited.design for visited in optimiser.history])
    indices = np.array([visited.indices for visited in optimiser.history])
    if np.ptp(designs, axis=0).any() and np.ptp(indices, axis=0).max() < 1e-6:
        message = "the design has changed, but the safety of no function has changed with it"
        yield warning("design-without-effect", message, hint="check that the model uses the design variables")
    elif not optimiser.is_tight(found):
        message = "the optimum is safer than the target: bounds, constraints or the cost alone decide it"
        yield note("slack-target", message)
    forms = [tangent.form for tangent in found.tangents if tangent.form]
    if len(forms) > 1:
        message = (
            "the target holds for each function alone; by FORM, the probability that any of them fails "
            f"is at most {min(sum(form.pf for form in forms), 1.0):.3g}"
        )
        yield note("each-function", message)


def _figures(names: Sequence[str], found: Assessment) -> dict[str, dict[str, float | None]]:
    if found.moments:
        rows = zip(names, found.moments, strict=True)
        return {name: {"mean": moments.mean, "std": moments.std} for name, moments in rows}
    forms = zip(names, (tangent.form for tangent in found.tangents), strict=True)
    return {
        name: {"beta": form.beta if form else None, "pf": form.pf if form else None} for name, form in forms
    }


def _history(optimiser: Optimiser) -> list[dict[str, Any]]:
    space = optimiser.space
    return [
        {
            "design": dict(zip(space.names, visited.design.tolist(), strict=True)),
            "cost": space.cost(visited.design),
            "index": float(visited.indices.min()),
        }
        for visited in optimiser.history
    ]


def _design_tables(run: Run, space: DesignSpace, found: Assessment) -> Iterator[Table]:
    before, after = space.at(space.start), space.at(found.design)

    def cells(*figures: float) -> list[Cell]:
        return [float(figure) if np.isfinite(figure) else None for figure in figures]

    figures = zip(space.names, found.design, space.start, space.lower, space.upper, strict=True)
    rows = [(name, *cells(*values)) for name, *values in figures]
    rows.append(("Cost", *cells(after[0], before[0]), None, None))
    yield Table("Optimum", ("Variable", "Optimum", "Start", "MIN", "MAX"), tuple(rows))
    if constraints := records_of(run.problem, "CONS"):
        values = zip(constraints, after[1:], before[1:], strict=True)
        rows = [(record.formula("EXPR").text, *cells(*pair)) for record, *pair in values]
        yield Table("Constraints", ("Constraint", "Optimum", "Start"), tuple(rows))


def _safety(run: Run, names: Sequence[str], found: Assessment) -> Table:
    rows = tuple((name, *figures.values()) for name, figures in _figures(names, found).items())
    if not found.moments:
        return Table(
            f"FORM at the optimum, for beta ≥ {run.record.number('BETA'):g}", ("Function", "Beta", "Pf"), rows
        )
    rows = tuple((*row, index) for row, index in zip(rows, found.indices.tolist(), strict=True))
    title = f"Moments at the optimum, for mean/std ≥ {run.record.number('KSIG'):g}"
    return Table(title, ("Function", "Mean", "Std", "Mean/std"), rows)
