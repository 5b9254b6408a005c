"""@KEY, @CDB and DBG."""

from rely.cadinp import database, texts
from rely.cadinp.numbers import number
from rely.cadinp.syntax import Command, Field
from rely.cadinp.unknown import Unknown, UnknownError
from rely.cadinp.variables import Scope
from rely.diagnostics import InputError, error, note

_KEY_ITEMS = ("KWH", "KWL", "SEL1", "SEL2", "SEL3", "SEL4", "SEL5", "SEL6", "IERR")


class Stop(InputError):
    """DBG# -2 ends the run."""


def select_key(command: Command, scope: Scope) -> None:
    given = _key_items(command)
    scope.impure = True
    flag = str(round(number(given["IERR"], scope))) if "IERR" in given else None
    try:
        scope.cursor.open("@KEY")
        key = texts.literal(given["KWH"], scope).upper()
        case = round(number(given["KWL"], scope)) if "KWL" in given else 0
        last = max((i for i in range(1, 7) if f"SEL{i}" in given), default=0)
        selection = [
            round(number(given[f"SEL{i}"], scope)) if f"SEL{i}" in given else -1 for i in range(1, last + 1)
        ]
        exists = scope.cursor.select(key, case, selection)
    except InputError as failure:
        unknown = failure.unknown if isinstance(failure, UnknownError) else Unknown()
        scope.cursor.forget(unknown)
        for name in ("CDB_IER", "CDB_LEN"):
            scope.set_status(name, unknown)
        if flag:
            scope.local[flag] = unknown
        if isinstance(failure, UnknownError):
            return
        raise
    if flag:
        scope.local[flag] = [float(exists)]
    if scope.wants_status("CDB_IER"):
        scope.local["CDB_IER"] = [float(database.OK if exists else database.NO_KEY)]
    elif not exists and not flag:
        scope.cursor.forget(Unknown())
        hint = "an earlier PROG must compute it; check the number of the load case"
        raise InputError(error("database", f"nothing is stored under {key} {case}", given["KWH"].place, hint))


def _key_items(command: Command) -> dict[str, Field]:
    given, cursor = {}, 0
    for field in command.fields:
        if field.text.upper() in _KEY_ITEMS:
            cursor = _KEY_ITEMS.index(field.text.upper())
            continue
        if cursor == len(_KEY_ITEMS):
            raise InputError(error("surplus-value", f"@KEY has no item left for {field.text}", field.place))
        if field.text != "-":
            given[_KEY_ITEMS[cursor]] = field
        cursor += 1
    if "KWH" not in given:
        raise InputError(error("missing-item", "@KEY needs a key", command.place, "write @KEY N_DISP 1"))
    return given


def select_database(command: Command, scope: Scope) -> None:
    scope.impure = True
    name = command.fields[0].text if command.fields else None
    scope.cursor.foreign = Unknown(f"rely cannot read the database {name}") if name else None
    scope.cursor.forget(scope.cursor.foreign)


def debug(command: Command, scope: Scope) -> None:
    if "".join(field.text for field in command.fields).lstrip("#") == "-2":
        raise Stop(error("stopped", "the deck stops the run with DBG# -2", command.place))
    hint = "`rely check --expand` prints the records as they are read"
    scope.findings.add(note("no-effect", "DBG has no effect", command.place, hint))
