"""Arrays with a fractional index, and TAB. Outside its range neither has a value."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rely.cadinp.expressions import operations
from rely.cadinp.expressions.arithmetic import Value, apply, in_unit
from rely.cadinp.expressions.operations import Operation
from rely.cadinp.expressions.tape import Slot
from rely.cadinp.units import Measure


class TableError(Exception):
    """Its text completes "the table #name ..."."""

    def __init__(self, message: str, code: str = "bad-table") -> None:
        super().__init__(message)
        self.code = code


def blend(low: Value, high: Value, fraction: float) -> Value:
    return apply(
        operations.ADD, low, apply(operations.MULTIPLY, apply(operations.SUBTRACT, high, low), fraction)
    )


def at_random_index(elements: Sequence[Value], index: Slot) -> Value:
    knots = [float(k) for k in range(len(elements))]
    constants = [element for element in elements if isinstance(element, float)]
    if len(constants) == len(elements):
        return apply(table(knots, constants), index)
    # The elements are random too: add up one ramp for each interval. The first term is NaN outside.
    total = apply(operations.ADD, apply(table(knots, [0.0] * len(knots)), index), elements[0])
    for k in range(len(elements) - 1):
        ramp = apply(
            operations.MINIMUM,
            apply(operations.MAXIMUM, apply(operations.SUBTRACT, index, knots[k]), 0.0),
            1.0,
        )
        rise = apply(operations.SUBTRACT, elements[k + 1], elements[k])
        total = apply(operations.ADD, total, apply(operations.MULTIPLY, ramp, rise))
    return total


def look_up(arrays: Sequence[Sequence[Value | None] | str], at: Value) -> Value:
    """The value of a TAB of x, y and perhaps slopes. A plain argument counts in the unit of x."""
    xs, ys, *slopes = (_numbers(array) for array in arrays)
    if len(xs) < 2 or len(ys) != len(xs) or any(len(given) > len(xs) for given in slopes):
        raise TableError("needs arrays of equal length, with at least two points")
    if any(math.isnan(value) for value in (*xs, *ys)):
        raise TableError("has an element without a value")
    slope = (slopes[0] + [math.nan] * len(xs))[: len(xs)] if slopes else None
    if xs[0] > xs[-1]:
        xs, ys, slope = xs[::-1], ys[::-1], slope and slope[::-1]
    if xs != sorted(xs):
        raise TableError("needs its x values in order")
    first_x, first_y = arrays[0][0], arrays[1][0]
    if isinstance(at, Measure):
        at = in_unit(at, first_x.unit) if isinstance(first_x, Measure) else at
        at = at.value if isinstance(at, Measure) else at
    elif isinstance(first_x, Measure):
        at = apply(operations.MULTIPLY, at, first_x.unit.scale)
    if isinstance(at, float):
        slack = 1e-12 * (xs[-1] - xs[0])
        if at < xs[0] - slack or at > xs[-1] + slack:
            raise TableError(f"runs from {xs[0]:g} to {xs[-1]:g}, and has no value at {at:g}", "bad-index")
        at = min(max(at, xs[0]), xs[-1])
    value = apply(table(xs, ys, slope), at)
    return (
        Measure(value, first_y.unit) if isinstance(first_y, Measure) and isinstance(value, float) else value
    )


def _numbers(array: Sequence[Value | None] | str) -> list[float]:
    numbers = []
    for element in array:
        if isinstance(element, str | Slot):
            raise TableError("needs arrays of numbers that are not random")
        numbers.append(
            math.nan if element is None else element.value if isinstance(element, Measure) else element
        )
    return numbers


def table(xs: Sequence[float], ys: Sequence[float], slopes: Sequence[float] | None = None) -> Operation:
    """Linear between the points; quadratic in an interval with one slope, cubic with two. NaN is no slope."""
    x, y = np.array(xs), np.array(ys)
    slope = np.array(slopes or [math.nan] * len(xs))
    with np.errstate(all="ignore"):
        width, rise = np.diff(x), np.diff(y)
        # With t from 0 to 1 over an interval, y = y0 + t·rise + t(1 - t)·((1 - t)·left + t·right).
        left, right = slope[:-1] * width - rise, rise - slope[1:] * width
    left, right = np.where(np.isnan(left), right, left), np.where(np.isnan(right), left, right)
    left, right = np.nan_to_num(left), np.nan_to_num(right)
    curved = bool(left.any() or right.any())

    def vector(at: Any, *, out: Any) -> Any:
        out[...] = np.interp(at, x, y, left=np.nan, right=np.nan)
        if curved:
            k = np.clip(np.searchsorted(x, at, side="right") - 1, 0, len(width) - 1)
            t = np.where(width[k] > 0, (at - x[k]) / width[k], 0)
            out += t * (1 - t) * ((1 - t) * left[k] + t * right[k])
        np.copyto(out, np.nan, where=np.isnan(at))
        return out

    return Operation(f"TAB{list(xs)}{list(ys)}{slopes}", vector)
