"""A quoted `'=expression'`, which the module evaluates later for many points."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice

from rely.arrays import Matrix, Vector
from rely.cadinp.expressions import tree
from rely.cadinp.expressions.definitions import definition
from rely.cadinp.expressions.doubts import doubts
from rely.cadinp.expressions.evaluator import Evaluator
from rely.cadinp.expressions.parser import parse_expression
from rely.cadinp.expressions.tape import Replay, Slot, Tape, fingerprint
from rely.cadinp.limits import LimitError
from rely.cadinp.syntax import Field
from rely.cadinp.units import Measure
from rely.cadinp.unknown import Unknown, UnknownError
from rely.cadinp.variables import Scope, Variable, copied
from rely.diagnostics import Findings, InputError, Place, error

Columns = Mapping[str, int | slice]
"""Where each input stands in a batch: one column, or a range of columns for an array."""

NAME_LENGTH = 8
"""The characters that count in the name of an input."""
_NAMES_FOR_HINTS = 200


@dataclass(frozen=True)
class CompiledFormula:
    function: Callable[[Matrix], Vector]
    """From a batch to one value per row; NaN where the formula is undefined. Safe in threads."""
    inputs: frozenset[str]
    """The inputs that it uses."""
    identity: str
    """Equal for two formulas only if they compute the same."""
    origin: tuple[Formula, Columns]

    def __reduce__(self) -> tuple[Callable[..., CompiledFormula], tuple[Formula, Columns]]:
        """A worker process compiles it anew, since operations do not pickle."""
        return Formula.compile, self.origin


@dataclass(frozen=True, eq=False)
class Formula:
    field: Field
    tree: tree.Expression
    constants: Mapping[str, Variable]
    """The deck's variables that it names, as they were when the record was read."""
    angle: float
    """The unit of angles at that time, in radians."""
    remembered: Mapping[str, Variable]
    """Those that only an earlier run has stored."""
    names: frozenset[str]
    """All that it may look up, itself or through a FUN or a TAB."""
    neighbours: tuple[str, ...]
    """Other variables of the deck, for hints."""

    @classmethod
    def read(cls, source: Field, scope: Scope) -> Formula:
        root = parse_expression(source)
        scope.findings.add(*doubts(root, source, scope))
        constants: dict[str, Variable] = {}
        remembered: dict[str, Variable] = {}
        names: set[str] = set()
        wanted = set(_names(source, root, scope))
        while wanted:
            names.add(name := wanted.pop())
            variable = scope.defined(name)
            if isinstance(variable, Unknown) and variable.reason is None:
                raise UnknownError(f"#{name}", variable)
            if variable is not None:
                constants[name] = copied(variable)
            elif (variable := scope.find(name)) is not None:
                remembered[name] = variable
            scope.spend(1 + len(variable or ()) // 20)
            if isinstance(variable, str) and (meaning := _meaning(variable)):
                wanted |= meaning - names
        neighbours = tuple(islice(scope.local, _NAMES_FOR_HINTS)) + tuple(
            islice(scope.stored, _NAMES_FOR_HINTS)
        )
        return cls(source, root, constants, scope.angle, remembered, frozenset(names), neighbours)

    @property
    def text(self) -> str:
        return self.field.text

    @property
    def variable(self) -> str | None:
        """The name as an input has it, if the formula is nothing but one."""
        node = tree.ungrouped(self.tree)
        if isinstance(node, tree.Word) or (isinstance(node, tree.Name) and node.subscript is None):
            return node.name[:NAME_LENGTH]
        return None

    def extremes(self) -> tuple[str, tuple[Formula, ...]] | None:
        """MIN or MAX and its arguments, if the formula is one such call."""
        node = tree.ungrouped(self.tree)
        if not isinstance(node, tree.Call) or node.name not in ("MIN", "MAX"):
            return None
        parts = _arguments(self.field, self.text.index("(", node.start) + 1)
        return node.name, tuple(replace(self, field=part, tree=parse_expression(part)) for part in parts)

    def compile(self, columns: Columns) -> CompiledFormula:
        """Turn the tree into array operations. A name that is neither an input nor known is an InputError."""
        scope = _Tracing(self, columns)
        try:
            value = Evaluator(scope, self.field, bare=True).result(self.tree)
        except RecursionError:
            raise LimitError("the functions in this formula are nested too deep", self.field.place) from None
        if scope.impure:
            raise _impure(self.field.place)
        result = value.value if isinstance(value, Measure) else value
        slots = scope.tape.needed_for(result)
        used = frozenset(slot.label.partition("(")[0] for slot in slots if slot.operation is None)
        return CompiledFormula(Replay(slots, result), used, fingerprint(slots, result), (self, columns))


def _names(source: Field, root: tree.Expression, scope: Scope) -> Iterator[str]:
    for node, _ in tree.descend(root):
        if isinstance(node, tree.Call) and node.name in ("@", "RANDOM"):
            raise _impure(source.place_of(node.start, len(node.name)))
        if isinstance(node, tree.Name) and node.subscript is None and node.name in scope.suspects:
            scope.findings.add(scope.suspects[node.name])
        if isinstance(node, tree.Indirect):
            yield from (name for name in scope.local if name.isdecimal())
    yield from tree.names_in(root)


def _meaning(text: str) -> set[str]:
    """The names that a FUN or a TAB uses. One with an error is reported where it is called."""
    try:
        meaning = definition(text)
    except InputError:
        return set()
    return meaning.names if meaning else set()


def _impure(place: Place) -> InputError:
    message = "RANDOM and @ cannot stand in a formula, which must give the same value each time"
    return InputError(error("not-constant", message, place, "take the value with LET first, or define a VAR"))


def _arguments(source: Field, start: int) -> Iterator[Field]:
    depth = 0
    for i, character in enumerate(source.text[start:], start):
        depth += (character == "(") - (character == ")")
        if depth < 0 or (character == "," and not depth):
            text = source.text[start:i]
            yield source.part(i - len(text.lstrip()), start + len(text.rstrip()))
            start = i + 1
        if depth < 0:
            return


class _Tracing(Scope):
    """The inputs stand for their columns, and win over the deck's variables."""

    def __init__(self, formula: Formula, columns: Columns) -> None:
        super().__init__(Findings())
        self.angle = formula.angle
        self.tape = Tape()
        self._formula = formula
        self._columns = columns
        self._inputs: dict[str, Variable] = {}

    def defined(self, name: str) -> Variable | None:
        if name in self.local:
            return self.local[name]
        if name not in self._columns and name in self._formula.constants:
            return self._formula.constants[name]
        key = name if name in self._columns else name[:NAME_LENGTH]
        if key not in self._columns:
            return self._formula.remembered.get(name)
        if key not in self._inputs:
            self._inputs[key] = list(self._slots(key, self._columns[key]))
        return self._inputs[key]

    def _slots(self, name: str, column: int | slice) -> list[Slot]:
        if not isinstance(column, slice):
            return [self.tape.column(column, name)]
        if column.stop - column.start > 1:
            message = f"#{name} is an array of {column.stop - column.start} values, and needs an index"
            self.suspects[name] = error("bad-index", message, hint=f"write #{name}(0) for the first")
        return [self.tape.column(c, f"{name}({i})") for i, c in enumerate(range(column.start, column.stop))]

    def names(self) -> Iterator[str]:
        return iter((*self._columns, *self._formula.neighbours, "PI"))
