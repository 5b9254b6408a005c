"""RBDO."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from rely.deck.idle_items import note_idle
from rely.deck.optimisation.doubts import doubts, never_fails, scope, unreachable
from rely.deck.optimisation.requirements import build_requirement
from rely.deck.optimisation.results import design_tables, figures_of, history, safety_table
from rely.deck.optimisation.space import build_space, records_of
from rely.deck.options import Context
from rely.deck.plan import Step
from rely.deck.run import Run
from rely.deck.search.design_points import describe_point
from rely.deck.search.points import Point, remember
from rely.deck.search.system_results import system_result
from rely.deck.search.systems import system_of
from rely.deck.surfaces import variability
from rely.diagnostics import note, warning
from rely.methods.limit_state import LimitState
from rely.methods.optimisation.optimum import Optimiser
from rely.methods.optimisation.requirement import Assessment
from rely.methods.search.form import form as search_point
from rely.methods.search.result import FormResult
from rely.models.model import SYSTEM
from rely.results import Analysis, Table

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
    if "LSF" in record and step.lsf != SYSTEM and len(step.problem.functions) > 1:
        message = f"RBDO holds {step.lsf} to the target, and none of the other functions"
        context.findings.add(
            note("one-function", message, record.place_of("LSF"), "without LSF it holds all")
        )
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
        "optimiser": record.text("OPTA"),
        "functions": figures_of(names, found),
        "designs": history(optimiser),
    }
    if found.shortfall(requirement.target):
        refusal = unreachable(run, space, names, found, stationary)
        yield run.result(diagnostics=[refusal], details={"closest_design": design, **details})
        return
    session.move_design(design)
    session.design_doubt = None
    fixed = {r.text("NAME"): r.number("VAL") for r in records_of(run.problem, "DVAR")}
    details = {"design": fixed | design, "cost": space.cost(found.design), **details}
    run.tell(*found.diagnostics, *doubts(run, names, found, stationary), *scope(optimiser, found, stationary))
    tables = list(design_tables(run, space, found))
    if found.parts:
        yield _system_result(run, found.parts, details, tables)
    else:
        yield _result(run, names, found, details, [*tables, safety_table(run, names, found)])


def _system_result(run: Run, parts: Assessment, details: dict[str, Any], tables: list[Table]) -> Analysis:
    """What FORM LSF SYSTEM gives, from the design points that the optimiser has confirmed."""
    system = system_of(run)
    assert system
    known = dict(zip(system.parts, parts.tangents, strict=True))

    def analyse(g: LimitState, name: str) -> tuple[FormResult, float]:
        point = known[name].form or search_point(g)
        return point, point.beta

    if not any(tangent.form for tangent in parts.tangents):
        return run.result(diagnostics=[never_fails(SYSTEM)], details=details, tables=tables)
    result = system_result(run, analyse)
    assert result
    details["functions"] = figures_of(list(known), parts) | {SYSTEM: {"beta": result.beta, "pf": result.pf}}
    return replace(result, details={**details, **result.details}, tables=(*tables, *result.tables))


def _result(
    run: Run, names: Sequence[str], found: Assessment, details: dict[str, Any], tables: list[Table]
) -> Analysis:
    """With FORM's figures for the function of least β. All design points are stored for later records."""
    forms = {name: tangent.form for name, tangent in zip(names, found.tangents, strict=False) if tangent.form}
    if not forms:
        return run.result(lsf=names[int(found.indices.argmin())], details=details, tables=tables)
    for name, form in forms.items():
        remember(run, [Point.of(form)], name)
    name, form = min(forms.items(), key=lambda item: item[1].beta)
    point, shown = describe_point(run, form.beta, form.alpha)
    return run.result(
        lsf=name, pf=form.pf, beta=form.beta, design_points=[point], details=details, tables=[*tables, *shown]
    )
