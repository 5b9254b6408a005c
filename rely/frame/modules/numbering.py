"""GRP: the group and the final number of each element."""

from collections.abc import Container

from rely.frame.entries import Entry


class Numbering:
    def __init__(self, divisor: int) -> None:
        self.divisor = divisor
        self.group: int | None = None
        self.bases: dict[int, int] = {}
        """Those that BASE gave."""
        self.latest: dict[tuple[str, int], int] = {}
        """The highest number so far of each kind of element in each group."""

    def open_group(self, entry: Entry) -> None:
        if entry.word("NO") == "*":
            self.group = None
            return
        if entry.word("NO") is not None:
            raise entry.lacks("NO", "with a name, a secondary group,", "use the numbers of primary groups")
        self.group = entry.integer("NO")
        if not 0 <= self.group <= 999:
            raise entry.error("NO", "bad-value", f"groups run from 0 to 999, but this is {self.group}")
        if "BASE" in entry:
            self.bases[self.group] = entry.integer("BASE")
            if self.divisor and entry.integer("BASE") != self.group * self.divisor:
                message = f"GDIV {self.divisor} already sets this base to {self.group * self.divisor}"
                raise entry.error("BASE", "bad-value", message)

    def assign(self, entry: Entry, wanted: int, taken: Container[int]) -> tuple[int, int]:
        """The number and the group of a new element. It gets the next free number if 0 is wanted."""
        if wanted < 0:
            raise entry.lacks("NO", "with a negative number")
        group = self._group_of(wanted) if self.group is None else self.group
        base = group * self.divisor or self.bases.get(group, 0)
        number = wanted if wanted >= base else base + wanted
        if not wanted:
            number = self.latest.get((entry.name, group), base) + 1
            while number in taken:
                number += 1
        if self.divisor and number // self.divisor != group:
            hint = f"with GDIV {self.divisor}, its numbers run from {base} to {base + self.divisor - 1}"
            raise entry.error("NO", "bad-value", f"element {number} does not fit in group {group}", hint)
        if number in taken:
            cure = None if self.divisor else "with SYST ... GDIV 100, each group has its own numbers"
            raise entry.error("NO", "duplicate-number", f"{entry.name} {number} is defined twice", cure)
        self.latest[entry.name, group] = max(number, self.latest.get((entry.name, group), 0))
        return number, group

    def _group_of(self, number: int) -> int:
        if self.divisor:
            return number // self.divisor
        return max(((base, group) for group, base in self.bases.items() if base <= number), default=(0, 0))[1]
