"""Which field of a row belongs to which item. No value is computed here."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from rely.cadinp.expressions import functions
from rely.cadinp.patterns import pattern
from rely.cadinp.schema import Item, Kind, RecordSpec
from rely.cadinp.syntax import Field
from rely.diagnostics import InputError, Place, did_you_mean, error

WORD = pattern(r"[^\W\d]\w*")
_NUMERIC = (Kind.NUMBER, Kind.INTEGER, Kind.NUMBERS)
_NUMBER_LIKE = pattern(r"[-+]?\.?[0-9][0-9.,]*(E[-+]?[0-9]+)?$|[-+(]|[0-9.]+[*/]", re.IGNORECASE)
_OPERATOR = pattern(r"[*/^]|\+$")


class Columns:
    """The order in which bare values fill a record's items: its own, or that of a table's header."""

    def __init__(self, spec: RecordSpec, order: Sequence[Item] | None = None) -> None:
        self.spec = spec
        self.order = spec.items if order is None else tuple(order)
        self.is_table = order is not None
        self.defaults: dict[str, Field] = {}
        self.units: dict[str, Field] = {}
        self.standard = {item.name: item.default for item in spec.items if item.default is not None}
        self.required = [item for item in spec.items if item.required]
        names = [(name, item) for item in spec.items for name in item.aliases]
        names += [(item.name, item) for item in spec.items]
        self._items = {name[:4]: item for name, item in reversed(names) if len(name) > 4} | dict(names)

    def item(self, word: str) -> Item | None:
        """The item that a word names; four characters count."""
        word = word.upper()
        return self._items.get(word) or (
            self._items.get(word[:4]) if len(word) > 4 and word.isalnum() else None
        )


class Layout(NamedTuple):
    fields: tuple[tuple[Item, Field], ...]
    """Those with a value, or with a sign that copies one."""
    places: Mapping[str, Place]
    written: Mapping[str, str]


def header(columns: Columns, fields: Sequence[Field]) -> Columns | None:
    """The table that a row of nothing but item names defines."""
    order: list[Item] = []
    for field in fields:
        item = columns.item(field.text.partition("=")[0])
        if item is None or (order and field.text.upper() in order[-1].choices):
            return None
        order.append(item)
    if not order or len({item.name for item in order}) < len(order):
        return None
    table = Columns(columns.spec, order)
    for item, field in zip(order, fields, strict=True):
        if (equals := field.text.find("=")) > 0:
            value = field.part(equals + 1)
            if not value.text:
                raise InputError(error("missing-value", f"{item.name}= has no value", field.place))
            if value.text.endswith("]") and (bracket := value.text.rfind("[")) >= 0:
                table.units[item.name] = value.part(bracket)
            if value.text != "-" and not value.text.startswith("["):
                table.defaults[item.name] = value
    return table


def lay_out(columns: Columns, fields: Sequence[Field]) -> Layout:
    """An item's name moves the cursor to it; bare values fill the items from the cursor on."""
    given: dict[str, tuple[Item, Field]] = {}
    copied: dict[str, tuple[Item, Field]] = {}
    order, cursor, named = columns.order, 0, False
    words: list[Field] = []
    for field in fields:
        text = field.text
        if not named and text[0].isalpha():
            if (item := columns.item(text)) and not _is_name(
                item, columns, order[cursor : cursor + 1], field, fields
            ):
                order = columns.order if item in columns.order else columns.spec.items
                cursor, named = order.index(item), True
                continue
            cursor = _place_of_word(columns, order, cursor, field, words)
            words += [field] if cursor else []
        if text == "==":
            rest = columns.spec.items if not cursor and not given else order[cursor:]
            copied.update({item.name: (item, field._replace(text="=")) for item in rest})
            cursor, named = len(order), False
            continue
        if cursor >= len(order):
            raise _surplus(columns, order, field)
        item = order[cursor]
        if not text[0].isalpha():
            _refuse_stray(field, order, cursor, named)
        if item.name in given and text != "-":
            hint = f"it is {given[item.name][1].text} already; bare values fill the items in order"
            raise InputError(error("duplicate-item", f"{item.name} is given twice", field.place, hint))
        if text != "-":
            given[item.name] = item, field
        elif named:
            copied.pop(item.name, None)
        cursor, named = cursor + 1, False
    if named:
        raise InputError(error("missing-value", f"{order[cursor].name} has no value", fields[-1].place))
    pairs = tuple((copied | given).values())
    places = {item.name: field.place for item, field in pairs}
    return Layout(pairs, places, {item.name: field.text for item, field in pairs})


def _is_name(
    item: Item, columns: Columns, due: Sequence[Item], field: Field, fields: Sequence[Field]
) -> bool:
    """Whether a word that names an item is the name that the row would else lack, as in `CORR c phi 0.5`."""
    if not due or due[0].kind is not Kind.NAME or not due[0].required or due[0].name in columns.defaults:
        return False
    if any(columns.item(other.text) is due[0] for other in fields):
        return False
    if item.extension or len(item.name) == 1 or len(field.text) > len(item.name):
        return True
    # In `VAR TYPE NORM` the name was forgotten; in `VAR p1 NORM` it is p1.
    following = fields[fields.index(field) + 1 :]
    return item.kind in _NUMERIC and bool(following) and _is_plain_word(following[0].text)


def _place_of_word(
    columns: Columns, order: Sequence[Item], cursor: int, field: Field, words: Sequence[Field]
) -> int:
    """Where a bare word that names no item belongs. One of the earlier `words` may be a misspelt item."""
    name, equals, value = field.text.partition("=")
    if equals and (item := columns.item(name)):
        hint = f"write {item.name} {value}; ITEM=value stands only in the header of a table"
        raise InputError(error("syntax", "a blank, not =, joins an item and its value", field.place, hint))
    if cursor >= len(order) or not _is_plain_word(field.text):
        return cursor
    choices, word = order[cursor].choices, field.text.upper()
    if choices and all(word[:4] != choice[:4] for choice in choices):
        if not nearest(word, choices) and nearest(word, [item.name for item in columns.spec.items]):
            raise _no_item(columns, field)
    elif order[cursor].kind in _NUMERIC:
        return _attracting(columns, order, cursor, field, words)
    return cursor


def _attracting(
    columns: Columns, order: Sequence[Item], cursor: int, field: Field, words: Sequence[Field]
) -> int:
    for later in range(cursor, len(order)):
        if order[later].attracts:
            return later
    names = [item.name for item in columns.spec.items]
    raise _no_item(columns, next((w for w in (field, *words[-1:]) if nearest(w.text, names)), field))


def nearest(word: str, known: Collection[str]) -> str | None:
    """A hint; swapped letters count as near, however short the word."""
    swapped = next((name for name in known if sorted(name) == sorted(word.upper())), None)
    return f"did you mean {swapped}?" if swapped else did_you_mean(word, known)


def _is_plain_word(text: str) -> bool:
    """Unlike COS60, which is a number."""
    return bool(WORD.fullmatch(text)) and text.upper().rstrip("0123456789") not in functions.NAMES


def _no_item(columns: Columns, field: Field) -> InputError:
    names = [item.name for item in columns.spec.items]
    hint = nearest(field.text, names) or f"its items are {' '.join(names) or 'none'}"
    return InputError(
        error("unknown-item", f"{columns.spec.name} has no item {field.text.upper()}", field.place, hint)
    )


def _surplus(columns: Columns, order: Sequence[Item], field: Field) -> InputError:
    if WORD.fullmatch(field.text):
        return _no_item(columns, field)
    owner = "the table" if columns.is_table and order is columns.order else columns.spec.name
    hint = f"the items are {' '.join(item.name for item in order) or 'none'}; an expression has no blanks"
    return InputError(error("surplus-value", f"{owner} has no item left for {field.text}", field.place, hint))


def _refuse_stray(field: Field, order: Sequence[Item], cursor: int, named: bool) -> None:
    item, text = order[cursor], field.text
    if _OPERATOR.match(text) and text != "++" and (not named or item.kind in _NUMERIC):
        hint = "a blank ends an expression; write it without blanks"
        raise InputError(error("syntax", f"{text} is not a value", field.place, hint))
    if named or not cursor or item.kind is not Kind.NAME or order[cursor - 1].kind is not Kind.NUMBER:
        return
    if text not in ("-", "--", "++") and _NUMBER_LIKE.match(text):
        after = next((later for later in order[cursor:] if later.kind is Kind.NUMBER), None)
        run = " ".join(other.name for other in order[cursor - 1 : cursor + 3])
        takes = "the name of a variable" if item.help.startswith("Variable") else "a name"
        hint = f"the items run {run}" + (f"; write {after.name} {text}" if after else "")
        raise InputError(
            error("misplaced-value", f"{text} lands in {item.name}, which takes {takes}", field.place, hint)
        )
