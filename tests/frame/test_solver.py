"""The solver on arrays, where its numerical limits are easiest to reach."""

import numpy as np
import pytest

from rely.frame.solver import equations
from rely.frame.solver.loads import UNIFORM, WIDTH, Loads, terms
from rely.frame.solver.model import PLANE_FRAME, Bars, Mechanism, Mesh, Nodes, Properties, Springs
from rely.frame.solver.solution import Solution
from rely.frame.solver.structure import Structure

SPAN, BENDING, LOAD = 20.0, 2.5e5, 7.0
SECTION = Properties(np.array([[1 / 6e6, 0, 0, 1, 1 / BENDING, 1]]), np.zeros(1), np.zeros((1, 6)))


def bars(ends, length=1.0):
    count = len(ends)
    axes = np.tile([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]], (count, 1, 1))
    zeros, lengths = np.zeros(count, int), np.full(count, length)
    return Bars(
        np.arange(count) + 1, zeros, ends, zeros, lengths, axes, np.zeros((count, 12), bool), zeros + 1
    )


def girder(count, order=None):
    """A simple beam whose i-th point is the node `order[i]`."""
    order = np.arange(count + 1) if order is None else order
    points, held = np.zeros((count + 1, 3)), np.zeros((count + 1, 6), bool)
    points[order, 0] = np.linspace(0, SPAN, count + 1)
    held[order[0], :2] = held[order[-1], 1] = True
    nothing = np.zeros((0, 2), int)
    springs = Springs(np.zeros(0, int), nothing, np.zeros((0, 3)), np.zeros((0, 3)))
    beams = bars(np.column_stack([order[:-1], order[1:]]), SPAN / count)
    nodes = Nodes(np.arange(count + 1) + 1, points, held)
    return Mesh(PLANE_FRAME, np.array([0.0, 1, 0]), nodes, beams, bars(nothing), springs, (1,))


def sag(mesh):
    count = len(mesh.beams.numbers)
    loads, values = Loads(mesh), np.zeros((count, WIDTH))
    values[:, 2] = LOAD
    loads.on_beams.append(terms(UNIFORM, np.arange(count), np.zeros(count), values))
    return Solution(Structure(mesh, SECTION), loads).displacements()[:, 1].max()


EXACT = 5 * LOAD * SPAN**4 / (384 * BENDING)


@pytest.mark.parametrize("count", [2, 20, 200, 2000])
def test_a_finely_divided_beam_keeps_eight_digits(count):
    assert sag(girder(count)) == pytest.approx(EXACT, rel=1e-8)


def test_the_order_of_the_nodes_does_not_matter():
    assert sag(girder(100, np.random.default_rng(1).permutation(101))) == pytest.approx(EXACT, rel=1e-8)


def test_the_sparse_factorisation_agrees(monkeypatch):
    monkeypatch.setattr(equations, "_WIDEST_BAND", 0)
    assert sag(girder(100)) == pytest.approx(EXACT, rel=1e-8)


@pytest.mark.parametrize("widest", [0, equations._WIDEST_BAND])
@pytest.mark.parametrize("count", [1, 7, 200, 2000])
def test_a_missing_support_is_found_however_fine_the_mesh(count, widest, monkeypatch):
    monkeypatch.setattr(equations, "_WIDEST_BAND", widest)
    mesh = girder(count)
    mesh.nodes.held[-1] = False
    with pytest.raises(Mechanism, match=r"node \d+ can move freely along Y"):
        sag(mesh)
