"""Prismatic Timoshenko beams with hinges, exact under every load.

With the section forces S (positive along the local axes on the positive face), the displacements U, the
section's flexibility f, the loads p and the imposed strains e, a beam obeys

    S' = A S − p,    U' = −Aᵀ U + f S + e,

where A holds My' = Vz and Mz' = −Vy. As A² = 0, both integrate in closed form. An element is the cantilever
clamped at its start: its forces s are those at its end, and its deformation d is the motion of the end
against the start. A hinge is a condition Gᵀ s + r = 0, and opens by h: d = F s + d₀ + G h.
"""

from typing import NamedTuple

import numpy as np

from rely.arrays import Array, Matrix, Vector
from rely.frame.solver.elements import Elements, Kinematics, freedoms_of
from rely.frame.solver.loads import POINT, BeamLoads
from rely.frame.solver.model import Indices, Mask, Mechanism, Mesh, apply, sum_rows

TORSION = 3
FORCE_NAMES = ("N", "VY", "VZ", "MT", "MY", "MZ")
SAME_PLACE = 1e-9
"""Places along a beam that differ by less than this share of its length are one."""

_A = np.zeros((6, 6))
_A[4, 2], _A[5, 1] = 1, -1
_FACTORIALS = np.array([1.0, 1, 2, 6, 24, 120])
_ROUND_OFF = 1e-11


class Stations(NamedTuple):
    """Places along beams, in the order of the beams."""

    beams: Indices
    x: Vector
    after: Mask
    """Whether a point load at this very place has been passed."""


class BeamGeometry:
    """All that the beams have before their sections are known."""

    def __init__(self, mesh: Mesh, torsionless: Mask) -> None:
        local, nodal = mesh.space.local, mesh.space.nodal
        self.bars = bars = mesh.beams
        self.local = list(local)
        self.a = _A[np.ix_(local, local)]
        self.lengths = bars.lengths[:, None, None]
        self.carry = np.eye(len(local)) - self.lengths * self.a.T
        """Carries a rigid motion from the start to the end; its transpose carries forces back."""

        rotation = np.zeros((len(bars.numbers), 6, 6))
        rotation[:, :3, :3] = rotation[:, 3:, 3:] = bars.axes
        self.rotation = rotation[:, local][:, :, nodal]
        b = np.concatenate([-self.carry @ self.rotation, self.rotation], axis=2)
        self.rigid = Kinematics(freedoms_of(bars.ends, mesh), b)
        """As if there were no hinges."""

        released = bars.released.reshape(-1, 2, 6).copy()
        released[torsionless, 1, TORSION] = True
        self.spinning = released[:, :, TORSION].all(axis=1) & (TORSION in local)
        """Beams that may turn about their own axes, which does no harm until a torque loads them."""
        released[self.spinning, 0, TORSION] = False
        hinges = released[:, :, local].reshape(len(released), 2 * len(local))
        self.hinged = np.flatnonzero(hinges.any(axis=1))
        self.kinematics = self._release(hinges[self.hinged]) if len(self.hinged) else self.rigid

    def _release(self, released: Mask) -> Kinematics:
        """Project the deformations that hinges allow out of B, where round-off can add no stiffness."""
        carry = self.carry[self.hinged]
        identity = np.broadcast_to(np.eye(len(self.local)), carry.shape)
        g = np.concatenate([carry, identity], axis=2) * released[:, None, :]
        self.g_inverse = np.linalg.pinv(g, rtol=_ROUND_OFF)
        loose = g @ self.g_inverse
        self._refuse_loose_beams(released, np.rint(np.trace(loose, axis1=1, axis2=2)))
        self.stiff = np.where(np.abs(identity - loose) < _ROUND_OFF, 0.0, identity - loose)

        b = self.rigid.b.copy()
        projected = self.stiff @ b[self.hinged]
        noise = _ROUND_OFF * np.abs(self.stiff) @ np.abs(b[self.hinged])
        b[self.hinged] = np.where(np.abs(projected) < noise, 0.0, projected)
        return self.rigid._replace(b=b)

    def _refuse_loose_beams(self, released: Mask, ranks: Vector) -> None:
        for row in np.flatnonzero(ranks < released.sum(axis=1)):
            start, end = (
                " ".join(FORCE_NAMES[i] for i, free in zip(self.local, half, strict=True) if free)
                for half in released[row].reshape(2, -1)
            )
            raise Mechanism(
                f"beam {self.bars.numbers[self.hinged[row]]} can move freely between its hinges: "
                f"{start} at its start and {end} at its end"
            )


class Beams:
    """The beams with their stiffness. `f` has a row of the components that take part for each beam."""

    def __init__(self, geometry: BeamGeometry, f: Matrix) -> None:
        self.geometry, self.f = geometry, f
        a, length = geometry.a, geometry.lengths
        f_a = f[:, :, None] * a
        self.flexibility = length * (
            f[:, :, None] * np.eye(len(a)) + length * (length / 3 * (a.T @ f_a) - (f_a + f_a.mT) / 2)
        )
        split = self.flexibility
        if len(geometry.hinged):
            # Uncoupled from the loose part, the stiff part inverts on its own.
            stiff, whole = geometry.stiff, self.flexibility[geometry.hinged]
            loose = np.eye(len(a)) - stiff
            split = split.copy()
            split[geometry.hinged] = stiff @ whole @ stiff + loose @ whole @ loose
        self.elements = Elements(geometry.kinematics, np.linalg.inv(split).astype(float, copy=False))


class LoadedBeams:
    """The beams under one case. The loads' values are forces, then strains, of the components in use."""

    def __init__(self, beams: Beams, loads: BeamLoads) -> None:
        self.beams, self.loads = beams, loads
        self.geometry = geometry = beams.geometry
        lengths = geometry.bars.lengths
        reach = np.maximum(lengths[loads.beams] - loads.starts, 0)
        integrals = sum_rows(loads.beams, _integrals(reach, loads.orders, loads.values), len(lengths))

        # The cantilever with a free end: the forces at its start, and its deformation d₀.
        resultant = integrals[:, 0, : len(geometry.a)] + integrals[:, 1, : len(geometry.a)] @ geometry.a.T
        self.clamping = apply(geometry.carry.mT, resultant)
        self.sag = self._integrate(self.clamping, lengths, integrals, beams.f)[1]
        self.fixed = self._fixed_end_forces()

    def _fixed_end_forces(self) -> Matrix:
        """s while the nodes stand still."""
        geometry, c = self.geometry, self.beams.elements.c
        forces = -apply(c, self.sag)
        if len(hinged := geometry.hinged):
            self._refuse_torque()
            balance = -apply(geometry.g_inverse[:, : len(geometry.a)].mT, self.clamping[hinged])
            gap = self.sag[hinged] + apply(self.beams.flexibility[hinged], balance)
            forces[hinged] = balance - apply(c[hinged], apply(geometry.stiff, gap))
        return forces

    def _refuse_torque(self) -> None:
        geometry = self.geometry
        if geometry.spinning.any():
            torque = np.abs(self.clamping[:, geometry.local.index(TORSION)])
            loaded = geometry.spinning & (torque > _ROUND_OFF * np.abs(self.clamping).max(axis=1))
            for number in geometry.bars.numbers[loaded]:
                raise Mechanism(f"beam {number} can turn freely about its axis, and a torque loads it")

    def nodal_loads(self, size: int) -> Vector:
        geometry = self.geometry
        at_start = apply(geometry.rotation.mT, self.clamping)
        start = geometry.rigid.freedoms[:, : at_start.shape[1]]
        clamped = np.bincount(start.ravel(), at_start.ravel(), size)
        return clamped - geometry.rigid.nodal_forces(self.fixed, size)

    def along(self, stations: Stations, u: Vector) -> tuple[Matrix, Matrix]:
        """The section forces and the local displacements at the stations."""
        geometry, width = self.geometry, len(self.geometry.a)
        s = self.fixed + self.beams.elements.forces(u)
        forces = self.clamping + apply(geometry.carry.mT, s)
        motion = apply(geometry.rotation, u[geometry.rigid.freedoms[:, :width]])
        if len(hinged := geometry.hinged):
            slack = geometry.rigid.deformations(u) - self.sag - apply(self.beams.flexibility, s)
            motion[hinged] += apply(geometry.g_inverse[:, :width], slack[hinged])

        at, x = stations.beams, stations.x
        forces, bending = self._integrate(forces[at], x, self._integrals_at(stations), self.beams.f[at])
        return forces, motion[at] - x[:, None] * (motion[at] @ geometry.a) + bending

    def _integrals_at(self, stations: Stations) -> Array:
        """Pair each term with each station of its beam."""
        loads = self.loads
        first = np.searchsorted(stations.beams, loads.beams)
        counts = np.searchsorted(stations.beams, loads.beams, side="right") - first
        term = np.repeat(np.arange(len(counts)), counts)
        station = np.arange(len(term)) + (first - np.cumsum(counts) + counts)[term]
        reach = stations.x[station] - loads.starts[term]
        near = SAME_PLACE * self.geometry.bars.lengths[loads.beams[term]]
        passed = reach > np.where(stations.after[station], -near, near)
        values = loads.values[term] * passed[:, None]
        return sum_rows(station, _integrals(reach, loads.orders[term], values), len(stations.x))

    def _integrate(self, start: Matrix, x: Vector, integrals: Array, f: Matrix) -> tuple[Matrix, Matrix]:
        """S and U at x, from the forces at a start that stands still."""
        a, width = self.geometry.a, start.shape[1]
        powers = x[:, None] ** np.arange(4) / _FACTORIALS[:4]
        net = powers[:, :, None] * start[:, None, :] - integrals[:, :, :width]
        forces = net[:, :3] + net[:, 1:] @ a.T  # S, ∫S, ∫∫S
        strains = f[:, None, :] * forces[:, 1:] + integrals[:, :2, width:]
        return forces[:, 0], strains[:, 0] - strains[:, 1] @ a


def _integrals(reach: Vector, orders: Indices, values: Matrix) -> Array:
    """The first four integrals of each term at `reach` beyond its start."""
    exponents = orders[:, None] + np.arange(4)
    weights: Array = reach[:, None] ** exponents / _FACTORIALS[exponents]
    return weights[:, :, None] * values[:, None, :]


def stations_of(lengths: Vector, divisions: Indices, loads: BeamLoads) -> Stations:
    """The ends of equal parts of each beam. An inner station under a point load comes twice."""
    first = np.cumsum(divisions + 1) - divisions - 1
    beams = np.repeat(np.arange(len(lengths)), divisions + 1)
    share = (np.arange(len(beams)) - first[beams]) / divisions[beams]

    loaded, starts = loads.beams[loads.orders == POINT], loads.starts[loads.orders == POINT]
    parts = starts / lengths[loaded] * divisions[loaded]
    nearest = np.rint(parts).astype(np.intp)
    hit = (np.abs(parts - nearest) < SAME_PLACE * divisions[loaded]) & (nearest % divisions[loaded] > 0)
    copies = np.ones(len(beams), np.intp)
    copies[first[loaded[hit]] + nearest[hit]] = 2

    rows = np.repeat(np.arange(len(beams)), copies)
    last_copy = np.diff(rows, append=-1) != 0
    return Stations(beams[rows], (share * lengths[beams])[rows], last_copy & (share[rows] < 1))
