import numpy as np
import pytest


@pytest.fixture(autouse=True)
def _as_the_callers_of_a_marginal_do():
    with np.errstate(all="ignore"):
        yield
