import numpy as np
import pytest

from tests.support import problem

BEAM_PF = 3.34916e-3


@pytest.mark.parametrize("record", ["SUBS NSPL 2000", "MC NSPL 3e4"])
def test_the_stated_cov_is_the_scatter_over_seeds(run, record):
    seeds = [seed for seed in range(1, 102) if seed != 8]
    analyses = run(problem("beam", "\n".join(f"CTRL SEED {s}\n{record}" for s in seeds)), seed=None).analyses
    ratios = np.array([a["pf"] for a in analyses]) / BEAM_PF
    stated = np.mean([a["cov"] for a in analyses])
    assert ratios.mean() == pytest.approx(1, abs=3.5 * stated / len(seeds) ** 0.5)
    assert ratios.std() == pytest.approx(stated, rel=0.25)
