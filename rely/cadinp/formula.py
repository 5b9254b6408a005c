"""A quoted `'=expression'`, which the module evaluates later for many points."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from rely.arrays import Matrix, Vector
from rely.cadinp.expressions import evaluate
from rely.cadinp.syntax import Expression, Field
from rely.cadinp.tape import Tape, Value

Columns = Mapping[str, int | slice]
"""Where each input stands in a batch: one column, or a range of columns for an array."""


@dataclass(frozen=True)
class CompiledFormula:
    function: Callable[[Matrix], Vector]
    """From a batch to one value per row; NaN where the formula is undefined. Safe in threads."""
    inputs: frozenset[str]
    """The inputs that it uses."""
    identity: str
    """Equal for two formulas only if they compute the same."""


@dataclass(frozen=True)
class Formula:
    field: Field
    tree: Expression
    constants: Mapping[str, float]
    """The deck's variables as they were when the record was read."""

    @property
    def text(self) -> str:
        return self.field.text

    def compile(self, columns: Columns) -> CompiledFormula:
        """Turn the tree into array operations. A name that is neither an input nor known is an InputError."""
        width = max((c.stop if isinstance(c, slice) else c + 1 for c in columns.values()), default=0)
        tape = Tape(width)
        used: set[str] = set()

        def lookup(name: str) -> Value | None:
            column = columns.get(name)
            if column is None:
                return self.constants.get(name)
            used.add(name)
            return tape.column(column.start if isinstance(column, slice) else column)

        result = evaluate(self.tree, self.field, lookup)
        identity = f"{self.text.upper()} {sorted(self.constants.items())}"
        return CompiledFormula(partial(tape.replay, result), frozenset(used), identity)
