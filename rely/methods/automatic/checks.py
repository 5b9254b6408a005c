"""Attempts to refute a surrogate, by runs of the model that its own error would not call for."""

import math
from contextlib import suppress

import numpy as np
from numpy.random import Generator

from rely.methods.automatic import challenge
from rely.methods.automatic.budget import OutOfCallsError
from rely.methods.automatic.enrichment import spot_checks
from rely.methods.automatic.outcome import Journal
from rely.methods.automatic.population import SMALLEST, SURE, Population
from rely.methods.automatic.regions import fails, reach
from rely.methods.automatic.runs import Role, Runs
from rely.methods.automatic.tracker import Tracker

BLIND_DISTANCES = (3.0, 4.5, 6.5, 9.5)
"""At which regions are looked for while none is known."""
_SPOT_CHECKS = 10
_MATTERS = 0.3
"""The share of Pf in the regions that the probes look for."""
_FEW_AXES = 3
_TRACED = 3


class Checks:
    def __init__(self, runs: Runs, journal: Journal, rng: Generator) -> None:
        self._runs, self._journal, self._rng = runs, journal, rng
        self.complete = False
        """Whether the latest search for other regions came to its end and found none."""
        self._most_probes = challenge.most_probes(runs.dimension, runs.budget.calls)
        self._probed_at, self._rounds = math.inf, 0
        self._spotted: tuple[Tracker, int] | None = None

    def calls(self, probability: float) -> int:
        """That the checks still to come take, unless they find something."""
        return _SPOT_CHECKS + self._most_probes * (not self.cover(probability))

    def cover(self, probability: float) -> bool:
        """Whether the probes went far enough out for an event of this probability."""
        return max(probability, SMALLEST) > self._probed_at / 3

    def vouch_for(self, tracker: Tracker) -> bool:
        """Whether this surrogate passed spot checks, and has learnt little since."""
        tests = int((self._runs.roles == Role.TEST).sum())
        return self._spotted is not None and self._spotted[0] is tracker and tests <= 1.25 * self._spotted[1]

    def near(self, tracker: Tracker, population: Population) -> None:
        """Runs on both sides of the surface."""
        u, wrong = spot_checks(population, min(_SPOT_CHECKS, self._runs.budget.left), self._rng), 0
        if len(u):
            margin, values = tracker.margin(u), self._runs(u, Role.TEST)
            wrong = int(((fails(values) != (tracker.side * margin <= 0)) & (np.abs(margin) > SURE)).sum())
            self._journal.add(
                "Spot checks", f"{wrong} of {len(u)} runs near the surface refuted the surrogate"
            )
        passed = not wrong and (len(u) > _SPOT_CHECKS / 2 or population.probability < SMALLEST)
        self._spotted = (tracker, int((self._runs.roles == Role.TEST).sum())) if passed else None

    def far(self, tracker: Tracker, probability: float) -> bool:
        """Whether no region turns up that may matter, unknown to the surrogate."""
        known = probability >= SMALLEST
        distances = (max(reach(probability, _MATTERS), 1.5),) if known else BLIND_DISTANCES
        limit, self.complete = reach(max(probability, SMALLEST), 0.01), True
        found = any(self._probe(tracker, distance, limit) for distance in distances)
        self.complete &= not found
        self._probed_at = math.inf if found else probability
        result = "found one" if found else "found none" if self.complete else "ran out of calls"
        self._journal.add("Probes", f"looked for regions that the surrogate does not show, and {result}")
        return not found

    def _happened(self, tracker: Tracker) -> np.ndarray:
        return np.asarray(self._runs.failing == (tracker.side > 0))

    def _probe(self, tracker: Tracker, distance: float, limit: float) -> bool:
        runs, first = self._runs, len(self._runs)
        clear = runs.u[~self._happened(tracker)]
        # Later rounds add to the first, and leave calls for what they may find.
        count = (
            min(self._most_probes, max(runs.budget.left // 3, challenge.FEWEST_PROBES))
            if self._rounds
            else self._most_probes
        )
        self._rounds += 1
        blind = not (self._happened(tracker) & runs.useful).any()
        margin = (lambda u: np.full(len(u), SURE)) if blind else tracker.margin
        u = challenge.probes(margin, clear, distance, count, self._rng)
        if (
            runs.dimension > _FEW_AXES
            and not blind
            and len(images := challenge.mirror_images(tracker.centres, distance))
        ):
            u = np.vstack([images[margin(images) > 0], u])[: max(count, len(images))]
        self.complete &= len(u) <= runs.budget.left
        u = u[: runs.budget.left]
        expected = margin(u) <= 0 if len(u) else np.empty(0, dtype=bool)
        runs(u, Role.ASIDE)
        squares = (runs.u[first:] ** 2).sum(axis=1)
        # Points far out cost a surrogate its accuracy where it counts.
        runs.roles[first:][squares < max(2 * runs.dimension, 20) + (limit + 1) ** 2] = Role.SPREAD
        order = first + np.argsort(squares)
        surprises = order[self._happened(tracker)[order] & ~expected[order - first]]
        if runs.dimension <= _FEW_AXES:
            runs.roles[surprises] = Role.SPREAD
            return bool(len(surprises))
        found, first_tangent, traced = False, len(runs.tangents), 0
        for row in surprises:
            # One that a new tangent explains has been dealt with.
            if any(tracker.side * t(runs.u[row : row + 1])[0] <= 0 for t in runs.tangents[first_tangent:]):
                continue
            if (traced := traced + 1) > _TRACED or (found and runs.budget.left < 10 * runs.dimension):
                break
            found |= self._leads_near(tracker, int(row), limit, blind)
        return found

    def _leads_near(self, tracker: Tracker, row: int, limit: float, blind: bool) -> bool:
        """Whether a point far out belongs to a region that comes near, unknown to the surrogate."""
        runs = self._runs
        with suppress(OutOfCallsError):
            for _ in range(3):
                before = np.linalg.norm(runs.u[row])
                row, jumps = self._nearer(row) if before > limit else (row, False)
                distance, margin = (
                    np.linalg.norm(runs.u[row]),
                    tracker.margin(1.03 * runs.u[row : row + 1])[0],
                )
                if margin <= 0 and not blind:
                    return False
                # Behind a jump there is no gradient to follow, so any point may lead nearer.
                if blind or distance <= limit or (jumps and distance < limit * np.sqrt(runs.dimension)):
                    runs.roles[row] = Role.SPREAD
                    return True
                if distance > 0.8 * before:
                    return False
            return False
        self.complete = False
        return False

    def _nearer(self, start: int) -> tuple[int, bool]:
        """A run on the same side that is nearer to the origin, and whether g jumps on the way.

        Where g passes through 0 the step is Hasofer and Lind's. Where it jumps, the variables that the
        event does not need are dropped.
        """
        runs, side = self._runs, self._runs.failing[start]
        if runs.failing[0] == side:
            row, jumps = start, False
        else:
            row, jumps = runs.edge(start)
        u = runs.u[row]
        if jumps or (tangent := runs.tangent(row)) is None:
            jumps, needed = True, u != 0
            needed[needed] = fails(runs(1.1 * (u * (1 - np.eye(len(u))))[needed], Role.ASIDE)) != side
            nearer = 1.1 * u * needed
        else:
            nearer = 1.05 * tangent.nearest
        if 0 < np.linalg.norm(nearer) < np.linalg.norm(u):
            for point in (nearer, 1.25 * nearer, 0.7 * nearer + 0.3 * runs.u[start]):
                if fails(runs(point[np.newaxis], Role.ASIDE))[0] == side:
                    return (len(runs) - 1 if point @ point < u @ u else row), jumps
        return row, jumps
