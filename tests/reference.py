"""Writes manual/reference.md from the record tables: python -m tests.reference"""

from rely.cadinp.describe import record_markdown
from rely.cadinp.general import GENERAL
from rely.deck.records.table import METHODS, RELY
from tests.support import ROOT

PAGE = ROOT / "manual" / "reference.md"
_OPENING = """# Record reference

<!-- Generated from the record tables by `python -m tests.reference`. -->

Items stand in their positional order. What SOFiSTiK's manual does not have is marked as an extension.
`rely help RECORD` prints the same, and also the records of [frame projects](frames.md).
"""


def reference_text():
    records = RELY.records.values()
    groups = {
        "Definitions": [spec for spec in records if spec.name not in METHODS],
        "Analyses": [spec for spec in records if spec.name in METHODS],
        "In every module": list(GENERAL.records.values()),
    }
    index = "".join(
        f"- {title}: {', '.join(f'[{spec.name}](#{spec.name.lower()})' for spec in specs)}\n"
        for title, specs in groups.items()
    )
    sections = (
        part for title, specs in groups.items() for part in (f"## {title}\n", *map(record_markdown, specs))
    )
    return "\n".join([_OPENING, index, *sections])


if __name__ == "__main__":
    PAGE.write_text(reference_text(), encoding="utf-8", newline="\n")
