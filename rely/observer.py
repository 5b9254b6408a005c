"""How a run tells of its progress while it goes."""

from collections.abc import Sequence

from rely.results import Analysis


class Observer:
    """Ignores everything; the .MTI writer and the progress bar override what they need.

    Any thread may call `advance` and `log`.
    """

    def begin(self, title: str, *, monitored: bool) -> None:
        """An analysis record starts; OUTP IMON NONE keeps it out of the monitoring file."""

    def expect(self, calls: int) -> None:
        """The record will take about this many model calls."""

    def advance(self, calls: int) -> None:
        """This many more model calls are done."""

    def log(self, text: str) -> None:
        """A line for the monitoring file."""

    def finish(self, analyses: Sequence[Analysis]) -> None:
        """The record is done."""


class Observers(Observer):
    """Passes each event to several observers."""

    def __init__(self, *members: Observer) -> None:
        self._members = members

    def begin(self, title: str, *, monitored: bool) -> None:
        for member in self._members:
            member.begin(title, monitored=monitored)

    def expect(self, calls: int) -> None:
        for member in self._members:
            member.expect(calls)

    def advance(self, calls: int) -> None:
        for member in self._members:
            member.advance(calls)

    def log(self, text: str) -> None:
        for member in self._members:
            member.log(text)

    def finish(self, analyses: Sequence[Analysis]) -> None:
        for member in self._members:
            member.finish(analyses)
