"""From the items of FORM, SORM, MVFO and MDP to a search."""

from typing import Any

from rely.arrays import Vector
from rely.cadinp.record import Record
from rely.deck.idle_items import note_idle
from rely.deck.options import Context
from rely.deck.plan import Step
from rely.deck.run import Run
from rely.deck.search.points import starting_points
from rely.methods.limit_state import LimitState
from rely.methods.search.form import FormResult, form, gradient_start
from rely.methods.search.options import Search

_FIELDS = {
    "OPTA": ("optimiser", Record.text),
    "GSTP": ("step", Record.number),
    "MIT1": ("first_limit", Record.integer),
    "MIT2": ("second_limit", Record.integer),
    "EPSC": ("tolerance", Record.number),
    "SMU": ("armijo", Record.number),
}
_IDLE = {"HLRF": ("MIT1", "MIT2"), "COBY": ("SMU",), "ZMMM": ("GRDM", "GSTP", "MIT2", "SMU")}
_STEPS = (1e-8, 2.0)
"""Below these a difference is lost in rounding; above them it is no slope at a point."""
_WIDEST_TOLERANCE = 0.1
_MOST_FOR_COBYLA = 200


def search_of(record: Record) -> Search:
    given: dict[str, Any] = {name: read(record, i) for i, (name, read) in _FIELDS.items() if i in record}
    return Search(central=record.values.get("GRDM") == "CTRD", **given)


def check_search(step: Step, context: Context) -> None:
    record = step.record
    search = search_of(record)
    if not _STEPS[0] <= search.step <= _STEPS[1]:
        message = f"GSTP must lie between {_STEPS[0]:g} and {_STEPS[1]:g}"
        raise record.error("GSTP", "out-of-range", message, "it is a step in standard normal space")
    if search.tolerance > _WIDEST_TOLERANCE:
        message = f"EPSC must be at most {_WIDEST_TOLERANCE:g}"
        raise record.error("EPSC", "out-of-range", message, "it is a distance in standard normal space")
    if search.optimiser == "ZMMM" and not search.first_limit:
        raise record.error("MIT1", "out-of-range", "with OPTA ZMMM, MIT1 must be at least 1")
    if search.optimiser == "COBY" and step.problem.joint.dimension > _MOST_FOR_COBYLA:
        message = f"COBYLA would take hours with more than {_MOST_FOR_COBYLA} random variables"
        raise record.error("OPTA", "too-many-variables", message, "HLRF and NLPQ have no such limit")
    idle = set(_IDLE.get(search.optimiser, ())) if "OPTA" in record else set()
    if idle and record.text("SPNT") == "GRAD":
        idle -= {"GRDM", "GSTP"}
    note_idle(record, dict.fromkeys(sorted(idle), f"with OPTA {search.optimiser}"), context)


def start_of(run: Run, g: LimitState, lsf: str | None = None) -> Vector:
    if run.record.text("SPNT") == "GRAD":
        return gradient_start(g, search_of(run.record))
    if lsf and lsf not in run.problem.functions:  # an operand in SLSF has no points of its own
        lsf = None
    return starting_points(run, "SPNT", lsf)[0].u


def find_point(run: Run, g: LimitState, lsf: str | None = None) -> FormResult:
    """The design point of g, by the record's items. `lsf` names the stored point to start from."""
    return form(g, start_of(run, g, lsf), search_of(run.record), rng=run.rng())


def search_details(found: FormResult) -> dict[str, Any]:
    noise = {"noise": found.noise} if found.noise else {}
    return {"iterations": list(found.history), "optimiser": found.optimiser, **noise}
