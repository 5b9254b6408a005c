"""Limit states that are formulas of the inputs, of a solver's responses and of each other."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import reduce

import numpy as np

from rely.arrays import Matrix, Vector
from rely.cadinp.formula import Columns, Formula
from rely.diagnostics import Findings, InputError, error
from rely.models.columns import extended, packed, width
from rely.models.model import SYSTEM, Batch, Evaluator, Request, Resources


class _Compiled:
    """A formula that may use values beyond the inputs, which are called its operands."""

    def __init__(self, formula: Formula, columns: Columns, candidates: Iterable[str]) -> None:
        layout = extended(columns, candidates)
        compiled = formula.compile(layout)
        self.inputs = compiled.inputs.intersection(columns)
        self.operands = tuple(sorted(compiled.inputs - self.inputs))
        self._columns = columns
        self._layout = packed(layout, compiled.inputs)
        # With operands it gets a batch of its own, as narrow as can be.
        compiled = formula.compile(self._layout if self.operands else columns)
        self._function = compiled.function
        self.identity = compiled.identity

    def __call__(self, x: Matrix, known: Mapping[str, Vector]) -> Vector:
        if not self.operands:
            return self._function(x)
        batch = np.empty((len(x), width(self._layout)), order="F")
        for name, column in self._layout.items():
            batch[:, column] = x[:, self._columns[name]] if name in self.inputs else known[name]
        values = self._function(batch)
        # A comparison or an IIF would turn the NaN of a failed run into a number.
        for name in self.operands:
            if np.isnan(known[name].min(initial=0)):
                values = np.where(np.isnan(known[name]), np.nan, values)
        return values


class _Series:
    """The least of its operands."""

    inputs: frozenset[str] = frozenset()
    identity = "series"

    def __init__(self, operands: Iterable[str]) -> None:
        self.operands = tuple(operands)

    def __call__(self, x: Matrix, known: Mapping[str, Vector]) -> Vector:
        return reduce(np.minimum, (known[name] for name in self.operands))


class Formulas:
    """Computes limit states from the inputs and from the `responses`, the values that solvers give.

    Each of the `functions` has a formula or is a response. So it is with SYSTEM, which without either is
    the series system of the functions.
    """

    def __init__(
        self,
        functions: Collection[str],
        formulas: Mapping[str, Formula],
        columns: Columns,
        responses: Collection[str] = (),
    ) -> None:
        self.texts = {name: formula.text for name, formula in formulas.items()}
        self._rules: dict[str, _Compiled | _Series] = {}
        findings = Findings()
        for name, formula in formulas.items():
            # In a FUNC, `#g` stays the deck's LET variable even if a function is named g.
            visible = (other for other in functions if name == SYSTEM or other not in formula.constants)
            with findings.catching():
                self._rules[name] = _Compiled(formula, columns, dict.fromkeys((*responses, *visible)))
        findings.raise_errors()
        if SYSTEM not in formulas and SYSTEM not in responses:
            self._rules[SYSTEM] = _Series(functions)
            self.texts[SYSTEM] = "series system of all functions"
        self._orders: dict[str, tuple[str, ...]] = {}
        for name in self._rules:
            self._order(name, (), formulas)

    @property
    def inputs(self) -> frozenset[str]:
        """The inputs that the formulas use."""
        return frozenset().union(*(rule.inputs for rule in self._rules.values()))

    def needed(self, outputs: Iterable[str]) -> dict[str, None]:
        """The outputs and all that they are computed from, each after its operands."""
        return {name: None for output in outputs for name in self._orders.get(output, (output,))}

    def identity(self, function: str) -> str:
        return repr([self._rules[name].identity for name in self.needed([function]) if name in self._rules])

    def values(self, x: Matrix, outputs: Sequence[str], responses: Mapping[str, Vector]) -> Matrix:
        known = dict(responses)
        for name in self.needed(outputs):
            if name not in known:
                known[name] = self._rules[name](x, known)
        if len(outputs) == 1:
            return known[outputs[0]][:, np.newaxis]
        return np.array([known[name] for name in outputs]).T

    def _order(self, name: str, users: tuple[str, ...], formulas: Mapping[str, Formula]) -> None:
        if name in users:
            circle = " uses ".join((*users[users.index(name) :], name))
            message = f"the function {name} depends on itself: {circle}"
            raise InputError(error("circular-function", message, formulas[name].field.place))
        if name in self._rules and name not in self._orders:
            operands = self._rules[name].operands
            for operand in operands:
                self._order(operand, (*users, name), formulas)
            self._orders[name] = (*self.needed(operands), name)


class FormulaModel:
    """The system is `system`, a formula of the inputs and the functions, or else their series system."""

    cheap = True

    def __init__(self, formulas: Mapping[str, Formula], system: Formula | None, columns: Columns) -> None:
        self.formulas = Formulas(formulas, {**formulas, SYSTEM: system} if system else formulas, columns)
        self.functions = self.formulas.texts
        self.inputs = self.formulas.inputs

    def identity(self, function: str) -> str:
        return self.formulas.identity(function)

    @contextmanager
    def open(self, resources: Resources) -> Iterator[Evaluator]:
        yield _FormulaEvaluator(self.formulas, resources.jobs or available_cores())


@dataclass(frozen=True)
class _FormulaEvaluator:
    formulas: Formulas
    workers: int

    def __call__(self, x: Matrix, request: Request) -> Batch:
        values = self.formulas.values(x, request.outputs, {})
        request.advance(len(x))
        return Batch(values)


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
