import numpy as np
import pytest
from scipy.spatial import distance
from scipy.stats import qmc

from rely.methods.designs import latin_hypercube, optimal_latin_hypercube, sobol_points, to_normal

DESIGNS = [latin_hypercube, optimal_latin_hypercube, sobol_points]


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize(("samples", "dimension"), [(1, 3), (2, 2), (64, 1), (64, 5)])
def test_every_stratum_of_every_axis_holds_one_point(design, samples, dimension):
    cube = design(samples, dimension, np.random.default_rng(1))
    assert (np.sort(np.floor(cube * samples), axis=0) == np.arange(samples)[:, None]).all()
    assert cube.shape == (samples, dimension)
    assert np.isfinite(to_normal(cube)).all()


def test_optimising_spreads_the_points():
    rng = np.random.default_rng(1)
    plain = [latin_hypercube(40, 3, rng) for _ in range(20)]
    optimal = optimal_latin_hypercube(40, 3, rng)
    assert distance.pdist(optimal).min() > max(distance.pdist(cube).min() for cube in plain)
    assert qmc.discrepancy(optimal, method="WD") < min(qmc.discrepancy(cube, method="WD") for cube in plain)


def test_optimising_leaves_the_corners_their_share():
    rng = np.random.default_rng(1)
    cubes = np.vstack([optimal_latin_hypercube(8, 2, rng) for _ in range(150)])
    in_corners = (np.abs(cubes - 0.5) > 0.25).all(axis=1).mean()
    assert in_corners == pytest.approx(0.25, abs=0.03)
