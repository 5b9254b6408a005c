"""Numbers as solvers read and print them."""

import math
import re

FIELD_WIDTH = 20
"""CalculiX reads no more characters of a number."""

_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[edq]([+-]?\d+))?", re.IGNORECASE | re.ASCII)
# Fortran drops the letter to make room for a third digit of the exponent.
_WITHOUT_LETTER = re.compile(r"([+-]?(?:\d\.\d*|\.\d+))([+-]\d{3})", re.ASCII)


def read_number(text: str) -> float | None:
    """None for all that is no finite number, such as NaN and Fortran's ******."""
    text = text.strip().replace("\u2212", "-")
    if match := _NUMBER.fullmatch(text) or _WITHOUT_LETTER.fullmatch(text):
        value = float(f"{match[1]}e{match[2] or 0}")
        return value if math.isfinite(value) else None
    return None


def write_number(value: float) -> str:
    """With a decimal point, and with all the digits that fit FIELD_WIDTH."""
    text = repr(value)
    if "." not in text:
        text = text.replace("e", ".0e")
    digits = 17
    while len(text) > FIELD_WIDTH:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = min(f"{mantissa}e{int(exponent)}", f"{value:#.{digits}g}", key=len)
        digits -= 1
    return text
