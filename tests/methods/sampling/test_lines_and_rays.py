import numpy as np
import pytest
from scipy import integrate, stats

from rely.methods.limit_state import LimitState
from rely.methods.sampling.directional import directional_sampling
from rely.methods.sampling.directions import even_directions, unit
from rely.methods.sampling.line_sampling import line_sampling
from tests.support import problem, standard_normals

NORMAL = stats.norm
SHAPES = {
    "thin band": (lambda t: (t - 2.1) * (t - 2.3), NORMAL.sf(2.1) - NORMAL.sf(2.3)),
    "notch": (lambda t: np.abs(t - 2.2) - 0.05, NORMAL.sf(2.15) - NORMAL.sf(2.25)),
    "thin safe band": (lambda t: -(t - 2.1) * (t - 2.3), 1 - NORMAL.sf(2.1) + NORMAL.sf(2.3)),
    "both sides": (lambda t: (3 - t) * (t + 3.5), NORMAL.sf(3) + NORMAL.sf(3.5)),
    "pass or fail": (lambda t: np.where(t > 2.71, -1.0, 1.0), NORMAL.sf(2.71)),
    "zero beyond": (lambda t: np.maximum(2.71 - t, 0), NORMAL.sf(2.71)),
    "infinite beyond": (lambda t: np.where(t > 2.71, -np.inf, 1.0), NORMAL.sf(2.71)),
    "steep": (lambda t: np.exp(-20 * (t - 3.1)) - 1, NORMAL.sf(3.1)),
    "flat root": (lambda t: (3.1 - t) ** 3, NORMAL.sf(3.1)),
    "far out": (lambda t: 9 - t, NORMAL.sf(9)),
}


@pytest.mark.parametrize("dimension", [1, 3])
@pytest.mark.parametrize("shape", SHAPES)
def test_lines_give_the_probability_of_their_failing_segments(shape, dimension):
    function, truth = SHAPES[shape]
    g = LimitState(lambda u: function(u[:, 0]), dimension)
    found = line_sampling(g, np.eye(dimension)[0], lines=50, rng=np.random.default_rng(1), distance=2.0)
    assert found.pf == pytest.approx(truth, rel=2e-3)
    assert found.interval[0] <= truth <= found.interval[1]


@pytest.mark.parametrize("shape", SHAPES)
def test_rays_give_the_probability_of_their_failing_segments(shape):
    function, truth = SHAPES[shape]
    g = LimitState(lambda u: function(u[:, 0]), 2)
    found = directional_sampling(g, directions=200, even=True, rng=np.random.default_rng(1))
    assert found.pf == pytest.approx(truth, rel=2e-3)
    assert found.interval[0] <= truth <= found.interval[1]


def test_lines_that_never_cross_count_as_safe():
    g = LimitState(lambda u: np.where(u[:, 1] > 0, 3 - u[:, 0], 1.0), 2)
    found = line_sampling(g, np.array([1.0, 0.0]), lines=1000, rng=np.random.default_rng(1), distance=3.0)
    assert found.pf == pytest.approx(NORMAL.sf(3) / 2, rel=4 * found.cov)
    assert found.cov == pytest.approx(1000**-0.5, rel=0.15)


def test_a_slope_that_differs_widely_between_lines_does_not_end_the_search_early():
    g = LimitState(lambda u: (3 - u[:, 0] + 0.3 * u[:, 1]) * np.exp(8 * u[:, 1]), 2)
    found = line_sampling(g, np.array([1.0, 0.0]), lines=4000, rng=np.random.default_rng(1), distance=3.0)
    assert found.pf == pytest.approx(NORMAL.sf(3 / np.hypot(1, 0.3)), rel=4 * found.cov)


def test_the_beam_takes_at_most_four_calls_a_line(run):
    _, found = run(problem("beam", "FORM\nLS SPNT CDB")).analyses
    assert found["pf"] == pytest.approx(3.34916e-3, rel=6e-3)
    assert found["cov"] == pytest.approx(1.4e-3, rel=0.15)
    assert found["calls"] <= 4 * 2500


def test_at_the_origin_the_lines_follow_the_gradient_and_say_so(run):
    outcome = run(standard_normals(2, "15-3*#u1+4*#u2") + "LS NSPL 20")
    assert outcome.codes == ["gradient-direction"]
    assert outcome.analyses[0]["direction"] == pytest.approx({"U1": 0.6, "U2": -0.8})
    assert outcome.analyses[0]["beta"] == pytest.approx(3)


def test_without_a_point_or_a_gradient_line_sampling_fails_plainly(run):
    outcome = run(standard_normals(2, "3-#u1*#u2") + "LS")
    assert (outcome.status, outcome.codes) == (1, ["no-direction"])


@pytest.mark.parametrize("value", [1, -20])
def test_val_gives_the_direction_whichever_way_it_points(run, value):
    (found,) = run(
        f"VAR a NORM P1 0 P2 1 VAL {value}\nVAR b NORM P1 0 P2 1\nFUNC g '=3-#a'\nLS NSPL 9"
    ).analyses
    assert found["beta"] == pytest.approx(3)


def test_scan_finds_a_second_crossing_that_few_lines_have():
    g = LimitState(lambda u: np.where((u[:, 1] > 2.5) & (u[:, 0] < 0), -1.0, 3 - u[:, 0]), 2)
    found = line_sampling(g, np.array([1.0, 0.0]), lines=5000, rng=np.random.default_rng(1), scan=True)
    assert found.pf == pytest.approx(NORMAL.sf(3) + NORMAL.sf(2.5) / 2, rel=3 * found.cov)


def test_a_tighter_tolerance_places_a_jump_more_exactly(run):
    deck = standard_normals(1, "IIF(#u1>2.71234,-1,1)") + "DS EPSC 0.1\nDS EPSC 1e-7"
    coarse, fine = run(deck).analyses
    assert fine["beta"] == pytest.approx(2.71234, abs=1e-7)
    assert coarse["calls"] < fine["calls"]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_fifty_even_directions_solve_the_parabola(run, seed):
    truth = integrate.quad(lambda v: NORMAL.pdf(v) * NORMAL.sf(5 - 0.5 * (v - 0.1) ** 2), -9, 9)[0]
    (found,) = run(problem("parabola", "DS DIRS EVEN NSPL 50"), seed=seed).analyses
    assert found["pf"] == pytest.approx(3.0163e-3, rel=1e-3)
    assert found["interval"][0] <= truth <= found["interval"][1]
    assert found["status"] == "ok"


@pytest.mark.parametrize(("count", "dimension"), [(40, 2), (100, 3), (100, 5), (1024, 4)])
def test_even_directions_leave_smaller_gaps_than_random_ones(count, dimension):
    rng = np.random.default_rng(1)
    even, probes = even_directions(count, dimension, rng), unit(rng.standard_normal((3000, dimension)))
    random = unit(rng.standard_normal((count, dimension)))
    assert np.linalg.norm(even, axis=1) == pytest.approx(1)
    assert (probes @ even.T).max(axis=1).mean() > (probes @ random.T).max(axis=1).mean()
