"""Runs AQUA, SOFIMSHA, SOFILOAD and ASE, and is the database that their results are read from."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from rely.cadinp.database import Table
from rely.cadinp.general import GENERAL
from rely.cadinp.record import Block, Record
from rely.cadinp.syntax import Module
from rely.cadinp.unknown import Unknown
from rely.diagnostics import Diagnostic, Findings, InputError, Place, error
from rely.frame.database import State
from rely.frame.entries import Entry, chosen_units, screen
from rely.frame.modules.aqua import Library
from rely.frame.modules.ase import Analysis, check_setting
from rely.frame.modules.cases import Case
from rely.frame.modules.meshing import Meshed, build_mesh
from rely.frame.modules.sofiload import Loader
from rely.frame.modules.sofimsha import Draft, Mesher
from rely.frame.solver.structure import Structure
from rely.frame.units import Units

_OPENING = frozenset({"NORM", "SYST", "LC", "GRP", "UNIT"})
"""After an error in one of these, the records that follow would only give false errors."""
_T = TypeVar("_T")


class _Messages(Findings):
    """Passes on one message of each kind for each place, however many records a line generates."""

    def __init__(self) -> None:
        super().__init__()
        self.start(Findings())

    def start(self, target: Findings) -> None:
        self.target = target
        self._seen: set[tuple[str, Place | None]] = set()

    def add(self, *diagnostics: Diagnostic) -> None:
        for diagnostic in diagnostics:
            self.errors += diagnostic.severity == "error"
            if (diagnostic.code, diagnostic.place) not in self._seen:
                self._seen.add((diagnostic.code, diagnostic.place))
                self.target.add(diagnostic)


class _Memo(NamedTuple):
    records: Sequence[Record]
    context: tuple[object, ...]
    outcome: Any


class FrameModules:
    """One project. After `restart`, a module whose records and context are unchanged is not built again."""

    def __init__(self) -> None:
        self._blank = Library(), Draft()
        self._no_cases: dict[int, Case] = {}
        self._messages = _Messages()
        self._memos: WeakKeyDictionary[Module, _Memo] = WeakKeyDictionary()
        self._structures: WeakKeyDictionary[Module, Structure | None] = WeakKeyDictionary()
        self.restart()

    def restart(self) -> None:
        self.state = State(*self._blank)

    def table(self, key: str, number: int) -> Table | None:
        return self.state.table(key, number, self._messages)

    def numbers(self, key: str) -> Sequence[int]:
        return self.state.numbers(key)

    def report_to(self, findings: Findings) -> None:
        """Where the warnings of `table` go; `feed` sets it too."""
        self._messages.start(findings)

    def feed(self, module: Module, blocks: Iterable[Block], findings: Findings) -> None:
        """Run a module, whose records may be read as the blocks are taken. Errors go to `findings`."""
        self.report_to(findings)
        errors = findings.errors
        with self._messages.catching(module.place):
            if module.name == "ASE":
                self._ase(module, blocks)
            else:
                read = list(blocks)
                records = [record for block in read for record in block.records]
                if self.state.doubt or not all(block.complete for block in read):
                    self._enter(module, records, Units(), None)
                else:
                    getattr(self, f"_{module.name.lower()}")(module, records)
        if findings.errors > errors:
            self.state.doubt = self.state.doubt or Unknown()

    def _enter(
        self, module: Module, records: Sequence[Record], units: Units, add: Callable[[Entry], None] | None
    ) -> Units:
        """Screen each record, and hand it to `add` with the units that hold at its place."""
        for record in records:
            entry = Entry(record, units, self._messages)
            try:
                if record.name in GENERAL.records:
                    units = units if record.name == "ECHO" else chosen_units(entry)
                    continue
                screen(entry, module.name)
                if module.name == "ASE":
                    check_setting(entry)
                if add:
                    add(entry)
            except InputError as failure:
                self._messages.add(*(diagnostic.at(record.place) for diagnostic in failure.diagnostics))
                add = None if record.name in _OPENING else add
        return units

    def _built(
        self, module: Module, records: Sequence[Record], context: tuple[object, ...], build: Callable[[], _T]
    ) -> _T:
        memo = self._memos.get(module)
        if memo and memo.context == context and _same(memo.records, records):
            outcome: _T = memo.outcome
            return outcome
        errors = self._messages.errors
        outcome = build()
        if self._messages.errors == errors:
            self._memos[module] = _Memo(records, context, outcome)
        return outcome

    def _aqua(self, module: Module, records: Sequence[Record]) -> None:
        def build() -> Library:
            library = self.state.library.copy()

            def add(entry: Entry) -> None:
                # NORM chooses the set for the records after it, unless PAGE or UNIT has chosen one.
                if entry.units.unit_set is None:
                    entry.units = entry.units._replace(unit_set=library.unit_set)
                library.add(entry)

            self._enter(module, records, Units(), add)
            return library

        self.state.library = self._built(module, records, (self.state.library,), build)

    def _sofimsha(self, module: Module, records: Sequence[Record]) -> None:
        state = self.state

        def build() -> tuple[Draft, Meshed | None]:
            mesher, errors = Mesher(state.draft), self._messages.errors
            self._enter(module, records, Units(state.library.unit_set), mesher.add)
            draft = mesher.draft
            if draft.system is None or self._messages.errors > errors:
                return draft, None
            return draft, build_mesh(draft, draft.system, self._messages)

        draft, meshed = self._built(module, records, (state.library.unit_set, state.draft), build)
        if draft.system:
            state.draft, state.meshed, state.cases, state.solutions = draft, meshed, self._no_cases, {}

    def _sofiload(self, module: Module, records: Sequence[Record]) -> None:
        state = self.state
        if not any(record.name not in GENERAL.records and not record.spec.free for record in records):
            self._enter(module, records, Units(), None)
            return
        meshed = self._meshed(module)

        def build() -> dict[int, Case]:
            loader = Loader(meshed, state.cases)
            self._enter(module, records, Units(state.library.unit_set), loader.add)
            return loader.cases

        state.cases = self._built(module, records, (state.library.unit_set, meshed.mesh, state.cases), build)

    def _ase(self, module: Module, blocks: Iterable[Block]) -> None:
        """Each block is solved before the next is read, which may ask for its results."""
        state, units, errors = self.state, Units(), self._messages.errors
        analysis = None
        for block in blocks:
            if not block.complete:
                state.doubt = state.doubt or Unknown()
            if state.doubt or self._messages.errors > errors:
                self._enter(module, block.records, units, None)
                continue
            analysis = analysis or Analysis(
                state.library,
                self._meshed(module),
                state.cases,
                state.solutions,
                self._structures.get(module),
            )
            units = self._enter(module, block.records, units, analysis.add)
            if self._messages.errors == errors:
                analysis.solve()
            state.cases, state.solutions = analysis.cases, analysis.solutions
            self._structures[module] = analysis.structure

    def _meshed(self, module: Module) -> Meshed:
        if self.state.meshed is None:
            message = f"PROG {module.name} needs a system, and no SOFIMSHA before it defines one"
            raise InputError(error("missing-record", message, module.place))
        return self.state.meshed


def _same(first: Sequence[Record], second: Sequence[Record]) -> bool:
    return len(first) == len(second) and all(
        a is b
        or (a.values == b.values and a.units == b.units and a.written == b.written and a.spec is b.spec)
        for a, b in zip(first, second, strict=True)
    )
