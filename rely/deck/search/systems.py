"""The system limit state taken apart, for FORM and SORM."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.cadinp.formula import Formula
from rely.deck.run import Run
from rely.deck.search.points import Point, remember
from rely.diagnostics import AnalysisError, Diagnostic, InputError, warning
from rely.methods.limit_state import LimitState
from rely.methods.search.form import FormResult, form
from rely.methods.search.systems.structure import Gate, Structure
from rely.methods.search.systems.system_form import Component, SystemResult, system_form
from rely.models.columns import extended
from rely.models.model import SYSTEM

_STORED_MODES = 500
_NEGLIGIBLE_SHARE = 1e-3
_NEGLIGIBLE_PF = 1e-4
"""A component's doubts do not touch a system whose Pf is so many times larger than its own."""


class System(NamedTuple):
    structure: Structure
    parts: dict[str, LimitState]
    """The components, in the order of their numbers: functions, and other operands of MIN and MAX."""


def system_of(run: Run) -> System | None:
    """None unless the limit state is the system, and that is made of several parts by MIN and MAX."""
    if run.lsf != SYSTEM:
        return None
    record = next((r for r in run.problem.definitions if r.name == "SLSF"), None)
    parts: dict[str, LimitState] = {}

    def take_apart(formula: Formula) -> Structure:
        if extremes := formula.extremes():
            return Gate(extremes[0] == "MIN", tuple(map(take_apart, extremes[1])))
        name = formula.variable if formula.variable in run.problem.functions else None
        label = name or formula.text
        if label not in parts:
            parts[label] = run.limit_state(name) if name else _operand(run, formula)
        return list(parts).index(label)

    if record is None:
        parts = {name: run.limit_state(name) for name in run.problem.functions}
        structure: Structure = Gate(True, tuple(range(len(parts))))
    elif "EXPR" in record:
        try:
            structure = take_apart(record.formula("EXPR"))
        except InputError:  # an operand uses a solver's response that is no function
            return None
    return System(structure, parts) if len(parts) > 1 else None


def _operand(run: Run, formula: Formula) -> LimitState:
    joint, functions = run.problem.joint, run.problem.functions
    used = [name for name in functions if name in formula.compile(extended(joint.columns, functions)).inputs]
    function, whole = formula.compile(extended(joint.columns, used)).function, run.limit_state()

    def values(u: Matrix) -> Vector:
        # Asking for SYSTEM has the calls of a formula counted.
        known = run.responses(used or [SYSTEM])(u) if used or whole.cheap else np.empty((len(u), 0))
        found = function(np.asfortranarray(np.hstack([joint.to_x(u), known[:, : len(used)]])))
        return np.where(np.isnan(known[:, : len(used)]).any(axis=1), np.nan, found)

    return replace(whole, function=values)


Analyse = Callable[[LimitState, str], tuple[FormResult, float]]
"""From a component and its name to its design point, and the β that stands for it."""


def solve_system(run: Run, system: System, analyse: Analyse) -> tuple[list[Component], SystemResult]:
    """Analyse each component, then the system. The points go to the store and the doubts to the run."""
    components = [_component(run, name, g, analyse) for name, g in system.parts.items()]
    found = system_form(components, system.structure)
    run.tell(*_component_doubts(components, found), *found.diagnostics)
    _store(run, components, found)
    return components, found


def store_system_points(run: Run) -> bool:
    """For a sampler, which is not touched by how curved the components are. False without components."""

    def analyse(g: LimitState, name: str) -> tuple[FormResult, float]:
        found = form(g)
        return found, found.beta

    if system := system_of(run):
        components = [_component(run, name, g, analyse) for name, g in system.parts.items()]
        _store(run, components, system_form(components, system.structure))
    return system is not None


def _store(run: Run, components: Sequence[Component], found: SystemResult) -> None:
    for name, _, point, _ in components:
        if point and name in run.problem.functions:
            remember(run, [Point.of(point)], name)
    points = []
    for mode in found.modes[:_STORED_MODES]:
        members = [point for number in mode.members if (point := components[number].point)]
        corner = Point(mode.beta * mode.alpha, mode.alpha, incomplete=any(p.incomplete for p in members))
        if mode.pf > _NEGLIGIBLE_SHARE * found.modes[0].pf:
            points.append(corner if len(members) > 1 else Point.of(members[0]))
    cut_short = sum(mode.share for mode in found.modes[_STORED_MODES:]) > 0.01
    remember(run, [point._replace(incomplete=point.incomplete or cut_short) for point in points])


def _component(run: Run, name: str, g: LimitState, analyse: Analyse) -> Component:
    g.log(f"component {name}")
    try:
        return Component(name, g, *analyse(g, name))
    except AnalysisError as failure:
        if failure.diagnostics[-1].code != "no-failure-found":
            raise AnalysisError(*(_about(name, message) for message in failure.diagnostics)) from None
    safe = g.at(np.zeros(g.dimension)) > 0
    message = f"no design point was found, and it is taken {'never' if safe else 'always'} to fail"
    run.tell(_about(name, warning("no-failure-found", message, hint="check the sign of this function")))
    return Component(name, g, None, math.inf if safe else -math.inf)


def _component_doubts(components: Sequence[Component], found: SystemResult) -> Iterator[Diagnostic]:
    for name, _, point, _ in components:
        for message in point.diagnostics if point else ():
            remote = point and point.pf < _NEGLIGIBLE_PF * found.pf and found.bounds and not point.incomplete
            yield _about(name, replace(message, severity="note") if remote else message)


def _about(name: str, message: Diagnostic) -> Diagnostic:
    return replace(message, message=f"component {name}: {message.message}")
