"""What the modules have made so far, and the keys by which `@KEY` reads it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from rely.cadinp.database import Table
from rely.cadinp.unknown import Unknown, UnknownError
from rely.diagnostics import Findings, InputError, did_you_mean, error
from rely.frame.modules.aqua import Library
from rely.frame.modules.cases import Case
from rely.frame.modules.materials import UNKNOWN
from rely.frame.modules.meshing import Meshed
from rely.frame.modules.sofimsha import Draft
from rely.frame.records.items import words
from rely.frame.solver.solution import Solution
from rely.frame.tables import RESULTS, Rows

_SECTION_ITEMS = words("ID MNO MRF A AY AZ IT IY IZ IYZ YS ZS YSC ZSC EM GM GAM")
_NODE_ITEMS = words("NR INR KFIX NCOD XYZ XYZ+1 XYZ+2")
_NUMBERED = {"1": "MAT", "9": "SECT", "12": "LC_CTRL", "20": "NODE"}
KEYS = (*(key for key in RESULTS if not key.isdecimal()), "NODE", "SECT")


@dataclass
class State:
    """The parts are replaced and never changed, so that a later run can share those that stay the same."""

    library: Library
    draft: Draft
    meshed: Meshed | None = None
    cases: Mapping[int, Case] = field(default_factory=dict)
    solutions: Mapping[int, Solution] = field(default_factory=dict)
    doubt: Unknown | None = None
    """Why nothing may be read."""
    _rows: dict[tuple[int, int], Rows] = field(default_factory=dict)

    def table(self, key: str, number: int, findings: Findings) -> Table | None:
        key = self._known(key)
        if key == "SECT":
            return self._section(number)
        if key == "NODE":
            return self._nodes() if number == 0 else None
        if key not in RESULTS:
            raise _lacking(key)
        result, solution = RESULTS[key], self.solutions.get(number)
        if solution is None:
            return None
        rows = self._rows.get((result.number, number))
        if rows is None or rows.solution is not solution:
            if (table := result.rows(solution)) is None:
                return None
            rows = self._rows[result.number, number] = Rows(result, solution, table, findings)
        if key == result.names[1]:
            return Table(("NR" if key == "TRUS_RE0" else "ID", *result.items), [rows.maxima])
        return Table(("NR", *result.items), rows.with_maxima())

    def numbers(self, key: str) -> Sequence[int]:
        key = self._known(key)
        if key in RESULTS:
            return sorted(
                number for number, solved in self.solutions.items() if RESULTS[key].rows(solved) is not None
            )
        lists = {"MAT": self.library.materials, "SECT": self.library.sections, "LC_CTRL": self.cases}
        if key not in lists:
            raise _lacking(key)
        return sorted(lists[key])  # type: ignore[call-overload, no-any-return]

    def _known(self, key: str) -> str:
        if self.doubt is not None:
            raise UnknownError("@KEY", self.doubt)
        return _NUMBERED.get(key, key)

    def _section(self, number: int) -> Table | None:
        if (section := self.library.sections.get(number)) is None:
            return None
        material_number = self.library.material_number(section)
        material = self.library.materials[material_number]
        values = (0, material_number, UNKNOWN, *section[:6], 0, *[UNKNOWN] * 4, *material[:3])
        missing = frozenset(
            item for item, value in zip(_SECTION_ITEMS, values, strict=True) if math.isnan(value)
        )
        return Table(_SECTION_ITEMS, [values], missing=missing)

    def _nodes(self) -> Table | None:
        rows = [(number, *[UNKNOWN] * 3, *node.point) for number, node in sorted(self.draft.nodes.items())]
        return Table(_NODE_ITEMS, rows, missing=frozenset(_NODE_ITEMS[1:4])) if rows else None


def _lacking(key: str) -> InputError:
    hint = did_you_mean(key, KEYS) or f"rely has {', '.join(KEYS)}"
    return InputError(error("not-implemented", f"the database key {key} is not implemented", hint=hint))
