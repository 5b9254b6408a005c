"""OpenTURNS on the limit state of a deck, in standard normal space."""

from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path

import numpy as np

from rely.deck.calls import quiet_request
from rely.deck.options import Options
from rely.deck.planning.planner import plan_deck
from rely.models.model import Resources
from rely.store.database import Store

_GIVES_UP = (RuntimeError, TypeError)
_MOST_SAMPLES = 100_000
_MOST_CALLS = 2_000_000


@contextmanager
def failure_event(deck, seed, calls):
    """Adds the size of each batch to the list `calls`."""
    import openturns as ot

    ot.Log.Show(ot.Log.NONE)
    ot.RandomGenerator.SetSeed(seed)
    step = plan_deck(Path("peer.dat"), Options(), deck).steps[0]
    joint, request = step.problem.joint, quiet_request([step.lsf])
    with (
        closing(Store(None)) as store,
        step.problem.model.open(Resources(store, None, 1, False, None)) as model,
    ):

        def g(u):
            calls.append(len(u))
            if sum(calls) > _MOST_CALLS:
                raise RuntimeError("too many calls")
            with np.errstate(all="ignore"):
                return np.nan_to_num(model(joint.to_x(np.asarray(u)), request).values, nan=-1.0)

        function = ot.PythonFunction(joint.dimension, 1, func_sample=g)
        output = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(joint.dimension)))
        yield ot.ThresholdEvent(output, ot.LessOrEqual(), 0.0)


def subset_simulation(deck, seed):
    """10,000 samples in a level, as is the default."""
    import openturns as ot

    calls = []
    with failure_event(deck, seed, calls) as event, suppress(*_GIVES_UP):
        algorithm = ot.SubsetSampling(event)
        algorithm.setBlockSize(1000)
        algorithm.setMaximumOuterSampling(10)
        algorithm.run()
        return algorithm.getResult().getProbabilityEstimate() or None, sum(calls)
    return None, sum(calls)


@cache
def design_point(deck):
    """By COBYLA from the origin. It is the same for every seed."""
    import openturns as ot

    calls = []
    with failure_event(deck, 0, calls) as event, suppress(*_GIVES_UP):
        solver = ot.Cobyla()
        solver.setMaximumCallsNumber(20_000)
        solver.setStartingPoint([0.0] * event.getFunction().getInputDimension())
        search = ot.FORM(solver, event)
        search.run()
        return list(search.getResult().getStandardSpaceDesignPoint()), sum(calls)
    return None, sum(calls)


def form_with_importance_sampling(deck, seed):
    """A unit normal density at the design point, until the CoV is 0.02."""
    import openturns as ot

    point, searched = design_point(deck)
    if point is None:
        return None, searched
    calls = [searched]
    with failure_event(deck, seed, calls) as event:
        experiment = ot.ImportanceSamplingExperiment(ot.Normal(point, [1.0] * len(point)))
        algorithm = ot.ProbabilitySimulationAlgorithm(event, experiment)
        algorithm.setBlockSize(1000)
        algorithm.setMaximumOuterSampling(_MOST_SAMPLES // 1000)
        algorithm.setMaximumCoefficientOfVariation(0.02)
        algorithm.run()
        return algorithm.getResult().getProbabilityEstimate() or None, sum(calls)


PEERS = {"OT subset": subset_simulation, "OT FORM+IS": form_with_importance_sampling}
"""Each gives Pf, or None where OpenTURNS gives up, and the number of calls."""
