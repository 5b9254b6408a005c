"""Slips in RELY's names, which show only when the records of a module are seen together."""

from collections.abc import Iterator, Sequence
from typing import TypeGuard

from rely.cadinp.expressions import tree
from rely.cadinp.formula import NAME_LENGTH, Formula
from rely.cadinp.record import Block, Record
from rely.cadinp.schema import Kind
from rely.cadinp.units import Measure
from rely.cadinp.variables import from_earlier_run
from rely.diagnostics import Diagnostic, Findings, Place, did_you_mean, error, warning
from rely.models.model import SYSTEM

_INPUTS = ("VAR", "DVAR", "RFLD")
_EIGHT = f"names count by their first {NAME_LENGTH} characters"


class Names:
    """The names that the blocks of one PROG RELY have defined so far."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._inputs: dict[str, Record] = {}
        self._others: set[str] = set()
        self._has_solver = False

    def review(self, block: Block) -> Block:
        """The block without the records whose names clash."""
        kept = [record for record in block.records if self._admit(record)]
        for formula in _formulas(kept):
            self._findings.add(*self._doubts(formula))
        complete = block.complete and len(kept) == len(block.records)
        if not complete:
            kept = [record for record in kept if not self._needs_a_lost_name(record, block)]
        return block._replace(records=tuple(kept), complete=complete)

    def report_unknown(self, block: Block) -> None:
        """After an error no model is built, which would hide these until the next run."""
        reported = {diagnostic.place for diagnostic in self._findings}
        known = {*self._inputs, *self._others}
        for record in (record for record in block.records if block.lost and record.given("LSF")):
            name, place = record.text("LSF"), record.place_of("LSF")
            if not (name in known or name == SYSTEM or _is_lost(name, block)):
                hint = did_you_mean(name, self._others)
                self._findings.add(error("unknown-function", f"there is no limit state {name}", place, hint))
        for formula in () if self._has_solver else _formulas(block.records):
            for name, place in _uses(formula):
                key = name[:NAME_LENGTH]
                if key in known or place in reported or _is_lost(key, block):
                    continue
                if name not in formula.constants and name not in formula.remembered:
                    hint = did_you_mean(name, (*known, *formula.neighbours))
                    hint = hint and hint.replace("mean ", "mean #")
                    self._findings.add(error("undefined-variable", f"#{name} is not defined", place, hint))

    @property
    def has_inputs(self) -> bool:
        return bool(self._inputs)

    def _needs_a_lost_name(self, record: Record, block: Block) -> bool:
        """Such a record would only get a second error for the same fault."""
        items = (item.name for item in record.spec.items if item.kind is Kind.NAME and item.name != "NAME")
        names = {record.text(item) for item in items if record.given(item)} - {*self._inputs, *self._others}
        return any(_is_lost(name, block) for name in names)

    def _admit(self, record: Record) -> bool:
        self._has_solver |= record.name in ("PROJ", "SOLV")
        if "NAME" not in record:
            return True
        name = record.text("NAME")
        if record.name not in _INPUTS:
            self._others.add(name)
            return True
        first = self._inputs.get(name, record)
        if _spelling(first) != _spelling(record):
            message = f"{_spelling(record)} and {_spelling(first)} are one name, {name}: {_EIGHT}"
            hint = f"the other is at {first.place}; make them differ earlier"
            self._findings.add(error("duplicate", message, record.place_of("NAME"), hint))
            return False
        self._inputs[name] = record
        return True

    def _doubts(self, formula: Formula) -> Iterator[Diagnostic]:
        places = dict(reversed(list(_uses(formula))))
        for name in sorted(formula.names):
            place, record = places.get(name, formula.field.place), self._inputs.get(name[:NAME_LENGTH])
            constant = formula.constants.get(name)
            if record and constant is not None and (len(name) <= NAME_LENGTH or name == _spelling(record)):
                if len(name) > NAME_LENGTH:
                    yield error(
                        "duplicate",
                        f"#{name} is both a {record.name} and a LET variable",
                        place,
                        "rename one",
                    )
                elif name != "PI" or name in places:
                    message = f"#{name} is the {record.name} here, not the variable of that name"
                    yield warning("hidden-variable", message, place, "rename one of them")
            elif record and constant is None and name in places and len(name) > NAME_LENGTH:
                if not _spelling(record).startswith(name):
                    message = f"#{name} is read as {_spelling(record)}: {_EIGHT}"
                    yield warning("shortened-name", message, place)
            elif name in formula.remembered and not record and name[:NAME_LENGTH] not in self._others:
                if isinstance(formula.remembered[name], list | str):
                    yield from_earlier_run(name, place)
            elif isinstance(constant, list) and constant and _is_scaled(first := constant[0]):
                message = f"#{name} is {first}; beside a random variable it counts as {first.value:g}"
                yield warning("unit-in-formula", message, place, "a formula works in m, kN and rad")


def _is_lost(name: str, block: Block) -> bool:
    """Whether a line with an error may have defined it."""
    return name in block.lost or any(f"{name[:i]}#" in block.lost for i in range(1, len(name)))


def _is_scaled(value: object) -> TypeGuard[Measure]:
    return isinstance(value, Measure) and value.unit.scale != 1 and any(value.unit.dimension)


def _spelling(record: Record) -> str:
    """The name at its full length."""
    name, written = record.text("NAME"), record.written.get("NAME", "").upper()
    return written if len(name) == NAME_LENGTH and written.startswith(name) and "#" not in written else name


def _formulas(records: Sequence[Record]) -> Iterator[Formula]:
    return (value for record in records for value in record.values.values() if isinstance(value, Formula))


def _uses(formula: Formula) -> Iterator[tuple[str, Place]]:
    for node, _ in tree.descend(formula.tree):
        if isinstance(node, tree.Name):
            yield node.name, formula.field.place_of(node.start, len(node.name) + 1)
