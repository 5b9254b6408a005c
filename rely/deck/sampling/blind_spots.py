"""The warning of a failure region that IS or LS does not reach."""

from collections.abc import Sequence

import numpy as np

from rely.deck.run import Run
from rely.deck.search.points import Point
from rely.diagnostics import warning
from rely.methods.estimate import Estimate
from rely.methods.limit_state import LimitState
from rely.methods.sampling.blind_spots import Sight, blind_spot

_NAMED_AXES = 4


def warn_of_blind_spot(run: Run, sight: Sight, estimate: Estimate, known: Sequence[Point]) -> None:
    if estimate.pf is None or not 0 < estimate.pf < 1:
        return
    points = np.reshape([point.u for point in known], (-1, run.problem.joint.dimension))
    spot = blind_spot(sight, estimate.pf, points, _free_of_cost(run))
    if spot is None:
        return
    axes, largest = run.problem.joint.axes, np.argsort(-np.abs(spot), kind="stable")[:_NAMED_AXES]
    shown = ", ".join(f"{spot[i]:.2g} for {axes[i]}" for i in largest if abs(spot[i]) >= 0.05)
    verb, side = ("fails", "low") if estimate.pf < 0.5 else ("survives", "high")
    message = (
        f"{run.lsf} also {verb} where few {'lines' if sight.lines else 'samples'} go (u is {shown}), "
        f"so Pf may be too {side} by more than its CoV shows"
    )
    run.tell(warning("unsampled-region", message, hint="use MDP and then IS DSPT CDB, or DS, SUBS or AUTO"))


def _free_of_cost(run: Run) -> LimitState | None:
    """The limit state, unless a solver is behind it. Where a formula has no value, no run has failed."""
    if run.lsf not in run.problem.model.functions:
        return run.limit_state()
    formula = run.formula()
    return LimitState(formula, run.problem.joint.dimension) if formula else None
