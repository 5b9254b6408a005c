"""From the records that define limit states to the model."""

from collections.abc import Sequence

from rely.cadinp.formula import Columns
from rely.cadinp.record import Record
from rely.deck.idle_items import note_idle
from rely.deck.options import Context
from rely.diagnostics import Findings, InputError, error, note
from rely.models.formulas import FormulaModel
from rely.models.model import SYSTEM, Model

_SOLVER_RECORDS = ("PROJ", "TMPL", "COPY", "SOLV", "RESP")


def build_model(definitions: Sequence[Record], columns: Columns, context: Context) -> Model:
    """The limit states as functions of the inputs in `columns`. Raises InputError."""
    functions = [record for record in definitions if record.name == "FUNC"]
    systems = [record for record in definitions if record.name == "SLSF"]
    if not functions:
        raise InputError(error("no-function", "there is no limit state", hint="define one with FUNC"))
    findings = Findings()
    for record in functions:
        with findings.catching():
            _check_function(record, context)
    with findings.catching():
        _check_system(systems)
    findings.raise_errors()
    if context.options.sofistik and not any(record.name == "PROJ" for record in definitions):
        context.findings.add(note("unused-option", "--sofistik has no effect without a PROJ record"))
    if any(r.name in _SOLVER_RECORDS or (r.name == "FUNC" and "PYTH" in r) for r in definitions):
        from rely.deck.solvers import build_solver_model

        return build_solver_model(definitions, columns, context)
    for record in (*functions, *systems):
        if "EXPR" not in record:
            hint = "write EXPR '=...', or name the project that stores it with PROJ"
            raise record.error(None, "missing-item", f"{record.name} needs EXPR", hint)
    if context.options.scheduler:
        context.findings.add(note("unused-option", "--scheduler has no effect on formulas, which run here"))
    formulas = {record.text("NAME"): record.formula("EXPR") for record in functions}
    return FormulaModel(formulas, systems[0].formula("EXPR") if systems else None, columns)


def _check_function(record: Record, context: Context) -> None:
    if record.text("NAME") == SYSTEM:
        hint = "choose another name; SLSF defines the system"
        raise record.error("NAME", "reserved-name", "SYSTEM is the name of the system limit state", hint)
    if "EXPR" in record and "PYTH" in record:
        raise record.error("PYTH", "conflicting-items", "FUNC takes EXPR or PYTH, not both")
    if "PYTH" not in record:
        note_idle(record, {"TIME": "without PYTH"}, context)


def _check_system(systems: Sequence[Record]) -> None:
    if len(systems) > 1:
        raise systems[1].error(None, "duplicate", f"this SLSF repeats the one at {systems[0].place}")
    for record in systems:
        if "VARN" in record and "EXPR" in record:
            raise record.error("VARN", "conflicting-items", "SLSF takes VARN or EXPR, not both")
        if "VARN" not in record and "EXPR" not in record:
            hint = "without SLSF, the functions form a series system"
            raise record.error(None, "missing-item", "SLSF needs VARN or EXPR", hint)
