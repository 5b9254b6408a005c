"""What a LET or a STO leaves to be warned of later: arrays meant as one number, and multiples of π."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rely.cadinp.expressions.doubts import power_of_pi
from rely.cadinp.expressions.parser import parse_list
from rely.cadinp.numbers import DECIMAL_COMMA, generator_parts
from rely.cadinp.patterns import pattern
from rely.cadinp.syntax import Assignment, Field
from rely.cadinp.variables import Scope
from rely.diagnostics import Diagnostic, warning

_COMMA_IN_A_NUMBER = pattern(r"(?<![\w.#])[0-9]+,[0-9]+(?![0-9.])")
_OPERAND = pattern(r"[*/^#]")
_THOUSANDS = pattern(
    r"[+-]?[0-9]{1,3}(( [0-9]{3})+([.,][0-9]+)?|(\.[0-9]{3})+,[0-9]+|(?=.*,0)(,[0-9]{3})+(\.[0-9]+)?)"
)
_NO_EXPRESSION = pattern(r"""['"=]|(VAL|KWL|LIT)\(|(DEG|GON|RAD),""", re.IGNORECASE)


def remember(name: str, statement: Assignment, several: bool, scope: Scope) -> None:
    """`several` says whether the statement has given more than one number."""
    scope.suspects.pop(name, None)
    if "(" in statement.target.text:
        return
    fields = statement.values
    if several and (doubt := _one_number(name, fields)):
        # A stored limit state is read by another program, where no use of it shows.
        if statement.verb == "STO" and len(fields) > 1 and any("#" in field.text for field in fields):
            message = f"#{name} becomes an array of several values; nothing is added or subtracted"
            scope.findings.add(replace(doubt, message=message))
        else:
            scope.suspects[name] = doubt
    text, powers = fields[0].text.upper(), scope.powers_of_pi
    if name == "PI" and "(" in text and scope.local[name] == [180.0]:
        message, hint = "#PI becomes 180, since angles are degrees", "#PI is predefined; leave this line out"
        scope.findings.add(warning("angle-mode", message, fields[0].place, hint))
    if name != "PI" and (name in powers or any(key in text for key in (*powers, "3.14", "6.28", "ARC"))):
        plain = not (several or _NO_EXPRESSION.match(text) or generator_parts(fields[0]))
        power = power_of_pi(parse_list(fields[0])[0], powers) if plain else 0
        powers.pop(name, None)
        if power and len(powers) < 100:
            powers[name] = power


def _one_number(name: str, fields: Sequence[Field]) -> Diagnostic | None:
    """The warning for a use without an index, if the values look like one number or one expression."""
    written = " ".join(field.text for field in fields)
    message = f"#{name} is an array of several values, and is used as one number, its first"
    if DECIMAL_COMMA.fullmatch(written):
        hint = f"for one number write {written.replace(',', '.')}"
        return warning("decimal-comma", message, fields[0].place, hint)
    if name.isdecimal() and "#" not in written:  # `LET#1 3 -1` is the usual way to set #1 and #2
        return None
    if len(fields) > 1 and fields[1].text[0] in "+-":
        hint = "a blank ends an expression; write it without blanks"
        return warning("blank-in-expression", message, fields[1].place, hint)
    if _THOUSANDS.fullmatch(written):
        hint = "write a number without marks between its thousands, and with a decimal point"
        return warning("decimal-comma", message, fields[0].place, hint)
    if len(fields) == 1 and _COMMA_IN_A_NUMBER.search(written) and _OPERAND.search(written):
        return warning("decimal-comma", message, fields[0].place, "the decimal sign is a point")
    return None
