"""The cases of the speed benchmark in OpenTURNS, each with a SymbolicFunction."""

import os
import time
from statistics import median

import openturns as ot

ot.Log.Show(ot.Log.NONE)
THREADS = sorted({1, os.cpu_count() or 1})


def _lognormal(mean, std):
    return ot.LogNormalMuSigma(mean, std).getDistribution()


def _event(formula, marginals, copula=None):
    names = [f"x{i}" for i in range(1, len(marginals) + 1)]
    joint = ot.JointDistribution(marginals, copula or ot.IndependentCopula(len(marginals)))
    output = ot.CompositeRandomVector(ot.SymbolicFunction(names, [formula]), ot.RandomVector(joint))
    return ot.ThresholdEvent(output, ot.LessOrEqual(), 0.0)


def beam():
    return _event("0.1-800000/2.1952*x2/x1", [_lognormal(45e6, 4.5e6), ot.Normal(7, 1.6)])


def frame():
    formula = "min(x1+x2+x4+x5-5*x6, x1+2*x3+2*x4+x5-5*x6-5*x7, x2+2*x3+x4-5*x7)"
    return _event(formula, [_lognormal(134.9, 13.49)] * 5 + [_lognormal(50, 15), _lognormal(40, 12)])


def mixed(normal_correlations):
    """The copula gets the correlations that rely's Nataf step found."""
    marginals = [
        ot.GammaMuSigma(10, 2, 0).getDistribution(),
        ot.BetaMuSigma(5, 1, 0, 10).getDistribution(),
        ot.GumbelMuSigma(4, 1).getDistribution(),
        ot.WeibullMinMuSigma(3, 0.8, 0).getDistribution(),
    ]
    return _event("x1+x2-x3-x4", marginals, ot.NormalCopula(ot.CorrelationMatrix(normal_correlations)))


def _design_point(event):
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(event.getAntecedent().getDistribution().getMean())
    search = ot.FORM(solver, event)
    search.run()
    return search.getResult().getStandardSpaceDesignPoint()


def monte_carlo(event):
    return ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())


def subset(event):
    return ot.SubsetSampling(event)


def importance(event):
    density = ot.Normal(_design_point(event), ot.CovarianceMatrix(event.getAntecedent().getDimension()))
    return ot.ProbabilitySimulationAlgorithm(
        ot.StandardEvent(event), ot.ImportanceSamplingExperiment(density)
    )


def lines(event):
    direction = _design_point(event)
    algorithm = ot.LineSampling(
        event, direction / direction.norm(), ot.SafeAndSlow(ot.Brent(1e-3, 1e-3, 1e-3, 20))
    )
    algorithm.setSearchOppositeDirection(False)
    algorithm.setAdaptiveImportantDirection(False)
    return algorithm


def directions(event):
    return ot.DirectionalSampling(event, ot.MediumSafe(ot.Brent(1e-3, 1e-3, 1e-3, 20)), ot.RandomDirection())


def _run(method, event, samples, block, threads, clock, seed=1):
    ot.TBB.SetThreadsNumber(threads)
    ot.RandomGenerator.SetSeed(seed)
    start = clock()
    algorithm = method(event)
    algorithm.setBlockSize(block)
    algorithm.setMaximumOuterSampling(samples // block)
    algorithm.setMaximumCoefficientOfVariation(0.0)
    algorithm.run()
    result = algorithm.getResult()
    return clock() - start, result.getProbabilityEstimate(), result.getCoefficientOfVariation()


def best(method, event, samples, clock=time.perf_counter, seeds=2):
    """The least time, and the median Pf and CoV, at the best block size and number of threads."""
    trial = samples // 10
    sizes = [1] if method is lines else [block for block in (100, 1000, 10_000, 100_000) if block <= trial]
    settings = [(block, threads) for block in sizes for threads in THREADS]
    fastest = min(settings, key=lambda setting: _run(method, event, trial, *setting, clock)[0])
    runs = [_run(method, event, samples, *fastest, clock, seed) for seed in range(1, seeds + 1)]
    seconds, pf, cov = zip(*runs, strict=True)
    return min(seconds), median(pf), median(cov)
