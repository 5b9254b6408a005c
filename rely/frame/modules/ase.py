"""ASE: solves load cases."""

from collections.abc import Mapping, Sequence

import numpy as np

from rely.frame.entries import Entry
from rely.frame.errors import MECHANISM
from rely.frame.modules.aqua import Library
from rely.frame.modules.cases import WEIGHT_ITEMS, Case, case_number, dead_weight, source_of
from rely.frame.modules.meshing import Meshed
from rely.frame.modules.properties import check_loads, properties_of, sections_of
from rely.frame.records.items import words
from rely.frame.solver.loads import Loads
from rely.frame.solver.model import Mechanism
from rely.frame.solver.solution import Solution
from rely.frame.solver.structure import Structure

_HARMLESS = frozenset(
    words(
        "SOLV CORE ITER AFIX CABL SEIL BEAM STAB BRIC QTYP CONC BETO NLAY ILAY FRIC FGXZ STII INPL MCON "
        "GIT COUP WARN ELLA GRAN MSTE"
    )
)
_DOUBTFUL_BALANCE, _LOST_BALANCE = 1e-4, 1e-2


def check_setting(entry: Entry) -> None:
    """SYST and CTRL, which must leave the analysis linear."""
    if entry.name == "SYST":
        if entry.word("PROB") != "LINE":
            hint = "rely's own analysis is linear; use --sofistik or an outside solver"
            raise entry.lacks("PROB", f"PROB {entry.word('PROB')}", hint)
        entry.choice("STOR", ("NO", "NEIN"))
    elif entry.name == "CTRL":
        no_warping = entry.word("OPT") == "WARP" and entry.word("VAL") == "0"
        entry.pass_option({"WARP"} if no_warping else _HARMLESS)


class Analysis:
    """One ASE module. `structure` comes from an earlier one, and is kept as far as it still holds."""

    def __init__(
        self,
        library: Library,
        meshed: Meshed,
        cases: Mapping[int, Case],
        solutions: Mapping[int, Solution],
        structure: Structure | None,
    ) -> None:
        self.library, self.meshed, self.structure = library, meshed, structure
        self.cases, self.solutions = dict(cases), dict(solutions)
        self._german = False
        self._requests: list[tuple[Entry, list[Entry]]] = []
        """Each LC of the block with its LCC records."""

    def add(self, entry: Entry) -> None:
        self._german |= entry.name == "LF"
        if entry.name == "LCC" or (entry.name == "LC" and self._german):
            if not self._requests:
                raise entry.error(
                    None, "missing-record", "these loads belong to no case", "write LC before them"
                )
            self._requests[-1][1].append(entry)
        elif entry.name in ("LC", "LF"):
            self._requests.append((entry, []))

    def solve(self) -> None:
        """At the end of a block."""
        requests, self._requests = self._requests, []
        for entry, copies in requests:
            with entry.findings.catching():
                for number in self._define(entry, copies):
                    self.solutions[number] = self._solution(entry, self.cases[number])

    def _define(self, entry: Entry, copies: Sequence[Entry]) -> list[int]:
        """The cases that a record asks for, after its changes to them."""
        mesh = self.meshed.mesh
        weight = dead_weight(entry, mesh, along_gravity=True)
        if entry.word("NO") in ("ALL", "ALLE"):
            if copies or weight is not None or "FACT" in entry:
                raise entry.lacks("NO", "ALL with factors or loads", "give each case its own record")
            if not self.cases:
                raise entry.error("NO", "unknown-case", "there is no load case", "define one in SOFILOAD")
            return sorted(self.cases)
        number = case_number(entry)
        if entry.word("TYPE") in ("PROP", "DEL", "IMP"):
            raise entry.lacks("TYPE", f"TYPE {entry.word('TYPE')}")
        earlier = self.cases.get(number)
        if weight is None and not copies and earlier and earlier.loads.dead_weight.any():
            for item in filter(entry.record.given, WEIGHT_ITEMS):
                hint = "set the self-weight in SOFILOAD alone"
                raise entry.lacks(item, f"{item} 0 for a case that has a self-weight", hint)
        if copies or weight is not None:
            if earlier and not earlier.loads.empty:
                message = f"self-weight or loads given here discard the earlier loads of case {number}"
                entry.warn(
                    "NO", "case-replaced", message, "give FACD in SOFILOAD, or use a new case with LCC"
                )
            loads = Loads(mesh)
            loads.dead_weight = np.zeros(3) if weight is None else weight
            for copy in copies:
                self._copy(copy, loads, number)
            self.cases[number] = Case(loads, entry.plain("FACT", 1))
        elif earlier is None:
            known = ", ".join(map(str, sorted(self.cases)))
            hint = f"the cases are {known}" if known else "define it in SOFILOAD"
            raise entry.error("NO", "unknown-case", f"there is no load case {number}", hint)
        elif "FACT" in entry:
            if earlier.factor not in (1, entry.plain("FACT")):
                entry.warn("FACT", "factor-replaced", f"this FACT replaces the one that case {number} had")
            self.cases[number] = earlier._replace(factor=entry.plain("FACT"))
        return [number]

    def _copy(self, entry: Entry, loads: Loads, number: int) -> None:
        for item in entry.record.places.keys() - {"NO", "FACT", "ULTI"}:
            if entry.name == "LC":
                raise entry.lacks(item, f"{item} beside LF, where LC copies loads,")
        source, factor = source_of(entry, self.cases, number), entry.plain("FACT", 1)
        if source.dead_weight.any():
            message = f"the self-weight of case {entry.integer('NO')} is not copied"
            if not loads.dead_weight.any():
                raise entry.error(
                    "NO", "weight-not-copied", message, f"give FACD in the record of case {number}"
                )
            entry.note("NO", "weight-not-copied", f"{message}; case {number} has its own")
        loads.add(source, factor, imposed=factor)

    def _solution(self, entry: Entry, case: Case) -> Solution:
        mesh = self.meshed.mesh
        if not any(len(family.numbers) for family in (mesh.beams, mesh.trusses, mesh.springs)):
            raise entry.error(None, "missing-record", "the system has no elements", "add BEAM, TRUS or SPRI")
        parts = sections_of(self.meshed, self.library)
        check_loads(case.loads, self.meshed, parts)
        properties, earlier = properties_of(parts), self.structure
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                if not (
                    earlier
                    and earlier.mesh is mesh
                    and all(map(np.array_equal, earlier.properties, properties))
                ):
                    earlier = self.structure = Structure(mesh, properties, earlier)
                return _balanced(Solution(earlier, case.factored(mesh)), entry)
        except Mechanism as mechanism:
            hint = (
                "add a support or remove a hinge; an element 1e15 times as stiff as the rest looks the same"
            )
            raise entry.error(None, MECHANISM, f"the structure is a mechanism: {mechanism}", hint) from None
        except (FloatingPointError, np.linalg.LinAlgError):
            raise entry.bad_value(
                None, "stiffnesses or loads are too large or too small to compute with"
            ) from None


def _balanced(solution: Solution, entry: Entry) -> Solution:
    """The force of a nearly rigid element is a stiffness times a difference that round-off may swallow."""
    if (share := solution.imbalance()) > _DOUBTFUL_BALANCE:
        message = f"round-off leaves the forces out of balance by {share:.2%}"
        hint = (
            "soften the stiffest springs or sections, or use fewer beams with DIV; a factor of 1e6 is rigid"
        )
        if share > _LOST_BALANCE:
            raise entry.bad_value(None, message, hint)
        entry.warn("NO", "ill-conditioned", message, hint)
    return solution
