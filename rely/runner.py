"""Runs a deck from start to end, with its result files or leaving nothing behind."""

import json
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path

from rely.deck.executor import Interrupted, execute
from rely.deck.options import Options
from rely.deck.plan import Plan
from rely.diagnostics import Diagnostic, InputError, explain
from rely.observer import Observer, Observers
from rely.report.files import prepare_folder, replace_file
from rely.report.mti import Monitor
from rely.report.pti import pti_text
from rely.report.rti import rti_text
from rely.results import Results
from rely.store.database import Store

Planner = Callable[[Options], Plan]


class Unsaved(InputError):
    """The run is done, but a result file could not be written: the disk is full, or the file is locked."""

    def __init__(self, *diagnostics: Diagnostic, results: Results) -> None:
        super().__init__(*diagnostics)
        self.results = replace(results, diagnostics=(*results.diagnostics, *diagnostics))


def run_with_files(
    planner: Planner,
    options: Options,
    *observers: Observer,
    html: bool = False,
    review: Callable[[Results], Results] = lambda results: results,
) -> Results:
    """`review` may add messages before the files are written. They are written after Ctrl-C too."""
    with _quiet_arithmetic(), ExitStack() as stack:
        plan = planner(options)
        workspace = plan.context.workspace
        suffixes = ("RTI", "MTI", "PTI", "rdb", *(["html"] if html else []))
        files = {s: workspace.claim(workspace.out / f"{Path(plan.deck).stem}.{s}") for s in suffixes}
        prepare_folder(workspace.out, files.values())
        store = stack.enter_context(closing(Store(files["rdb"])))
        monitor = Monitor(stack.enter_context(files["MTI"].open("w", encoding="utf-8")))
        try:
            results = _execute(plan, store, Observers(monitor, *observers), files["rdb"].with_suffix(".runs"))
        except Interrupted as interruption:
            _write(interruption.results, plan, files)
            raise
        results = review(results)
        _write(results, plan, files)
    return results


def run_without_files(planner: Planner, options: Options) -> Results:
    """The store is in memory, and what the deck writes goes to a temporary folder."""
    from tempfile import TemporaryDirectory

    with _quiet_arithmetic(), TemporaryDirectory(prefix="rely-") as folder, closing(Store(None)) as store:
        plan = planner(replace(options, out=Path(folder), sandbox=Path(folder)))
        return _execute(plan, store, Observer(), None)


def _execute(plan: Plan, store: Store, observer: Observer, scratch: Path | None) -> Results:
    plan.effects.commit(store)
    return execute(plan, store, observer, scratch)


def _write(results: Results, plan: Plan, files: dict[str, Path]) -> None:
    """A file that cannot be written does not cost the others."""
    document = pti_text(results)
    texts: dict[str, Callable[[], str]] = {
        "PTI": lambda: document,
        "RTI": lambda: rti_text(results, plan.settings.npri),
        "html": lambda: _page(document),
    }
    errors: list[Diagnostic] = []
    for suffix in filter(files.__contains__, texts):
        try:
            replace_file(files[suffix], texts[suffix]())
        except OSError as failure:
            errors += explain(failure)
    if errors:
        raise Unsaved(*errors, results=results)


def _page(document: str) -> str:
    """From the .PTI document, so that `rely report` gives the very same page."""
    from rely.report.html import html_text
    from rely.report.pti_reader import results_from

    return html_text(results_from(json.loads(document)))


@contextmanager
def _quiet_arithmetic() -> Iterator[None]:
    """Methods judge NaN and overflow themselves, and speak through diagnostics."""
    with warnings.catch_warnings():
        if not os.environ.get("RELY_TRACEBACK"):
            warnings.simplefilter("ignore")
        yield
