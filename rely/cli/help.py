"""`rely help`."""

from argparse import Namespace
from collections.abc import Iterable

from rely.cadinp.describe import record_text, summary
from rely.cadinp.general import GENERAL
from rely.cadinp.keywords import KEYWORDS
from rely.cadinp.schema import RecordSpec
from rely.cli import status
from rely.deck.records.table import METHODS, RELY
from rely.diagnostics import InputError, did_you_mean, error
from rely.frame.records import SCHEMAS


def main(arguments: Namespace) -> int:
    print(_topic(arguments.record.upper().strip("#<>")) if arguments.record else _overview())
    return status.DONE


def _overview() -> str:
    records = RELY.records.values()
    return "\n\n".join(
        (
            _listing("Definitions in PROG RELY", (spec for spec in records if spec.name not in METHODS)),
            _listing("Analyses in PROG RELY", (spec for spec in records if spec.name in METHODS)),
            _listing("In every module", GENERAL.records.values()),
            f"`rely help RECORD` shows its items. There is also help on the modules {', '.join(SCHEMAS)},\n"
            "and on PROG, END, HEAD, TXB, LET, PRT, LOOP, IF, DEFINE, FUN and EXPR.",
        )
    )


def _listing(title: str, records: Iterable[RecordSpec]) -> str:
    return "\n".join((title, *(f"  {spec.name:5} {summary(spec)}" for spec in records)))


def _topic(word: str) -> str:
    if word == RELY.module:
        return _overview()
    if word in SCHEMAS:
        return _listing(f"Records of PROG {word}", SCHEMAS[word].records.values())
    if word in KEYWORDS:
        return KEYWORDS[word]
    if spec := RELY.find(word) or GENERAL.find(word):
        return record_text(spec)
    found = [f"In PROG {name}, {record_text(spec)}" for name, s in SCHEMAS.items() if (spec := s.find(word))]
    if found:
        return "\n\n".join(found)
    known = (name for schema in (RELY, GENERAL, *SCHEMAS.values()) for name in schema.records)
    hint = did_you_mean(word, (*known, *KEYWORDS)) or "`rely help` lists the records"
    raise InputError(error("unknown-record", f"there is no record {word}", hint=hint))
