"""A structure in two stages, so that a run repeats only what its values change: the layout, the stiffness."""

import numpy as np

from rely.arrays import Vector
from rely.frame.solver.beams import TORSION, BeamGeometry, Beams
from rely.frame.solver.elements import Elements, spring_kinematics, spring_stiffness, truss_kinematics
from rely.frame.solver.equations import Pattern, Solve, node_order
from rely.frame.solver.model import Mask, Mechanism, Mesh, Properties

_DIRECTIONS = tuple(
    f"{motion} {axis} ({letter}{axis})"
    for motion, letter in (("move freely along", "P"), ("turn freely about", "M"))
    for axis in "XYZ"
)
_WELL_CONDITIONED = 1e-7
"""With no eigenvalue of the scaled matrix below this, a solution has about nine digits as it comes."""
_DIGITS = 1e-9
_REFINEMENTS = 40


class Layout:
    """All that depends on the mesh alone."""

    def __init__(self, mesh: Mesh, torsionless: Mask) -> None:
        self.mesh, self.torsionless = mesh, torsionless
        self.held = mesh.nodes.held[:, mesh.space.nodal].ravel()
        self.components = np.tile(mesh.space.nodal, len(mesh.nodes.numbers))
        """Which of the six each freedom is."""
        self.beams = BeamGeometry(mesh, torsionless) if len(mesh.beams.numbers) else None
        self.trusses = truss_kinematics(mesh) if len(mesh.trusses.numbers) else None
        self.springs = None
        if len(mesh.springs.numbers):
            self.springs = Elements(spring_kinematics(mesh), spring_stiffness(mesh))

        families = (self.beams and self.beams.rigid, self.trusses, self.springs and self.springs.kinematics)
        self.freedoms = [family.freedoms for family in families if family]
        width = len(mesh.space.nodal)
        ends = np.concatenate(self.freedoms)[:, ::width] // width
        self.order = node_order(ends, len(mesh.nodes.numbers))

        on_bar = np.zeros(len(mesh.nodes.numbers), bool)
        on_bar[mesh.beams.ends] = on_bar[mesh.trusses.ends] = True
        self.essential = np.repeat(on_bar, width) & (self.components < 3) & ~self.held
        """The freedoms that must have a stiffness. Others, such as a truss's rotations, may stay idle."""
        self._pattern: Pattern | None = None

    def pattern(self, free: Mask) -> Pattern:
        if self._pattern is None or not np.array_equal(free, self._pattern.free):
            self._pattern = Pattern(self.freedoms, free, self.order)
        return self._pattern

    def mechanism(self, freedom: int, remark: str = "") -> Mechanism:
        node = self.mesh.nodes.numbers[freedom // len(self.mesh.space.nodal)]
        return Mechanism(f"node {node} can {_DIRECTIONS[self.components[freedom]]}{remark}")


class Structure:
    """The factorised stiffness. `earlier` lends its layout if that still holds."""

    def __init__(self, mesh: Mesh, properties: Properties, earlier: "Structure | None" = None) -> None:
        self.mesh, self.properties = mesh, properties
        torsionless = np.isinf(properties.flexibility[mesh.beams.sections, TORSION])
        same = earlier and earlier.mesh is mesh and np.array_equal(torsionless, earlier.layout.torsionless)
        self.layout: Layout = earlier.layout if earlier and same else Layout(mesh, torsionless)
        self.size = len(self.layout.held)

        self.beams = self.layout.beams and Beams(self.layout.beams, self._beam_flexibility())
        self.trusses = None
        if self.layout.trusses:
            flexibility = properties.flexibility[mesh.trusses.sections, 0] * mesh.trusses.lengths
            self.trusses = Elements(self.layout.trusses, 1 / flexibility[:, None, None])
        families = (self.beams and self.beams.elements, self.trusses, self.layout.springs)
        self.families = [family for family in families if family]
        self._factorise()

    def _beam_flexibility(self) -> Vector:
        f = self.properties.flexibility[self.mesh.beams.sections]
        # Torsion is released in these beams, so that any finite value will do.
        f[self.layout.torsionless, TORSION] = f[self.layout.torsionless, TORSION + 1]
        return f[:, self.mesh.space.local]

    def _factorise(self) -> None:
        layout = self.layout
        matrices = [family.stiffness() for family in self.families]
        diagonal = np.zeros(self.size)
        for freedoms, k in zip(layout.freedoms, matrices, strict=True):
            diagonal += np.bincount(freedoms.ravel(), k.diagonal(axis1=1, axis2=2).ravel(), self.size)
        self.idle = (diagonal == 0) & ~layout.held
        for freedom in np.flatnonzero(self.idle & layout.essential):
            raise layout.mechanism(int(freedom))

        self._pattern = pattern = layout.pattern(~(self.idle | layout.held))
        self._scale = np.sqrt(diagonal[pattern.unknowns])
        self._solve: Solve = lambda loads: loads
        self.delicate = False
        """Whether solutions need refinement."""
        if pattern.size:
            entries = np.concatenate([k.ravel() for k in matrices])
            solve = pattern.factorise(entries)
            if solve is None or not self._accept(solve):
                raise self._mechanism(entries)

    def _accept(self, solve: Solve) -> bool:
        """Whether the factors can be trusted.

        The size of the pivots cannot tell a mechanism from a finely divided beam. Iterative refinement
        can: it converges only if the elements themselves resist every motion.
        """
        self._solve = solve
        probe = self._pattern.probe
        response = solve(probe * self._scale) * self._scale
        self.delicate = not _WELL_CONDITIONED * np.abs(response).max() < 1
        return not self.delicate or self._refine(np.zeros(self.size), probe * self._scale)

    def _refine(self, u: Vector, loads: Vector) -> bool:
        """Improve u in place until it balances the loads on the unknowns, and tell whether that succeeds."""
        unknowns, last = self._pattern.unknowns, np.inf
        for _ in range(_REFINEMENTS):
            step = self._solve(loads - self.resistance(u)[unknowns])
            change = np.abs(step * self._scale).max()
            if not change < last / 2:
                return False
            u[unknowns] += step
            if change <= _DIGITS * np.abs(u[unknowns] * self._scale).max():
                return True
            last = change
        return False

    def _mechanism(self, entries: Vector) -> Mechanism:
        """Find the softest mode by inverse iteration, and name its largest motion."""
        pattern, scale = self._pattern, self._scale
        mode = pattern.probe
        shifted = (pattern.factorise(entries, shift * scale**2) for shift in (1e-14, 1e-11, 1e-8))
        if solve := next(filter(None, shifted), None):
            for _ in range(3):
                mode = solve(mode * scale) * scale
                mode /= np.abs(mode).max()
        moves = (self.layout.components[pattern.unknowns] < 3) & (np.abs(mode) > 1e-3)
        motion = np.abs(mode / scale) * (moves if moves.any() else 1)
        # Among equal motions the lowest node is named, whatever round-off does.
        return self.layout.mechanism(pattern.unknowns[motion >= 0.999 * motion.max()].min())

    def resistance(self, u: Vector) -> Vector:
        """K u, by way of the deformations, where a rigid motion cancels before it meets a stiffness."""
        total = np.zeros(self.size)
        for family in self.families:
            total += family.kinematics.nodal_forces(family.forces(u), self.size)
        return total

    def displacements(self, loads: Vector, settlements: Vector) -> Vector:
        unbalanced = np.abs(loads) * self.idle
        if unbalanced.any() and unbalanced.max() > _DIGITS * np.abs(loads).max():
            raise self.layout.mechanism(int(unbalanced.argmax()), ", and a load acts there")

        u, unknowns = settlements.copy(), self._pattern.unknowns
        if self.delicate:
            self._refine(u, loads[unknowns])
        else:
            u[unknowns] = self._solve((loads - self.resistance(u) if u.any() else loads)[unknowns])
        return u
