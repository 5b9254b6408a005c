"""The operators and functions, each for one number and for an array.

NaN marks a value that is undefined. No operation turns it into a number, so that a point at which a
formula fails is never taken for a safe one.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Operation(NamedTuple):
    name: str
    vector: Callable[..., Any]
    """Takes `out=`, and defines the result."""
    scalar: Callable[..., float] | None = None
    """A quicker way to the same result for plain numbers. Where it raises, `vector` decides."""

    def of_numbers(self, *arguments: float) -> float:
        if self.scalar:
            try:
                return self.scalar(*arguments)
            except (ArithmeticError, ValueError):
                pass
        with np.errstate(all="ignore"):
            return float(self.vector(*arguments, out=np.empty(())))


def _keeping_nan(function: Callable[..., Any]) -> Callable[..., Any]:
    def vector(a: Any, b: Any, *, out: Any) -> Any:
        function(a, b, out=out)
        for operand in (a, b):
            if np.isnan(np.min(operand)):
                np.copyto(out, np.nan, where=np.isnan(operand))
        return out

    return vector


def _comparison(name: str, vector: np.ufunc, holds: Callable[[float, float], bool]) -> Operation:
    return Operation(
        name, _keeping_nan(vector), lambda a, b: float(holds(a, b)) if a == a and b == b else math.nan
    )


def _bitwise(name: str, function: np.ufunc, scalar: Callable[[int, int], int]) -> Operation:
    """On the integer parts, as far as a float holds them."""

    def vector(a: Any, b: Any, *, out: Any) -> Any:
        valid = (np.abs(a) < 2**53) & (np.abs(b) < 2**53)
        bits = function(np.where(valid, a, 0).astype(np.int64), np.where(valid, b, 0).astype(np.int64))
        out[...] = np.where(valid, bits, np.nan)
        return out

    def of_two(a: float, b: float) -> float:
        return float(scalar(int(a), int(b))) if abs(a) < 2**53 and abs(b) < 2**53 else math.nan

    return Operation(name, vector, of_two)


def _choose(condition: Any, a: Any, b: Any, *, out: Any) -> Any:
    out[...] = np.where(condition != 0, a, b)
    np.copyto(out, np.nan, where=np.isnan(condition))
    return out


ADD = Operation("+", np.add, operator.add)
SUBTRACT = Operation("-", np.subtract, operator.sub)
MULTIPLY = Operation("*", np.multiply, operator.mul)
DIVIDE = Operation("/", np.divide, operator.truediv)
NEGATE = Operation("negate", np.negative, operator.neg)
POWER = Operation(
    "**", _keeping_nan(np.power), lambda a, b: math.pow(a, b) if a == a and b == b else math.nan
)
SQUARE = Operation("square", np.square)
ROOT = Operation("SQR", np.sqrt, math.sqrt)
ABSOLUTE = Operation("ABS", np.abs, math.fabs)
REMAINDER = Operation("MOD", np.fmod, math.fmod)
MINIMUM = Operation("MIN", np.minimum, lambda a, b: a if a <= b or a != a else b)
MAXIMUM = Operation("MAX", np.maximum, lambda a, b: a if a >= b or a != a else b)
CHOOSE = Operation("IIF", _choose)
ARCTANGENT = Operation("ATN2", np.arctan2, math.atan2)

COMPARISONS = {
    "==": _comparison("==", np.equal, operator.eq),
    "<>": _comparison("<>", np.not_equal, operator.ne),
    "<": _comparison("<", np.less, operator.lt),
    "<=": _comparison("<=", np.less_equal, operator.le),
    ">": _comparison(">", np.greater, operator.gt),
    ">=": _comparison(">=", np.greater_equal, operator.ge),
}
OPERATORS = {
    **COMPARISONS,
    **{"+": ADD, "-": SUBTRACT, "*": MULTIPLY, "": MULTIPLY, "/": DIVIDE, "MOD": REMAINDER},
    "!=": COMPARISONS["<>"],
    "&": _bitwise("&", np.bitwise_and, operator.and_),
    "|": _bitwise("|", np.bitwise_or, operator.or_),
    "DIV": Operation("DIV", lambda a, b, out: np.trunc(np.divide(a, b, out=out), out=out)),
}

_LOG, _LGT = Operation("LOG", np.log, math.log), Operation("LGT", np.log10, math.log10)
_ATN = Operation("ATN", np.arctan, math.atan)

PLAIN_FUNCTIONS = {
    **{"SQR": ROOT, "ABS": ABSOLUTE, "EXP": Operation("EXP", np.exp, math.exp), "LOG": _LOG, "LGT": _LGT},
    **{"SQRT": ROOT, "LN": _LOG, "LOG10": _LGT},
    "SINH": Operation("SINH", np.sinh, math.sinh),
    "COSH": Operation("COSH", np.cosh, math.cosh),
    "TANH": Operation("TANH", np.tanh, math.tanh),
    "ASINH": Operation("ASINH", np.arcsinh, math.asinh),
    "ACOSH": Operation("ACOSH", np.arccosh, math.acosh),
    "ATANH": Operation("ATANH", np.arctanh, math.atanh),
}
OF_ANGLES = {
    "SIN": Operation("SIN", np.sin, math.sin),
    "COS": Operation("COS", np.cos, math.cos),
    "TAN": Operation("TAN", np.tan, math.tan),
    "ARC": Operation("ARC", np.positive, operator.pos),
}
GIVING_ANGLES = {
    "ASIN": Operation("ASIN", np.arcsin, math.asin),
    "ACOS": Operation("ACOS", np.arccos, math.acos),
    **{"ATN": _ATN, "ATAN": _ATN},
}
EXTENSIONS = ("SQRT", "ATAN", "LN", "LOG10", "SINH", "COSH", "TANH", "ASINH", "ACOSH", "ATANH")
"""The functions that SOFiSTiK does not have."""
RADIANS = {"DEG": math.pi / 180, "GON": math.pi / 200, "RAD": 1.0}
