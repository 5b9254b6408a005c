"""How the failure of components makes a system fail."""

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple, TypeAlias

from rely.diagnostics import AnalysisError, error

MOST_CUT_SETS = 2000


class Gate(NamedTuple):
    """A series system (MIN) fails with any of its parts, a parallel one (MAX) with all."""

    series: bool
    parts: tuple["Structure", ...]


Structure: TypeAlias = Gate | int
"""An integer is the number of a component."""
CutSet: TypeAlias = frozenset[int]


def cut_sets(structure: Structure, *, dual: bool = False) -> list[CutSet]:
    """The least sets of components that make the system fail; with `dual`, those that make it survive."""
    if isinstance(structure, int):
        return [frozenset({structure})]
    parts = [cut_sets(part, dual=dual) for part in structure.parts]
    if structure.series != dual:
        return minimal(cut for part in parts for cut in part)
    found = parts[0]
    for part in parts[1:]:
        _limit(len(found) * len(part) // 5)
        found = minimal(one | other for one, other in product(found, part))
    return found


def minimal(cuts: Iterable[CutSet]) -> list[CutSet]:
    kept: list[CutSet] = []
    for cut in sorted(dict.fromkeys(cuts), key=len):
        if not any(smaller < cut for smaller in kept):
            kept.append(cut)
            _limit(len(kept))
    return kept


def _limit(count: int) -> None:
    if count > MOST_CUT_SETS:
        message = (
            f"the system has too many ways to fail for system FORM, which takes {MOST_CUT_SETS} cut sets"
        )
        raise AnalysisError(error("too-many-cut-sets", message, hint="use SUBS or AUTO with LSF SYSTEM"))
