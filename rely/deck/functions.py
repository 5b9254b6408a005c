"""From FUNC and SLSF records to the model."""

from collections.abc import Sequence

from rely.cadinp.formula import Columns
from rely.cadinp.record import Record
from rely.deck.options import Context
from rely.diagnostics import InputError, error
from rely.models.formulas import FormulaModel
from rely.models.model import Model


def build_model(definitions: Sequence[Record], columns: Columns, context: Context) -> Model:
    """The limit states as functions of the inputs in `columns`. Raises InputError."""
    functions = [record for record in definitions if record.name == "FUNC"]
    systems = [record for record in definitions if record.name == "SLSF"]
    if not functions:
        raise InputError(error("no-function", "there is no limit state", hint="define one with FUNC"))
    for record in (*functions, *systems):
        if "EXPR" not in record:
            raise record.error(None, "missing-item", f"{record.name} needs EXPR", "write EXPR '=...'")
    formulas = {record.text("NAME"): record.formula("EXPR") for record in functions}
    return FormulaModel(formulas, systems[0].formula("EXPR") if systems else None, columns)
