"""A random frame, built both as a deck and in PyNite.

With gravity along −Y, SOFiSTiK's local x, y and z are PyNite's x, z and −y.
"""

from itertools import product

import numpy as np
from Pynite import FEModel3D

from tests.frame.projects import E, G

WEIGHT = 78.5
_LINE_LOADS = {"PXX": ("FX", 1), "PYY": ("FY", 1), "PX": ("Fx", 1), "PZ": ("Fy", -1)}
_SPATIAL_LINE_LOADS = {"PZZ": ("FZ", 1), "PY": ("Fz", 1)}
_MOMENTS = {"MY": ("Mz", 1)}
_SPATIAL_MOMENTS = {"MX": ("Mx", 1), "MZ": ("My", -1)}


class TwinFrames:
    """Two bays and two storeys out of true, with braces, hinges, springs, a settlement and every load."""

    def __init__(self, seed, *, spatial):
        self.rng, self.spatial = np.random.default_rng(seed), spatial
        self.peer = FEModel3D()
        self.peer.add_material("steel", E, G, 0.3, WEIGHT)
        self.aqua = ["NORM DIN 1045-1", f"MATE 1 E {E / 1e3} G {G / 1e3} GAM {WEIGHT}"]
        self.mesh = [f"SYST {'3D' if spatial else '2D'} GDIR NEGY"]
        self.loads = ["FACD 1.35"]
        self.beams, self.trusses = [], []
        grid = list(product(range(3), range(3), range(2 if spatial else 1)))
        self.nodes = dict(zip(grid, (self.rng.permutation(len(grid)) + 1).tolist(), strict=True))
        for place, number in self.nodes.items():
            self._node(place, number)
        for (i, j, k), start in self.nodes.items():
            for place in [(i, j + 1, k)] + [(i + 1, j, k), (i, j, k + 1)] * (j > 0):
                if place in self.nodes:
                    self._beam(start, self.nodes[place], column=place[1] > j)
        self._truss(self.nodes[0, 0, 0], self.nodes[1, 1, 0])
        self._truss(self.nodes[2, 1, 0], self.nodes[1, 2, int(spatial)])
        self.peer.add_member_self_weight("FY", -1.35)
        self.peer.analyze_linear(sparse=False)

    def _draw(self, low, high, size=None):
        return np.round(self.rng.uniform(low, high, size), 6).tolist()

    def _node(self, place, number):
        name, flat = str(number), not self.spatial
        x, y, z = (
            np.multiply(place, (5, 3.5, 4)) + self._draw(-0.5, 0.5, 3) * np.array([1, 1, not flat])
        ).tolist()
        fix = ("F", "PP", "YP")[place[0]] if place[1] == 0 else None
        self.mesh.append(f"NODE {number} {x} {y} {z}" + (f" FIX {fix}" if fix else ""))
        self.peer.add_node(name, x, y, z)
        clamped = fix == "F"
        self.peer.def_support(
            name, bool(fix), fix in ("F", "PP"), bool(fix) or flat, *[clamped or flat] * 2, clamped
        )
        if fix == "YP":
            self.mesh.append(f"SPRI {number} {number} DY 1 CP 20000")
            self.peer.def_support_spring(name, "DY", 20000)
        elif fix == "PP":
            self.loads.append(f"NODE {number} WYY -4")
            self.peer.def_node_disp(name, "DY", -0.004)
        elif not fix:
            for direction in ("FX", "FY", "MZ") + ("FZ", "MX", "MY") * self.spatial:
                size = self._draw(-20, 20)
                self.loads.append(f"NODE {number} {direction.replace('F', 'P')}{direction[1]} {size}")
                self.peer.add_node_load(name, direction, size)

    def _section(self):
        number = len(self.aqua)
        area, (torsion, strong, weak) = self._draw(0.004, 0.02), self._draw(2e-5, 4e-4, 3)
        self.aqua.append(f"SVAL {number} 1 A {area} IT {torsion} IY {strong} IZ {weak}")
        self.peer.add_section(str(number), area, weak, strong, torsion)
        return number

    def _beam(self, start, end, *, column):
        number, section = len(self.beams) + 1, self._section()
        name, turn = f"B{number}", self._draw(-180, 180) * self.spatial
        # In a plane, PyNite turns the axes of a beam that runs towards −X upside down.
        flipped = not self.spatial and self.peer.nodes[str(end)].X < self.peer.nodes[str(start)].X
        self.peer.add_member(name, str(start), str(end), "steel", str(section), 180 if flipped else turn)
        hinges = (
            "" if column else ("", "AHIN MY", "EHIN MY", "EHIN MYMZMT" if self.spatial else "")[number % 4]
        )
        self.mesh.append(f"BEAM {number} {start} {end} {section} DIV 5 DROT {turn} {hinges}")
        both = "MZ" in hinges
        self.peer.def_releases(name, Rzi="AHIN" in hinges, Rzj="EHIN" in hinges, Ryj=both, Rxj=both)
        self.beams.append(number)

        forces = _LINE_LOADS | (_SPATIAL_LINE_LOADS if self.spatial else {})
        for kind, (direction, sign) in forces.items():
            (first, last), (begin, length) = self._draw(-9, 9, 2), self._draw(0.1, 1.2, 2)
            self.loads.append(f"BEAM {number} TYPE {kind} PA {first} PE {last} A {begin} L {length}")
            self.peer.add_member_dist_load(name, direction, sign * first, sign * last, begin, begin + length)
        for kind, (direction, sign) in (
            forces | _MOMENTS | (_SPATIAL_MOMENTS if self.spatial else {})
        ).items():
            size, place = self._draw(-9, 9), self._draw(0.1, 2.4)
            self.loads.append(f"BEPL {number} TYPE {kind} P {size} A {place}")
            self.peer.add_member_pt_load(name, direction, sign * size, place)

    def _truss(self, start, end):
        number, section = len(self.trusses) + 1, self._section()
        self.mesh.append(f"TRUS {number} {start} {end} {section}")
        self.peer.add_member(f"T{number}", str(start), str(end), "steel", str(section))
        self.peer.def_releases(f"T{number}", Ryi=True, Rzi=True, Rxj=True, Ryj=True, Rzj=True)
        self.trusses.append(number)
