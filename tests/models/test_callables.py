from contextlib import closing

import numpy as np
import pytest

from rely.deck.calls import quiet_request
from rely.diagnostics import AnalysisError
from rely.models.callables import CallableModel
from rely.models.model import Resources
from rely.store.database import Store

X = np.arange(32.0).reshape(8, 4)


def evaluate(function, vectorised, names=("G",), jobs=None):
    model = CallableModel(function, names, {"R": 0, "E": slice(1, 4)}, vectorised=vectorised)
    with closing(Store(None)) as store, model.open(Resources(store, None, jobs, False, None)) as evaluator:
        return evaluator(X, quiet_request([*names, "SYSTEM"]))


@pytest.mark.parametrize(("vectorised", "jobs"), [(False, None), (False, 3), (True, None)])
def test_variables_come_by_name_and_fields_as_arrays(vectorised, jobs):
    batch = evaluate(lambda x: {"a": 20 - x["r"], "b": x.e.sum(axis=-1)}, vectorised, ("A", "B"), jobs)
    a, b = 20 - X[:, 0], X[:, 1:].sum(axis=1)
    np.testing.assert_array_equal(batch.values.T, [a, b, np.minimum(a, b)])


@pytest.mark.parametrize("vectorised", [False, True])
def test_an_exception_or_nan_fails_its_own_point_alone(vectorised):
    def g(x):
        if np.any(x["r"] == 8):
            raise ValueError("no convergence")
        return np.where(x["r"] == 20, np.nan, 1.0)

    batch = evaluate(g, vectorised)
    assert np.flatnonzero(np.isnan(batch.values[:, 0])).tolist() == [2, 5]
    assert batch.failure == "g raised ValueError: no convergence"


@pytest.mark.parametrize("vectorised", [False, True])
def test_a_function_that_always_raises_stops_the_analysis(vectorised):
    with pytest.raises(AnalysisError, match="there is no variable q"):
        evaluate(lambda x: x["q"], vectorised)


def test_one_number_for_a_whole_batch_is_refused():
    with pytest.raises(AnalysisError, match="not 8 numbers"):
        evaluate(lambda x: x["r"].min(), True)
