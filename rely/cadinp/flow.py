"""LOOP and IF: turns a module's tree into the plain statements that run, in their order."""

import re
from collections.abc import Callable, Iterator, Sequence

from rely.cadinp import texts
from rely.cadinp.expressions import tree
from rely.cadinp.expressions.evaluator import Evaluator
from rely.cadinp.numbers import number
from rely.cadinp.patterns import pattern
from rely.cadinp.syntax import Conditional, Loop, Statement, walk
from rely.cadinp.variables import Scope
from rely.diagnostics import InputError, error, warning

DEFAULT_PASSES = 9999
_ARRAY = pattern(r"([A-Z]\w*)|DEF\(\s*#?(\w+)\s*\)", re.IGNORECASE)
_DETACHED_COUNTER = pattern(r"#\w+\s+(?=[\w#])(?!DIV|MOD)", re.IGNORECASE)

Failed = Callable[[Statement, InputError], None]
"""Hears of a LOOP or an IF that cannot go on."""


def running(body: Sequence[Statement], scope: Scope, failed: Failed) -> Iterator[Statement]:
    """Each statement must be carried out before the next is asked for."""
    for statement in body:
        if isinstance(statement, (Loop, Conditional)):
            try:
                if isinstance(statement, Loop):
                    yield from _loop(statement, scope, failed)
                else:
                    yield from running(_branch(statement, scope), scope, failed)
            except InputError as failure:
                failed(statement, failure)
        else:
            yield statement


def _branch(conditional: Conditional, scope: Scope) -> Sequence[Statement]:
    for condition, body in conditional.branches:
        scope.spend(5)
        if condition is None or texts.holds(condition, scope):
            return body
    return ()


def _loop(loop: Loop, scope: Scope, failed: Failed) -> Iterator[Statement]:
    for index in _indices(loop, scope):
        scope.spend(3)
        if loop.counter is not None:
            scope.local[loop.counter] = [float(index)]
        yield from running(loop.body, scope, failed)
        if loop.condition is not None and not texts.holds(loop.condition, scope):
            return
    if loop.passes is None and loop.condition is not None:
        message = f"the loop ends after {DEFAULT_PASSES} passes, while its condition still holds"
        scope.findings.add(warning("endless-loop", message, loop.place, "a loop goes on while it is above 0"))


def _indices(loop: Loop, scope: Scope) -> Sequence[int]:
    if loop.passes is None:
        if loop.counter and loop.condition is None and scope.defined(loop.counter) is not None:
            message = f"#{loop.counter} is this loop's counter, so the loop makes {DEFAULT_PASSES} passes"
            hint = f"for #{loop.counter} passes, put a blank after LOOP"
            scope.findings.add(warning("loop-count", message, loop.place, hint))
        return range(DEFAULT_PASSES)
    if detached := _DETACHED_COUNTER.match(loop.passes.text):
        message = "a loop's counter follows LOOP without a blank"
        raise InputError(error("syntax", message, loop.passes.place, f"write LOOP{detached[0]}..."))
    named = _ARRAY.fullmatch(loop.passes.text)
    if not named:
        return range(int(max(number(loop.passes, scope), 0) + 0.5))
    array = Evaluator(scope, loop.passes).variable(tree.Name((named[1] or named[2]).upper(), None, 0))
    if isinstance(array, str):
        return range(-(-len(array) // texts.CHUNK))
    if named[1]:
        count = array[0] if len(array) == 1 and isinstance(array[0], float) else 0.0
        if count > 1 and count.is_integer() and not _indexes(loop, named[1]):
            message = f"this loop makes one pass, as {named[1].upper()} is an array of one element"
            hint = f"for {count:g} passes write #{named[1]}"
            scope.findings.add(warning("loop-count", message, loop.passes.place, hint))
        return range(len(array))
    scope.spend(len(array) // 10)
    return [index for index, element in enumerate(array) if element is not None]


def _indexes(loop: Loop, name: str) -> bool:
    """Whether the body takes elements of the array, which shows that it is meant as one."""
    lines = [statement.place.source.upper() for statement in walk(loop.body)]
    return any(f"{name.upper()}(" in line for line in lines)
