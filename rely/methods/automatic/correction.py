"""Importance sampling of the model itself, where a surrogate is likeliest to be wrong.

The surrogate serves as a control variate, so the result is unbiased however poor it is, within the space
that is sampled (compare Dubourg, Sudret and Deheeger's metamodel-based importance sampling).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from rely.arrays import Matrix, Vector
from rely.methods.automatic.enrichment import fringe, resample
from rely.methods.automatic.population import Population

LEAST_CALLS = 30
_FLOOR = 0.08
"""Keeps some samples in the event and around it, where the surrogate feels sure."""


class Corrected(NamedTuple):
    probability: float
    cov: float
    """Without the population's own sampling error."""


def calls_needed(population: Population, target: float) -> float:
    """For that CoV, if the surrogate is right about its own error."""
    if not population.probability:
        return math.inf
    interest, variance = _interest(population), population.chance * (1 - population.chance)
    total = float(population.weights @ interest) / population.probability
    spread = float(population.weights @ (variance / np.maximum(interest, 1e-300))) / population.probability
    return max(1.3 * total * spread / target**2 + total / _FLOOR / target, 2 * LEAST_CALLS)


def _interest(population: Population) -> Vector:
    """The density of the samples over that of u."""
    sure = (population.mean <= 0) | fringe(population, 1.0)
    floor = _FLOOR * np.where(sure, 1.0, 0.2 * fringe(population, 5.0))
    return np.asarray(np.maximum(np.sqrt(population.chance * (1 - population.chance)), floor))


def correct(
    happens: Callable[[Matrix], np.ndarray], population: Population, target: float, calls: int, rng: Generator
) -> Corrected | None:
    """None if the samples are too few to say anything."""
    chance, interest = population.chance, _interest(population)
    stakes = population.weights * interest
    total, expected = float(stakes.sum()), float(population.weights @ chance)
    if not total:
        return None
    terms, wanted = np.empty(0), 2 * LEAST_CALLS
    while count := min(wanted, calls - len(terms)):
        rows = resample(stakes, count, rng)
        distinct, position = np.unique(rows, return_inverse=True)
        errors = happens(population.u[distinct])[position] - chance[rows]
        terms = np.concatenate([terms, total * errors / interest[rows]])
        probability = expected + float(terms.mean())
        # One more sample, wrong where the surrogate is sure, stands for errors too rare to be seen.
        std = math.sqrt(terms.var() / len(terms) + (total / _FLOOR / len(terms)) ** 2)
        if std <= target * probability:
            break
        wanted = max(len(terms) // 3, LEAST_CALLS)
    return Corrected(min(probability, 1.0), std / probability) if probability > 2 * std else None
