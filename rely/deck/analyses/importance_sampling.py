"""IS."""

from collections.abc import Iterator

import numpy as np

from rely.deck.run import Run
from rely.deck.sampling.blind_spots import warn_of_blind_spot
from rely.deck.sampling.shared import most_samples, sampler_result, target_of
from rely.deck.search.points import starting_points
from rely.diagnostics import note
from rely.methods.sampling.blind_spots import Sight
from rely.methods.sampling.importance import importance_sampling
from rely.methods.sampling.mixture import Mixture
from rely.results import Analysis, Table


def run(run: Run) -> Iterator[Analysis]:
    record, g = run.record, run.limit_state()
    points = starting_points(run, "DSPT")
    density = Mixture.around(np.array([point.u for point in points]))
    if density.centres.any():
        origin_fails = points[0].beta < 0 if points[0].exact else not g.at(np.zeros(g.dimension)) > 0
    else:
        origin_fails = False
        if record.text("DSPT") == "USE":
            message = "the samples are centred on the origin, which makes this a Monte Carlo simulation"
            run.tell(note("centre-at-origin", message, hint="DSPT COMP centres them on the design point"))
    samples = most_samples(record, g, 1e8)
    run.expect(samples)
    estimate = importance_sampling(
        g, density, samples=samples, rng=run.rng(), origin_fails=origin_fails, target=target_of(record)
    )
    if estimate.effective_samples:
        warn_of_blind_spot(run, Sight(density, estimate.samples), estimate, [])
    weighted = list(zip(points, density.weights.tolist(), strict=True))
    centres = [
        {"u": dict(zip(g.axes, p.u.tolist(), strict=True)), "weight": weight} for p, weight in weighted
    ]
    rows = tuple((i, float(np.linalg.norm(p.u)), weight) for i, (p, weight) in enumerate(weighted, 1))
    table = Table("Centres of the samples", ("Centre", "Distance", "Weight"), rows, detail=True)
    yield sampler_result(run, estimate, details={"centres": centres}, tables=[table])
