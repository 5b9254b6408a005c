"""From the input blocks of a PROG RELY to the steps of a plan."""

from rely.cadinp.record import Block, Record
from rely.cadinp.syntax import Module
from rely.deck import settings
from rely.deck.inputs import build_inputs
from rely.deck.options import Context
from rely.deck.plan import Step
from rely.deck.planning.functions import build_model
from rely.deck.problem import Problem, merge
from rely.deck.records.table import METHODS
from rely.diagnostics import did_you_mean


class ModulePlanner:
    """Turns the blocks of one PROG RELY into steps. A block's definitions hold for all its analyses."""

    def __init__(self, module: Module, context: Context) -> None:
        self.steps: list[Step] = []
        self.titles: list[str] = []
        self.settings = settings.Settings.defaults()
        self._module = module
        self._context = context
        self._definitions: tuple[Record, ...] = ()
        self._default_function = ""
        self._problem: Problem | None = None
        self._earlier: list[Record] = []

    def add(self, block: Block) -> None:
        findings = self._context.findings
        self.titles += block.titles
        switches = [record for record in block.records if record.name in settings.RECORDS]
        new = [r for r in block.records if r.name not in METHODS and r.name not in settings.RECORDS]
        before = self.settings
        with findings.catching():
            self.settings = before.at_start_of(switches)
        if new or (before.tran, before.sval) != (self.settings.tran, self.settings.sval):
            self._definitions = merge(self._definitions, new, findings)
            functions = (record.text("NAME") for record in new if record.name == "FUNC")
            self._default_function = next(functions, self._default_function)
            self._problem, self._earlier = None, []
        if self._problem is None and (not block.complete or any(r.name in METHODS for r in block.records)):
            self._problem = self._build_problem(block)
            if self._problem and any(record.name in ("DVAR", "CONS") for record in new):
                from rely.deck.optimisation.space import check_definitions

                check_definitions(block.records, self._problem, findings)
        for record in block.records:
            if record.name in settings.RECORDS:
                self.settings = self.settings.updated(record)
            elif record.name in METHODS and self._problem:
                with findings.catching(record.place):
                    self._add_step(record, self._problem)
                self._earlier.append(record)

    def _build_problem(self, block: Block) -> Problem | None:
        with self._context.findings.catching(self._module.place):
            inputs = build_inputs(self._definitions, self.settings, self._context)
            if inputs and block.complete:
                build = self._context.options.model or build_model
                model = build(self._definitions, inputs.joint.columns, self._context)
                return Problem(inputs, model, self._definitions, self._default_function)
        return None

    def _add_step(self, record: Record, problem: Problem) -> None:
        lsf = record.text("LSF") if "LSF" in record else problem.default_function
        known = [*problem.model.functions]
        if lsf not in known:
            known += (r.text("NAME") for r in self._earlier if r.name == "RSF")
        if lsf not in known:
            hint = did_you_mean(lsf, known) or "the limit states are " + ", ".join(known)
            if any(step.record.name == "RSF" and step.record.text("NAME") == lsf for step in self.steps):
                hint = f"the surface {lsf} was fitted before the last definitions; fit it again after them"
            raise record.error("LSF", "unknown-function", f"there is no limit state {lsf}", hint)
        history = self._earlier, len(self._earlier)
        step = Step(record, METHODS[record.name], problem, self.settings, lsf, history, self._module.place)
        if check := getattr(step.handler, "check", None):
            check(step, self._context)
        self.steps.append(step)
