"""Counting with literals, for `++` and for generators such as (A0.1 D0.4 10.1)."""

from typing import NamedTuple

from rely.cadinp.numbers import count_of
from rely.cadinp.patterns import pattern
from rely.cadinp.syntax import Field
from rely.diagnostics import InputError, error

_NUMBERED = pattern(r"(.*?)([0-9]{1,15})")
_STEP = pattern(r"([+-]?)([0-9.]{1,15})")


class LiteralRamp(NamedTuple):
    """The digits of the step advance the characters above them; a number at the end carries as numbers do."""

    first: str
    step: str

    def at(self, index: int) -> str:
        step = _STEP.fullmatch(self.step)
        if not step or (len(step[2]) > len(self.first) and not step[2].isdecimal()):
            raise self._error()
        sign, digits = -index if step[1] == "-" else index, step[2]
        numbered = _NUMBERED.fullmatch(self.first)
        if numbered and digits.isdecimal() and len(digits.lstrip("0")) <= len(numbered[2]):
            number = int(numbered[2]) + sign * int(digits)
            if number < 0:
                raise self._error()
            return numbered[1] + str(number).zfill(len(numbered[2]) if numbered[2][0] == "0" else 1)
        characters = []
        for character, digit in zip(self.first, digits.rjust(len(self.first), "0"), strict=False):
            moved = chr(min(max(ord(character) + sign * int(digit.replace(".", "0")), 0), 0x2FFF))
            if moved != character and not (
                moved.isascii() and moved.isalnum() and moved.isdigit() == character.isdigit()
            ):
                raise self._error()
            characters.append(moved)
        return "".join(characters)

    def _error(self) -> InputError:
        hint = "each digit of the step advances the character above it"
        return InputError(error("bad-generator", f"cannot count from {self.first} by {self.step}", hint=hint))


def generated(first: str, last: str, step: str, field: Field) -> list[str]:
    ramp = LiteralRamp(first, step)
    second = ramp.at(1) if first != last else first
    ends = [_NUMBERED.fullmatch(text) for text in (first, second, last)]
    if len({end and end[1] for end in ends}) == 1 and (numbers := [int(end[2]) for end in ends if end]):
        count = count_of(numbers[0], numbers[2], numbers[1] - numbers[0], field)
    else:
        count = 1 + max(
            (
                abs(ord(c) - ord(a)) // abs(ord(b) - ord(a))
                for a, b, c in zip(first, second, last, strict=False)
                if a != b
            ),
            default=0,
        )
    values = [ramp.at(i) for i in range(count)]
    if values[-1] != last:
        raise InputError(
            error("bad-generator", f"steps of {step} from {first} do not reach {last}", field.place)
        )
    return values
