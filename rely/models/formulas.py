"""Limit states that are formulas of the inputs, of a solver's responses and of each other."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from rely.arrays import Matrix, Vector
from rely.cadinp.formula import Columns, Formula
from rely.diagnostics import Findings, InputError, error
from rely.models.columns import extended, packed, width
from rely.models.model import SYSTEM, Batch, Evaluator, Request, Resources


class Response(NamedTuple):
    """One output of one of a model's solvers."""

    solver: int
    name: str


class Given(NamedTuple):
    """A limit state that a solver gives as it is."""

    response: Response
    text: str


Operand = str | Response
"""A limit state by its name, or a response."""


class _Compiled:
    """A formula that may use, beside the inputs, the values that `scope` names."""

    def __init__(self, formula: Formula, columns: Columns, scope: Mapping[str, Operand]) -> None:
        layout = extended(columns, scope)
        used = formula.compile(layout).inputs
        self.inputs = used.difference(scope)
        self._scope = {name: scope[name] for name in sorted(used - self.inputs)}
        self.operands = tuple(self._scope.values())
        if twice := sorted(self._scope.keys() & columns.keys()):
            message = f"#{twice[0]} may mean the variable or the function of that name"
            raise InputError(error("ambiguous-name", message, formula.field.place, "rename one of them"))
        self._columns = columns
        self._layout = packed(layout, used)
        # With operands it gets a batch of its own, as narrow as can be.
        compiled = formula.compile(self._layout if self.operands else columns)
        self._function = compiled.function
        self.identity = compiled.identity

    def __call__(self, x: Matrix, known: Mapping[Operand, Vector]) -> Vector:
        if not self.operands:
            return self._function(x)
        batch = np.empty((len(x), width(self._layout)), order="F")
        for name, column in self._layout.items():
            batch[:, column] = x[:, self._columns[name]] if name in self.inputs else known[self._scope[name]]
        values = self._function(batch)
        # A comparison or an IIF would turn the NaN of a failed run into a number.
        for operand in self.operands:
            if np.isnan(known[operand].min(initial=0)):
                values = np.where(np.isnan(known[operand]), np.nan, values)
        return values


class _Least:
    inputs: frozenset[str] = frozenset()
    identity = "least"

    def __init__(self, operands: Iterable[Operand]) -> None:
        self.operands = tuple(operands)

    def __call__(self, x: Matrix, known: Mapping[Operand, Vector]) -> Vector:
        return reduce(np.minimum, (known[operand] for operand in self.operands))


class Formulas:
    """Computes the limit states from the inputs and the solvers' responses.

    SYSTEM, unless it is defined, is the series system of the others. Formulas may use the `responses`.
    """

    def __init__(
        self,
        definitions: Mapping[str, Formula | Given],
        columns: Columns,
        responses: Mapping[str, Response] | None = None,
    ) -> None:
        functions = [name for name in definitions if name != SYSTEM]
        self.texts = {name: definitions[name].text for name in functions}
        self.texts[SYSTEM] = (
            definitions[SYSTEM].text if SYSTEM in definitions else "series system of all functions"
        )
        self._rules: dict[Operand, _Compiled | _Least] = {SYSTEM: _Least(functions)}
        findings = Findings()
        for name, definition in definitions.items():
            if isinstance(definition, Given):
                self._rules[name] = _Least([definition.response])
                continue
            scope: dict[str, Operand] = dict(responses or {})
            for other in functions:
                # In a FUNC, `#g` stays a variable or a response even if a function is named g.
                if name == SYSTEM or not (
                    other in scope or other in columns or other in definition.constants
                ):
                    scope[other] = other
            with findings.catching():
                self._rules[name] = _Compiled(definition, columns, scope)
        findings.raise_errors()
        self._orders: dict[Operand, tuple[Operand, ...]] = {}
        for name in self.texts:
            self._order(name, (), definitions)

    @property
    def inputs(self) -> frozenset[str]:
        """The inputs that the formulas use."""
        return frozenset().union(*(rule.inputs for rule in self._rules.values()))

    def needed(self, outputs: Iterable[Operand]) -> dict[Operand, None]:
        """The outputs and all that they are computed from, each after its operands."""
        return {name: None for output in outputs for name in self._orders.get(output, (output,))}

    def solvers(self, outputs: Iterable[str]) -> list[int]:
        return sorted({operand.solver for operand in self.needed(outputs) if isinstance(operand, Response)})

    def identity(self, function: str) -> str:
        needed = self.needed([function])
        return repr([self._rules[name].identity if name in self._rules else name for name in needed])

    def values(self, x: Matrix, outputs: Sequence[str], responses: Mapping[Response, Vector]) -> Matrix:
        known: dict[Operand, Vector] = dict(responses.items())
        for name in self.needed(outputs):
            if name not in known:
                known[name] = self._rules[name](x, known)
        if len(outputs) == 1:
            return known[outputs[0]][:, np.newaxis]
        return np.array([known[name] for name in outputs]).T

    def _order(self, name: str, users: tuple[str, ...], definitions: Mapping[str, Formula | Given]) -> None:
        if name in users and isinstance(formula := definitions[name], Formula):
            circle = " uses ".join((*users[users.index(name) :], name))
            message = f"the function {name} depends on itself: {circle}"
            raise InputError(error("circular-function", message, formula.field.place))
        if name not in self._orders:
            operands = self._rules[name].operands
            for operand in operands:
                if isinstance(operand, str):
                    self._order(operand, (*users, name), definitions)
            self._orders[name] = (*self.needed(operands), name)


class FormulaModel:
    """The system is `system`, a formula of the inputs and the functions, or else their series system."""

    cheap = True

    def __init__(self, formulas: Mapping[str, Formula], system: Formula | None, columns: Columns) -> None:
        self.formulas = Formulas({**formulas, SYSTEM: system} if system else formulas, columns)
        self.functions = self.formulas.texts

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
