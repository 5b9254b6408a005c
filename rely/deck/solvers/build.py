"""Decides where each limit state comes from."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from rely.cadinp.formula import Columns, Formula
from rely.cadinp.record import Record
from rely.deck.options import Context
from rely.deck.solvers.batch import batch_solver
from rely.deck.solvers.files import run_files
from rely.deck.solvers.project import project_solver
from rely.deck.solvers.python import python_solvers, spellings
from rely.diagnostics import Findings, did_you_mean, note, warning
from rely.models.columns import NAME_LENGTH
from rely.models.formulas import Formulas, Given, Response
from rely.models.model import SYSTEM
from rely.models.solver import Solver
from rely.models.solver_model import SolverModel


def build_solver_model(definitions: Sequence[Record], columns: Columns, context: Context) -> SolverModel:
    records: dict[str, list[Record]] = defaultdict(list)
    for record in definitions:
        records[record.name].append(record)
    limit_states = {record.text("NAME"): record for record in records["FUNC"]}
    if records["SLSF"]:
        limit_states[SYSTEM] = records["SLSF"][0]
    python = {name: record for name, record in limit_states.items() if "PYTH" in record}
    _check_company(records, bool(python), context)

    findings = Findings()
    files = run_files(records["TMPL"], records["COPY"], columns, context, findings)
    solvers: list[Solver] = []
    sources: dict[str, Formula | Given] = {}
    responses: dict[str, Response] = {}
    with findings.catching():
        if records["PROJ"]:
            # As the RELY manual says, a project gives every FUNC, even one with a formula.
            wanted = {
                name: record
                for name, record in limit_states.items()
                if name not in python and (record.name == "FUNC" or "VARN" in record)
            }
            solver, stored = project_solver(records["PROJ"][0], wanted, files, columns, context)
            solvers.append(solver)
            sources |= {n: Given(Response(0, v), f"#{v} of {solver.label}") for n, v in stored.items()}
        elif records["SOLV"]:
            solvers.append(batch_solver(records["SOLV"], records["RESP"], files, columns, context))
            responses = {name: Response(0, name) for name in solvers[0].outputs}
    with findings.catching():
        for solver in python_solvers(list(python.values()), files, spellings(definitions, columns), context):
            text = f"Python function {solver.label}"
            sources |= {name: Given(Response(len(solvers), name), text) for name in solver.outputs}
            solvers.append(solver)
    findings.raise_errors()
    for name, record in limit_states.items():
        with findings.catching():
            sources[name] = sources.get(name) or _source(record, responses)
    findings.raise_errors()
    formulas = Formulas({name: sources[name] for name in limit_states}, columns, responses)
    _note_unused(definitions, solvers, formulas, columns, context)
    return SolverModel(solvers, formulas, columns)


def _check_company(records: Mapping[str, Sequence[Record]], python: bool, context: Context) -> None:
    projects, commands, responses = records["PROJ"], records["SOLV"], records["RESP"]
    if len(projects) > 1:
        raise projects[1].error(None, "duplicate", f"this PROJ repeats the one at {projects[0].place}")
    if projects and commands:
        hint = "give each its own PROG RELY"
        raise commands[0].error(None, "conflicting-records", "PROJ and SOLV cannot serve one problem", hint)
    if commands and not responses:
        hint = "add one such as RESP ux FILE 'bar.dat' ROW 2 COL 2"
        raise commands[0].error(None, "missing-record", "no RESP reads the results of this SOLV", hint)
    if responses and not commands:
        raise responses[0].error(None, "missing-record", "RESP needs a SOLV record that starts the solver")
    for record in (*records["TMPL"], *records["COPY"]):
        if projects and context.options.sofistik:
            context.workspace.require_trust(f"put '{record.text('FILE')}' where SOFiSTiK runs", record.place)
        elif projects and not python:
            message = f"{record.name} has no effect without --sofistik"
            context.findings.add(note("unused-item", message, record.place))
        elif not (commands or python):
            message = f"{record.name} needs a SOLV record that starts the solver"
            raise record.error(None, "missing-record", message)


def _source(record: Record, responses: Mapping[str, Response]) -> Formula | Given:
    if "EXPR" in record:
        return record.formula("EXPR")
    item = "NAME" if record.name == "FUNC" else "VARN"
    name = record.text(item)
    matches = [response for spelled, response in responses.items() if spelled[:NAME_LENGTH] == name]
    if len(matches) != 1:
        message = f"{record.name} {name} has no EXPR, and " + (
            "several RESP begin so" if matches else "is no RESP"
        )
        raise record.error(
            item, "missing-item", message, did_you_mean(name, responses) or "write EXPR '=...'"
        )
    return Given(matches[0], f"the response {matches[0].name}")


def _note_unused(
    definitions: Sequence[Record],
    solvers: Sequence[Solver],
    formulas: Formulas,
    columns: Columns,
    context: Context,
) -> None:
    """A forgotten placeholder leaves a plausible result, so it is worth a word."""
    for number, solver in enumerate(solvers):
        if number not in formulas.solvers(formulas.texts):
            place = next(record.place for record in definitions if record.name in ("SOLV", "PROJ"))
            hint = "a FUNC uses a response as #name"
            context.findings.add(warning("unused-solver", f"no limit state uses {solver.label}", place, hint))
    used = formulas.inputs.union(*(solver.inputs for solver in solvers))
    variables = [record for record in definitions if record.name in ("VAR", "DVAR", "RFLD")]
    linked = {record.values.get(f"V{number}") for record in variables for number in range(1, 5)}
    for record in variables:
        if (name := record.text("NAME")) in columns and name not in used and name not in linked:
            message = f"{name} reaches neither the solver nor a formula"
            context.findings.add(note("unused-variable", message, record.place_of("NAME")))
