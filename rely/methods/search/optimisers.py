"""Four ways to the point of g = 0 that is nearest to the origin.

Each returns the last point that it reached. Whether that is a design point is for the caller to judge.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from rely.arrays import Vector
from rely.methods.search.line_search import Line, Trial
from rely.methods.search.plane import Plane, length
from rely.methods.search.probe import Probe, within_reach

_MEMORY = 20
_BRISK = 7


def hlrf(probe: Probe, plane: Plane) -> Plane:
    """Hasofer, Lind, Rackwitz and Fiessler: step to the tangent plane's nearest point, with a line search.

    It zigzags or creeps where |βκ| is large, and then stops early to spare the calls.
    """

    def advance(plane: Plane) -> Trial | None:
        return Line(probe, plane, plane.beta * plane.alpha - plane.u, absolute=True).backtrack(8)

    def slow(path: Sequence[Plane]) -> bool:
        if len(path) <= 3:
            return False
        turning = path[-1].misalignment > 0.2 * abs(path[-1].gap)
        return turning and path[-1].error > 0.25 * path[-3].error

    return _iterate(probe, plane, advance, 40, slow)


def rfls(probe: Probe, plane: Plane) -> Plane:
    """Abdo and Rackwitz (1990): the same direction, with the step length that minimises a Lagrangian."""

    def advance(plane: Plane) -> Trial | None:
        line = Line(probe, plane, plane.beta * plane.alpha - plane.u)
        return line.interpolate(probe.search.first_limit) or line.golden_section(probe.search.second_limit)

    return _iterate(probe, plane, advance, 200)


def sqp(probe: Probe, plane: Plane, iterations: int = 100, calls: int = 8) -> Plane:
    """Sequential quadratic programming. The curvature is learnt from all gradients so far, by BFGS."""

    def advance(plane: Plane) -> Trial | None:
        onto = plane.gap * plane.alpha
        along = -plane.across(_inverse_hessian_times(plane.across(plane.u), probe.trail[-_MEMORY:], plane))
        along *= min(1.0, max(1.0, plane.misalignment) / max(length(along), 1e-300))
        trial = Line(probe, plane, onto + along).backtrack(calls)
        return trial or Line(probe, plane, onto - plane.across(plane.u)).backtrack(calls)

    return _iterate(probe, plane, advance, iterations)


def nlpq(probe: Probe, plane: Plane) -> Plane:
    return sqp(probe, plane, probe.search.first_limit, probe.search.second_limit)


def cobyla(probe: Probe, plane: Plane) -> Plane:
    """Powell's search by linear interpolation, from SciPy. Gradients only scale g and judge the result."""
    from scipy import optimize

    def margin(u: Vector) -> float:
        value = probe.at(within_reach(u)) if np.isfinite(u).all() else math.nan
        return -(value / scale if math.isfinite(value) else 10.0)

    search = probe.search
    scale = max(plane.slope, abs(plane.value) / 10)
    calls = max(max(search.first_limit, search.second_limit) * probe.dimension, 100)
    with np.errstate(all="ignore"):
        found = optimize.minimize(
            lambda u: u @ u / 2,
            plane.u,
            method="COBYLA",
            constraints={"type": "ineq", "fun": margin},
            tol=max(search.tolerance / 10, 1e-14),  # a smaller simplex is singular
            options={"maxiter": max(calls, probe.dimension + 2), "rhobeg": 1.0},
        )
    return (probe.linearise(within_reach(found.x)) if np.isfinite(found.x).all() else None) or plane


OPTIMISERS = {"HLRF": hlrf, "RFLS": rfls, "NLPQ": nlpq, "COBY": cobyla, "SQP": sqp}
"""SQP is the fall-back: NLPQ with limits of its own."""


def _iterate(
    probe: Probe,
    plane: Plane,
    advance: Callable[[Plane], Trial | None],
    iterations: int,
    slow: Callable[[Sequence[Plane]], bool] = lambda path: False,
) -> Plane:
    path, comparable = [plane], 0
    while len(path) <= iterations and not (slow(path[comparable:]) or _stuck(path)):
        plane = path[-1]
        if not probe.central and _curved(probe, plane):
            # Better gradients show an error that was hidden, which is no lack of progress.
            probe.central, comparable = True, len(path)
            following = probe.linearise(plane.u, plane.value)
        elif probe.converged(plane):
            break
        else:
            trial = advance(plane)
            following = probe.linearise(trial.u, trial.value) if trial else None
        if not following:
            break
        path.append(following)
    return path[-1]


def _curved(probe: Probe, plane: Plane) -> bool:
    """Whether there are signs of a curvature that forward differences would take for slope.

    They are a long search, or a start on the surface, such as a stored point, that seems a little askew.
    """
    if len(probe.trail) == 1:
        return abs(plane.gap) < 2 * probe.search.tolerance and 0.01 < plane.misalignment < 0.5
    return len(probe.trail) > _BRISK and plane.error < 0.1


def _stuck(path: Sequence[Plane], patience: int = 6) -> bool:
    """Whether the last iterations have brought no new best in the error, in |g| or in the distance."""
    if len(path) <= patience:
        return False
    marks = np.array([(p.error, abs(p.value), length(p.u) + 2 * abs(p.gap)) for p in path])
    recent, earlier = marks[-patience:].min(axis=0), marks[:-patience].min(axis=0)
    nearing = path[-1].misalignment < abs(path[-1].gap)
    return not (recent < earlier * (0.8, 0.5 * nearing, 0.9995)).any()


def _inverse_hessian_times(vector: Vector, trail: Sequence[Plane], plane: Plane) -> Vector:
    """Limited-memory BFGS for I + βK in the tangent plane, where K is the turn of −α along a step."""
    pairs = []
    for before, after in pairwise(trail):
        step = plane.across(after.u - before.u)
        near = length(after.u - plane.u) < 2 and after.alpha @ before.alpha > 0.5
        if near and length(step) > max(0.5 * length(after.u - before.u), 1e-12):
            change = step - plane.beta * plane.across(after.alpha - before.alpha)
            stiffness = float(step @ change / (step @ step))
            if stiffness < 0.05:  # Powell's damping keeps the matrix positive definite
                change += (0.05 - stiffness) / (1 - stiffness) * (step - change)
            pairs.append((step, change))
    shares = []
    for step, change in reversed(pairs):
        shares.append(step @ vector / (step @ change))
        vector = vector - shares[-1] * change
    for (step, change), share in zip(pairs, reversed(shares), strict=True):
        vector = vector + (share - change @ vector / (step @ change)) * step
    return vector
