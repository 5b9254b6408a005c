"""OpenTURNS on the limit state of a deck, in standard normal space, with its own default settings."""

from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np

from rely.deck.calls import quiet_request
from rely.deck.options import Options
from rely.deck.planner import plan_deck
from rely.models.model import Resources
from rely.store.database import Store

_MOST_SAMPLES = 200_000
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


def subset_simulation(event):
    import openturns as ot

    algorithm = ot.SubsetSampling(event)
    algorithm.setBlockSize(1000)
    algorithm.setMaximumOuterSampling(10)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate()


def form_with_importance_sampling(event):
    import openturns as ot

    solver = ot.Cobyla()
    solver.setMaximumCallsNumber(20_000)
    solver.setStartingPoint([0.0] * event.getFunction().getInputDimension())
    search = ot.FORM(solver, event)
    search.run()
    algorithm = ot.PostAnalyticalImportanceSampling(search.getResult())
    algorithm.setBlockSize(1000)
    algorithm.setMaximumOuterSampling(_MOST_SAMPLES // 1000)
    algorithm.setMaximumCoefficientOfVariation(0.02)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate()


PEERS = {"OT subset": subset_simulation, "OT FORM+IS": form_with_importance_sampling}


def run_peer(name, deck, seed):
    """Pf, or None where OpenTURNS gives up, and the number of calls."""
    pf, calls = None, []
    with failure_event(deck, seed, calls) as event, suppress(RuntimeError, TypeError):
        pf = PEERS[name](event)
    return pf or None, sum(calls)
