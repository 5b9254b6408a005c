import numpy as np
import pytest
from scipy import stats

from rely.methods.sampling import ziggurat
from rely.methods.sampling.blocks import Normals


def test_the_layers_have_equal_areas_and_cover_the_curve():
    widths, floors = ziggurat.layers()
    areas = widths[:-1] * np.diff(floors)
    assert areas == pytest.approx(areas[0], rel=1e-10)
    assert floors[1:-1] == pytest.approx(np.exp(-(widths[1:-1] ** 2) / 2), rel=1e-12)
    assert floors[-2] < 1 <= floors[-1]


def test_the_numbers_are_normal_in_the_body_and_in_the_tails():
    rng, outer = (
        np.random.Generator(np.random.SFC64(1)),
        np.array([3.5, 4, 4.15, ziggurat.BASE, 4.3, 4.5, 4.8]),
    )
    edges = np.concatenate([[-np.inf], -outer[::-1], np.linspace(-3, 3, 61), outer, [np.inf]])
    counts = sum(np.histogram(ziggurat.standard_normals(rng, 10**6), edges)[0] for _ in range(20))
    assert stats.chisquare(counts, 2e7 * np.diff(stats.norm.cdf(edges))).pvalue > 1e-3


def test_few_layers_are_as_exact_as_many(monkeypatch):
    """With 8 layers a quarter of the numbers take the path for wedges and tails, where a fault then shows."""
    monkeypatch.setattr(ziggurat, "LAYERS", 8)
    monkeypatch.setattr(ziggurat, "BASE", 2.33)
    monkeypatch.setattr(ziggurat, "layers", ziggurat.layers.__wrapped__)
    assert ziggurat.layers()[1][-2] < 1 <= ziggurat.layers()[1][-1]
    x = ziggurat.standard_normals(np.random.default_rng(1), 10**6)
    assert stats.kstest(x, "norm").pvalue > 1e-3
    assert (x**4).mean() == pytest.approx(3, abs=0.04)


def test_the_sequence_is_the_same_however_it_is_taken():
    def taken(counts, batch):
        source = Normals(3, np.random.default_rng(1), batch)
        return np.vstack([draw() for count in counts for draw in source.take(count)])

    whole = taken([30_000], None)
    assert np.array_equal(whole, taken([1, 4095, 25_904], 5000))
    assert len(np.unique(whole)) == whole.size
