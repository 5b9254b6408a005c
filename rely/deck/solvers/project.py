"""PROJ."""

from collections.abc import Collection, Mapping

import numpy as np

from rely.cadinp.formula import Columns
from rely.cadinp.record import Record
from rely.deck.idle_items import note_idle
from rely.deck.options import Context
from rely.deck.problem import Problem
from rely.diagnostics import Findings, did_you_mean, warning
from rely.models.columns import NAME_LENGTH
from rely.models.outside.files import RunFiles
from rely.models.project import ProjectSolver
from rely.models.solver import Solver
from rely.models.solver_model import SolverModel


def project_solver(
    record: Record, wanted: Mapping[str, Record], files: RunFiles, columns: Columns, context: Context
) -> tuple[Solver, dict[str, str]]:
    """The solver, and the STO variable for each of the `wanted` limit states."""
    path = context.workspace.input(record.text("DAT"), record.place_of("DAT"), suffix=".dat")
    defines = context.options.defines
    if context.options.sofistik:
        from rely.deck.solvers.sofistik import Handover

        handover = Handover(record, path, context)
        names = _variables(wanted, handover.stored, path.name, context)
        return handover.solver(sorted(set(names.values())), files, columns), names
    from rely.frame import load_project

    note_idle(record, dict.fromkeys(("CDB", "TIME"), "without --sofistik"), context)
    findings = Findings()
    project = load_project(path, context.workspace, findings, list(columns), defines)
    findings.raise_errors()
    context.findings.add(*findings)
    names = _variables(wanted, project.stored, path.name, context)
    inputs = [name for name in columns if name not in project.unused_inputs]
    return ProjectSolver(path.name, project, inputs, sorted(set(names.values())), defines), names


def rehearse(problem: Problem, findings: Findings) -> None:
    """For `rely check`: only a run tells what a project's records hold, and ours leaves no trace."""
    for solver in problem.model.solvers if isinstance(problem.model, SolverModel) else ():
        if isinstance(solver, ProjectSolver):
            joint = problem.joint
            x = joint.to_x(np.zeros((1, joint.dimension)))[0].tolist()
            found = solver.project.rehearse({name: x[joint.columns[name]] for name in solver.inputs})
            known = {(diagnostic.code, diagnostic.place) for diagnostic in findings}
            findings.add(*(new for new in found if (new.code, new.place) not in known))


def _variables(
    wanted: Mapping[str, Record], stored: Collection[str], project: str, context: Context
) -> dict[str, str]:
    findings = Findings()
    names = {}
    for name, record in wanted.items():
        with findings.catching():
            names[name] = _variable(record, stored, project)
            if "EXPR" in record:
                message = f"EXPR has no effect with PROJ: {name} is read from {project}"
                context.findings.add(warning("unused-item", message, record.place_of("EXPR")))
    findings.raise_errors()
    return names


def _variable(record: Record, stored: Collection[str], project: str) -> str:
    """RELY's names have 8 characters, those of a project 16."""
    item = "NAME" if record.name == "FUNC" else "VARN"
    name = record.text(item)
    matches = sorted(variable for variable in stored if variable[:NAME_LENGTH] == name)
    if len(matches) > 1:
        message = f"{name} may mean {' or '.join(matches)} of {project}"
        raise record.error(item, "ambiguous-name", message, "names count by their first 8 characters")
    if not matches:
        hint = did_you_mean(name, stored) or f"compute it in the project with STO#{name}"
        if "EXPR" in record:
            hint = f"with PROJ, EXPR is ignored, as in RELY; compute it in the project with STO#{name}"
        raise record.error(item, "not-stored", f"{project} stores no variable {name}", hint)
    return matches[0]
