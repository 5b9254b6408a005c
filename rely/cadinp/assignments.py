"""LET and STO, and the commands that delete and recall what STO has saved."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase

from rely.cadinp import limits, suspects, texts
from rely.cadinp.expressions import functions, tree
from rely.cadinp.expressions.arithmetic import in_unit
from rely.cadinp.expressions.definitions import Function, is_function, is_table, parse_definition
from rely.cadinp.expressions.doubts import doubts
from rely.cadinp.expressions.evaluator import Evaluator
from rely.cadinp.expressions.operations import EXTENSIONS, RADIANS
from rely.cadinp.expressions.parser import NUMBER, parse_expression
from rely.cadinp.limits import LimitError
from rely.cadinp.numbers import Ramp, number, numbers
from rely.cadinp.patterns import pattern
from rely.cadinp.syntax import Assignment, Command, Field
from rely.cadinp.typography import is_quoted
from rely.cadinp.units import Measure
from rely.cadinp.unknown import Unknown, UnknownError
from rely.cadinp.variables import Array, Scope, Variable, copied, from_earlier_run
from rely.diagnostics import Diagnostic, InputError, error, warning

_RESERVED = functions.NAMES - set(EXTENSIONS)
_SPECIAL = pattern(r"(VAL|KWL|LIT)\((.*)\)", re.IGNORECASE)
_MODE = pattern(r"(DEG|GON|RAD),", re.IGNORECASE)
_QUOTED = pattern(r"""(?:'[^']*')+|(?:"[^"]*")+""")
_LONGEST_NAME = 16


def assign(statement: Assignment, scope: Scope) -> str | None:
    """Carry out a LET or a STO. Returns the name that it has stored, if any."""
    name, target, fields = statement.name, statement.target, statement.values
    if len(fields) == 1 and fields[0].text.upper() in RADIANS:
        scope.angle = RADIANS[fields[0].text.upper()]
        return None
    if name.startswith("#"):
        name = str(round(number(target.part(1), scope)))
    if len(name) > _LONGEST_NAME or name in _RESERVED:
        scope.findings.add(_foreign_name(name, target))
    if fields:
        value = _value(fields, scope)
        _set(name, target, value, scope)
        suspects.remember(name, statement, isinstance(value, list) and len(value) > 1, scope)
    elif statement.verb == "LET":
        raise InputError(error("missing-value", f"LET{target.text} has no value", target.place))
    if statement.verb == "LET":
        return None
    if name.isdecimal():
        message = "a numbered variable is not stored, and lasts for this PROG only"
        scope.findings.add(warning("ignored-input", message, target.place, "give it a name"))
        return None
    variable = Evaluator(scope, target).variable(tree.Name(name, None, 0))
    scope.spend(len(variable) // 100)
    scope.stored[name] = copied(variable)
    return name


def _foreign_name(name: str, target: Field) -> Diagnostic:
    fault = "is the name of a function" if name in _RESERVED else f"has more than {_LONGEST_NAME} characters"
    return warning("variable-name", f"{name} {fault}; rely accepts it, SOFiSTiK may not", target.place)


def _value(fields: Sequence[Field], scope: Scope) -> Array | str:
    first = fields[0]
    if first.text[0] in "'\"":
        return _text(fields, scope)
    if len(fields) == 1 and (text := texts.text_of(first, scope)) is not None:
        return text
    values: Array = []
    angle = scope.angle
    try:
        for field in fields:
            if field is not fields[-1] and len(field.text) > 1 and field.text.endswith(","):
                field = field.part(0, -1)
            if mode := _MODE.match(field.text):
                scope.angle, field = RADIANS[mode[1].upper()], field.part(mode.end())
            special = _SPECIAL.fullmatch(field.text)
            found = (
                _special(special[1].upper(), field.part(4, -1), scope) if special else numbers(field, scope)
            )
            if isinstance(found, Ramp):
                hint = "write (first last step); an expression has no blanks"
                raise InputError(error("bad-generator", "this generator has no end", field.place, hint))
            values += found
    finally:
        scope.angle = angle
    return values


def _text(fields: Sequence[Field], scope: Scope) -> str:
    """Several texts fill consecutive blocks."""
    parts = [field.part(*match.span()) for field in fields for match in _QUOTED.finditer(field.text)]
    if surplus := next((field for field in fields if _QUOTED.sub("", field.text).strip(",")), None):
        message = "a text cannot be mixed with other values"
        raise InputError(error("syntax", message, surplus.place, "put it all in one pair of quotes"))
    inner = parts[0].part(1, -1)
    if len(parts) == 1 and (inner.text.startswith("=") or is_table(inner.text)):
        if is_function(inner.text) and isinstance(function := parse_definition(inner), Function):
            scope.findings.add(*doubts(function.tree, function.body, scope))
        return inner.text
    *leading, last = (texts.literal(part, scope) for part in parts)
    return "".join(text.ljust(max(-(-len(text) // texts.CHUNK), 1) * texts.CHUNK) for text in leading) + last


def _special(function: str, argument: Field, scope: Scope) -> Array:
    if function == "VAL":
        words = re.split(r"[\s,;]+", texts.literal(argument, scope).strip())
        if wrong := [word for word in words if not NUMBER.fullmatch(word)]:
            raise InputError(
                error("not-a-number", f"VAL cannot read '{wrong[0]}' as a number", argument.place)
            )
        return [float(word) for word in words]
    scope.impure = True
    if function == "KWL":
        return [float(n) for n in scope.cursor.open("KWL()").numbers(texts.literal(argument, scope))]
    number(argument, scope)
    raise InputError(error("unsupported", "rely's results hold no text for LIT to read", argument.place))


def _set(name: str, target: Field, value: Array | str, scope: Scope) -> None:
    first, last = _indices(target, scope)
    if name.isdecimal() and not isinstance(value, str):
        scope.local.update({str(int(name) + (first or 0) + i): [element] for i, element in enumerate(value)})
        return
    old = scope.local.get(name)
    if old is None and (first is not None or name in scope.stored):
        old = scope.defined(name)
        old = None if old is None else copied(old)
    if first is not None and isinstance(old, Unknown):
        raise UnknownError(f"#{name}", old)
    if isinstance(value, str):
        scope.local[name] = value if first is None else _with_text(old, first, last, value)
        return
    if last is not None and first is not None:
        if len(value) not in (1, last - first + 1):
            message = f"{len(value)} values do not fit the {last - first + 1} elements"
            raise InputError(error("bad-index", message, target.place))
        value = value * (last - first + 1) if len(value) == 1 else value
    array, start = old if isinstance(old, list) else [], first or 0
    if start + len(value) > limits.ARRAY_LENGTH:
        raise _too_long(target)
    scope.spend(max(len(value), start - len(array)) // 4)
    head = value[0] if value and not start else array[0] if array else None
    if isinstance(head, Measure):
        value = [None if element is None else in_unit(element, head.unit) for element in value]
    array += [None] * (start - len(array))
    array[start : start + len(value)] = value
    scope.local[name] = array


def _indices(target: Field, scope: Scope) -> tuple[int | None, int | None]:
    bracket = target.text.find("(")
    if bracket < 0:
        return None, None
    named = Field("#A" + target.text[bracket:], target.line, target.start + bracket - 2)
    node, evaluator = parse_expression(named), Evaluator(scope, named)
    if not isinstance(node, tree.Name) or node.subscript is None:
        raise InputError(error("syntax", f"{target.text} is not a variable", target.place))
    ends = node.subscript[:2] if isinstance(node.subscript, tree.Span) else (node.subscript, None)
    first, last = (None if end is None else round(evaluator.number(end)) for end in ends)
    first = first or 0
    if first < 0 or (last is not None and last < first):
        raise InputError(
            error("bad-index", f"{target.text} names no element", target.place, "arrays start at 0")
        )
    if max(first, last or 0) >= limits.ARRAY_LENGTH:
        raise _too_long(target)
    return first, last


def _too_long(target: Field) -> LimitError:
    return LimitError(f"an array may have {limits.ARRAY_LENGTH:,} elements", target.place)


def _with_text(old: Variable | None, first: int, last: int | None, text: str) -> str:
    """The old text with a block, or the characters `first:last`, replaced."""
    start = texts.CHUNK * first if last is None else max(first - 1, 0)
    end = start + max(-(-len(text) // texts.CHUNK), 1) * texts.CHUNK if last is None else last
    whole = old if isinstance(old, str) else ""
    return (whole[:start].ljust(start) + text[: end - start].ljust(end - start) + whole[end:]).rstrip()


def delete(command: Command, scope: Scope) -> None:
    """DEL#name, where * and ? stand for any characters."""
    wanted = command.fields[0].text[1:].upper().replace("[", "[[]")
    earlier = scope.recall(None) if scope.recall else {}
    scope.impure = True
    scope.spend(len(scope.local) + len(scope.stored) + len(earlier))
    for name in [name for name in (*scope.local, *scope.stored, *earlier) if fnmatchcase(name, wanted)]:
        scope.local.pop(name, None)
        scope.stored.pop(name, None)
        scope.deleted.add(name)


def recall(command: Command, scope: Scope) -> None:
    """RCL#name, RCL#name(index) and RCL#ALL, from this project or from the one that is named."""
    target, *file = command.fields
    name = target.text[1:].partition("(")[0].upper()
    scope.impure = True
    source = (
        texts.literal(file[0], scope) if file and is_quoted(file[0].text) else file[0].text if file else None
    )
    earlier = scope.recall(source) if scope.recall and (source or name not in scope.stored) else {}
    saved = earlier if source else {n: v for n, v in earlier.items() if n not in scope.deleted} | scope.stored
    if name != "ALL" and name not in saved:
        if (unknown := scope.supplied_by_skipped(name)) is not None:
            raise UnknownError(f"#{name}", unknown)
        raise InputError(error("undefined-variable", f"#{name} is not stored", target.place, "STO stores it"))
    for key in saved if name == "ALL" else (name,):
        variable = saved[key]
        scope.spend(1 + len(variable) // 100)
        if source or key not in scope.stored:
            scope.findings.add(from_earlier_run(key, target.place))
        if "(" in target.text and isinstance(variable, list):
            first, last = _indices(target, scope)
            if not (part := variable[first : (last or first or 0) + 1]):
                raise InputError(error("bad-index", f"{target.text} is not stored", target.place))
            _set(key, target, part, scope)
        else:
            scope.local[key] = copied(variable)
