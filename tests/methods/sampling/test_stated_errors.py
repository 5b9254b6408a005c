"""The quick version of tests/benchmarks/coverage.py."""

import pytest

from tests.benchmarks.coverage import study

SEEDS = 60


@pytest.mark.parametrize(
    ("name", "records"),
    [
        ("beam", "MC NSPL 2e4 SENS NO"),
        ("rp53", "MC NSPL 2048 SPLS SOBL SENS NO"),
        ("rp53", "MC COV 0.15 SENS NO"),
        ("beam", "IS NSPL 500 DSPT COMP"),
        ("parabola", "MDP;IS NSPL 500 DSPT CDB"),
        ("beam", "LS NSPL 200 SPNT COMP"),
        ("parabola", "DS NSPL 300"),
        ("frame", "DS NSPL 1000 DIRS EVEN"),
        ("beam", "ADS NSPL 800"),
        ("fourbranch", "ADS NSPL 1500 MIX YES"),
        ("frame", "SUBS"),
        ("beam", "SUBS NSPL 555 P0 0.23 NCS -10"),
    ],
)
def test_no_bias_shows_and_the_stated_error_is_the_scatter_over_seeds(name, records):
    found = study(name, records, SEEDS)
    assert abs(found.bias) < 3.5 * found.bias_error
    assert found.stated == pytest.approx(found.scatter, rel=0.33)  # 3.5 standard errors of a scatter
    assert found.coverage >= 0.85  # a true 95 % falls below this once in 1400 times


def test_a_latin_hypercube_scatters_less_than_it_states():
    found = study("unsafe", "MC NSPL 200 SPLS LHS SENS NO", SEEDS)
    assert abs(found.bias) < 3.5 * found.bias_error
    assert found.scatter < found.stated
