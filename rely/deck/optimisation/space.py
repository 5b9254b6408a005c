"""From DVAR, CONS and COST to the space in which RBDO searches."""

from collections.abc import Sequence

import numpy as np

from rely.arrays import Matrix
from rely.cadinp.formula import CompiledFormula
from rely.cadinp.record import Record
from rely.deck.problem import Problem
from rely.diagnostics import Findings, note
from rely.methods.optimisation.space import DesignSpace

_MOST_VARIABLES = 100


def records_of(problem: Problem, name: str) -> list[Record]:
    return [record for record in problem.definitions if record.name == name]


def check_definitions(records: Sequence[Record], problem: Problem, findings: Findings) -> None:
    """The DVAR and CONS records of a block, which must make sense even if no RBDO reads them."""
    optimised = any(record.name == "RBDO" for record in records)
    for record in records:
        with findings.catching(record.place):
            if record.name == "DVAR":
                _bounds(record)
            elif record.name == "CONS":
                _compile(record, "EXPR", problem)
                if not optimised:
                    message = "CONS has no effect until an RBDO, and this block has none"
                    findings.add(note("unused-item", message, record.place))


def build_space(record: Record, problem: Problem) -> DesignSpace:
    """The variables whose MIN is below their MAX. Raises InputError."""
    free = [variable for variable in records_of(problem, "DVAR") if np.subtract(*_bounds(variable)) < 0]
    if not free:
        hint = "define one with DVAR NAME VAL MIN MAX, with MIN below MAX"
        raise record.error(None, "no-design-variable", "there is no design variable to optimise", hint)
    if len(free) > _MOST_VARIABLES:
        message = f"RBDO takes {_MOST_VARIABLES} design variables at most, and there are {len(free)}"
        raise record.error(None, "too-many-variables", message)
    joint, names = problem.joint, tuple(variable.text("NAME") for variable in free)
    compiled = [
        _compile(record, "COST", problem),
        *(_compile(r, "EXPR", problem) for r in records_of(problem, "CONS")),
    ]
    template, columns = (
        joint.to_x(np.zeros((1, joint.dimension))),
        [joint.names.index(name) for name in names],
    )

    def formulas(designs: Matrix) -> Matrix:
        x = template.repeat(len(designs), axis=0)
        x[:, columns] = designs
        return np.array([formula.function(x) for formula in compiled]).T

    lower, upper = np.array([_bounds(variable) for variable in free]).T
    return DesignSpace(names, np.array([variable.number("VAL") for variable in free]), lower, upper, formulas)


def _bounds(variable: Record) -> tuple[float, float]:
    lower = variable.number("MIN") if "MIN" in variable else -np.inf
    upper = variable.number("MAX") if "MAX" in variable else np.inf
    if not lower <= variable.number("VAL") <= upper:
        raise variable.error(
            "VAL", "out-of-range", "VAL must lie between MIN and MAX", "the items run VAL MIN MAX"
        )
    return lower, upper


def _compile(record: Record, item: str, problem: Problem) -> CompiledFormula:
    formula = record.formula(item).compile(problem.joint.columns)
    fixed = {
        variable.text("NAME")
        for variable in (*records_of(problem, "DVAR"), *records_of(problem, "VAR"))
        if not any(variable.given(link) for link in ("V1", "V2", "V3", "V4"))
    }
    if scattering := sorted(formula.inputs - (fixed - set(problem.joint.axes))):
        what = "the cost" if item == "COST" else "a constraint"
        message = f"{what} takes design variables and constants, and {scattering[0]} is neither"
        hint = "for a random variable's mean, use the DVAR in its V1; a random condition is a FUNC"
        raise record.error(item, "random-in-design", message, hint)
    return formula
