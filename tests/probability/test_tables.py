import numpy as np
import pytest
from pytest import approx

from rely.probability.joint import JointDistribution
from rely.probability.tables import Tabulated, quickened
from tests.benchmarks.transformation import table_error
from tests.probability.references import PARAMETERS, variable

AWKWARD = [
    variable(5, 0.02, 1),
    variable(5, 1e6, 1),
    variable(6, 0.1, 0.2, 0, 1),
    variable(6, 500, 0.5, 0, 1),
    variable(9, 1, 0.2, 0),
    variable(12, 0.5),
    variable(13, 0, 0.999, 1, 1),
    variable(29, 0, 1, 0.5, 3),
    variable(2, x_range=(2.9, 3)),
    variable(7, x_range=(0, 30)),
]


@pytest.mark.parametrize(
    "given", [*map(variable, PARAMETERS), *AWKWARD], ids=lambda v: f"{v.family.tid}{v.values}"
)
def test_a_table_errs_by_less_than_1e_9_and_is_exact_beyond_its_range(given):
    assert table_error(given.marginal(), np.random.default_rng(1).uniform(-7, 7, 4000)).max() < 1e-9
    assert not table_error(given.marginal(), np.array([-15, -7.001, 7.001, 15])).any()


@pytest.mark.parametrize("tid", [1, 5, 6, 7, 9, 12, 17])
def test_the_tables_of_common_families_leave_almost_nothing_to_the_exact_function(tid):
    table = quickened(variable(tid).marginal()).shape
    assert isinstance(table, Tabulated)
    cells = table.coefficients[0]
    assert not np.isnan(cells[len(cells) // 5 : -len(cells) // 5]).any()


@pytest.mark.parametrize("rows", [1, 200, 600])
@pytest.mark.parametrize("order", "CF")
def test_batches_of_every_size_and_layout_give_the_same_values(rows, order):
    parts = [variable(tid, name=f"X{tid}") for tid in PARAMETERS]
    parts.insert(7, variable(0, 4.0, name="K"))
    parts.insert(9, variable(2, name="T", x_range=(0, 4)))
    joint = JointDistribution(parts)
    u = np.asarray(3 * np.random.default_rng(rows).normal(size=(rows, joint.dimension)), order=order)
    before = u.copy()
    x = joint.to_x(u)
    for name, marginal in joint.marginals.items():
        assert x[:, joint.column_of[name]] == approx(
            marginal.to_x(u[:, joint.axis_of[name]]), rel=1e-9, abs=1e-8
        )
    assert np.all(x[:, 7] == 4)
    assert np.array_equal(u, before)
    assert x.flags.f_contiguous


def test_a_short_batch_does_not_depend_on_earlier_long_ones():
    joint, u = JointDistribution([variable(5)]), np.linspace(-3, 3, 1000)[:, np.newaxis]
    first = joint.to_x(u[:5])
    joint.to_x(u)
    assert np.array_equal(joint.to_x(u[:5]), first)
