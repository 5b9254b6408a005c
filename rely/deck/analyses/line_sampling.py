"""LS."""

from collections.abc import Iterator

import numpy as np

from rely.deck.idle_items import note_idle
from rely.deck.options import Context
from rely.deck.plan import Step
from rely.deck.run import Run
from rely.deck.sampling.blind_spots import warn_of_blind_spot
from rely.deck.sampling.shared import most_samples, sampler_result, target_of
from rely.deck.search.points import starting_points
from rely.diagnostics import note
from rely.methods.sampling.blind_spots import Sight
from rely.methods.sampling.line_sampling import line_sampling, steepest_descent
from rely.methods.sampling.mixture import Mixture
from rely.results import Analysis


def check(step: Step, context: Context) -> None:
    record, idle = step.record, {}
    if step.problem.joint.dimension == 1:
        idle = dict.fromkeys(
            ("NSPL", "SCAN"), "with one random variable: there is only one line, and it is scanned"
        )
    elif record.text("SCAN") == "YES" and record.text("SPNT") == "COMP":
        idle["GSTP"] = "with SCAN YES: a scan takes no derivative"
    note_idle(record, idle, context)


def run(run: Run) -> Iterator[Analysis]:
    record, g = run.record, run.limit_state()
    point, *others = starting_points(run, "SPNT")
    if point.alpha is not None:
        direction = point.alpha
    elif point.u.any():
        direction = point.u / np.linalg.norm(point.u)
    elif g.dimension == 1:
        direction = np.ones(1)
    else:
        direction = steepest_descent(g, record.number("GSTP"))
        message = "the given point is the origin, so the lines follow the gradient of g there"
        run.tell(note("gradient-direction", message, hint="SPNT COMP takes the design point's direction"))
    if others:
        message = f"the lines point to the first of {len(others) + 1} design points, and each is scanned"
        run.tell(note("several-design-points", message, hint="IS DSPT CDB samples around all of them"))
    lines = most_samples(record, g, 1e7)
    run.expect(3 * lines)
    estimate = line_sampling(
        g,
        direction,
        lines=lines,
        rng=run.rng(),
        distance=point.beta if point.exact else min(max(abs(point.beta), 2.0), 8.0),
        step=record.number("GSTP"),
        tolerance=record.number("EPSC"),
        target=target_of(record),
        scan=record.text("SCAN") == "YES" or bool(others),
    )
    if g.dimension > 1:
        sight = Sight(Mixture.around(direction[np.newaxis]), estimate.samples, lines=True)
        warn_of_blind_spot(run, sight, estimate, others)
    details = {"direction": dict(zip(g.axes, direction.tolist(), strict=True))}
    yield sampler_result(run, estimate, details=details)
