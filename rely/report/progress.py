"""A progress bar for the running analysis, for terminals."""

from collections.abc import Sequence

from rich.progress import BarColumn, Progress, TaskID, TextColumn, TimeElapsedColumn

from rely.observer import Observer
from rely.report.terminal import make_console
from rely.report.text import printable
from rely.results import Analysis


class ProgressBar(Observer):
    """Draws on standard error while its `display` is entered."""

    def __init__(self) -> None:
        self.display = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TextColumn("{task.completed:,.0f} calls"),
            TimeElapsedColumn(),
            console=make_console(stderr=True),
            transient=True,
        )
        self._task = TaskID(0)

    def begin(self, title: str, *, monitored: bool) -> None:
        self._task = self.display.add_task(printable(title), total=None)

    def expect(self, calls: int) -> None:
        self.display.update(self._task, total=calls)

    def advance(self, calls: int) -> None:
        self.display.advance(self._task, calls)

    def finish(self, analyses: Sequence[Analysis]) -> None:
        self.display.remove_task(self._task)
