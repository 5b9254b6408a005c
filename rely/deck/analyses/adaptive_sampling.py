"""ADS."""

from collections.abc import Iterator

import numpy as np

from rely.deck.run import Run
from rely.deck.sampling.shared import most_samples, sampler_result, target_of
from rely.deck.search.points import Point, remember, starting_points
from rely.methods.sampling.adaptive import adaptive_sampling
from rely.results import Analysis, Table


def run(run: Run) -> Iterator[Analysis]:
    record, g = run.record, run.limit_state()
    starts = np.array([point.u for point in starting_points(run, "SPNT")])
    samples = most_samples(record, g, 1e8)
    run.expect(samples)
    found = adaptive_sampling(
        g,
        starts,
        samples=samples,
        rng=run.rng(),
        multimodal=record.text("MIX") == "YES",
        target=target_of(record),
    )
    sign = -1 if found.origin_fails else 1
    points = [Point(u, sign * u / np.linalg.norm(u)) for u in found.regions if u.any()]
    remember(run, points)
    regions = [{"beta": p.beta, "u": dict(zip(g.axes, p.u.tolist(), strict=True))} for p in points]
    rows = tuple((number, point.beta) for number, point in enumerate(points, 1))
    tables = [Table("Nearest sample in each region", ("Region", "Beta"), rows, detail=True)] if rows else []
    yield sampler_result(run, found.estimate, details={"regions": regions}, tables=tables)
