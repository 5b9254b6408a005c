"""Records and items in words, for `rely help` and for the manual's reference."""

from collections.abc import Iterator
from textwrap import wrap
from typing import NamedTuple

from rely.cadinp.schema import Item, Kind, RecordSpec

EXTENSION = "(extension)"
_WIDTH = 100


class ItemDescription(NamedTuple):
    name: str
    takes: str
    default: str
    help: str
    choices: tuple[tuple[str, str], ...]
    """Each literal with its meaning, which may be empty."""


def describe_item(item: Item) -> ItemDescription:
    takes = item.kind.value + (f", {item.range}" if item.range else "")
    if item.kind is Kind.NAME:
        takes += f" ({item.length} characters count)"
    default = f"{item.default:g}" if isinstance(item.default, int | float) else item.default or ""
    choices = tuple((word, _marked(c.help, c.extension)) for word, c in item.choices.items())
    help = _marked(item.help + _other_names(item.aliases), item.extension)
    return ItemDescription(item.name, takes, "required" if item.required else default, help, choices)


def summary(spec: RecordSpec) -> str:
    return _marked(spec.help + _other_names(spec.aliases), spec.extension)


def record_text(spec: RecordSpec) -> str:
    """For the terminal; the items stand in their positional order."""
    items = [describe_item(item) for item in spec.items]
    lines = wrap(f"{spec.name}: {summary(spec)}", _WIDTH, subsequent_indent="  ")
    if items:
        widths = max(4, *(len(i.name) for i in items)), max(7, *(len(i.default) for i in items))
        lines += ["", f"  {'Item':{widths[0]}}  {'Default':{widths[1]}}  Meaning"]
        lines += (line for item in items for line in _item_lines(item, *widths))
    return "\n".join(lines)


def record_markdown(spec: RecordSpec, level: int = 3) -> str:
    lines = [f"{'#' * level} {spec.name}", "", f"{summary(spec)}."]
    items = [describe_item(item) for item in spec.items]
    if items:
        lines += ["", "| Item | Takes | Default | Meaning |", "|---|---|---|---|"]
    for item in items:
        choices = (f"<br>`{word}`" + (f": {text}" if text else "") for word, text in item.choices)
        cells = (item.name, item.takes, item.default, item.help + "".join(choices))
        lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
    return "\n".join(lines) + "\n"


def _item_lines(item: ItemDescription, name_width: int, default_width: int) -> Iterator[str]:
    lead = f"  {item.name:{name_width}}  {item.default:{default_width}}  "
    indent = " " * len(lead)
    explained = any(text for _, text in item.choices)
    takes = ", ".join(word for word, _ in item.choices) if item.choices and not explained else item.takes
    yield from wrap(f"{item.help} [{takes}]", _WIDTH, initial_indent=lead, subsequent_indent=indent)
    width = max((len(word) for word, _ in item.choices), default=0)
    for word, text in item.choices if explained else ():
        first = f"{indent}  {word:{width}}  "
        yield from wrap(text, _WIDTH, initial_indent=first, subsequent_indent=" " * len(first)) or [
            first.rstrip()
        ]


def _marked(text: str, extension: bool) -> str:
    return f"{text} {EXTENSION}".strip() if extension else text


def _other_names(aliases: tuple[str, ...]) -> str:
    return f"; also {', '.join(aliases)}" if aliases else ""
