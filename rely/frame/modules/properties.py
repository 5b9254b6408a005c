"""Joins the mesh's sections with AQUA's, and refuses a value that an analysis needs and nobody gave."""

import math

import numpy as np

from rely.frame.entries import Entry
from rely.frame.modules.aqua import Library
from rely.frame.modules.materials import Material
from rely.frame.modules.meshing import Meshed
from rely.frame.modules.sections import Section
from rely.frame.solver.loads import HEAT, Loads, joined
from rely.frame.solver.model import Properties


def sections_of(meshed: Meshed, library: Library) -> list[tuple[Section, Material]]:
    """In the order of Mesh.sections."""
    parts = []
    for number, user in meshed.users.items():
        if number not in library.sections:
            hint = "define it in AQUA with SREC, SCIT or SVAL"
            raise user.error("NCS", "unknown-section", f"there is no section {number}", hint)
        section = library.sections[number]
        material = library.materials[library.material_number(section)]
        if math.isnan(material.young):
            raise _missing(material.source, material.young_item, "the stiffness")
        if number in meshed.bent:
            _check_bending(section, meshed)
        parts.append((section, material))
    return parts


def _check_bending(section: Section, meshed: Meshed) -> None:
    entry = section.source
    for component, item, inertia in ((4, "IY", section.inertia_y), (5, "IZ", section.inertia_z)):
        if component in meshed.mesh.space.local and not inertia:
            raise entry.bad_value(
                item, f"a beam's section needs a positive {item}", "or use TRUS for the member"
            )
    if entry.name == "SVAL" and "IY" not in entry:
        message = "a beam uses this section, whose IY defaults to A³/12"
        entry.warn("A", "default-inertia", message, "give IY; in a plane frame, beams bend about local y")


def properties_of(parts: list[tuple[Section, Material]]) -> Properties:
    """What is not known is 0 here; `check_loads` makes sure that no load needs it."""
    rows = []
    for section, (young, shear, weight, expansion, *_) in parts:
        flexibility = (
            1 / (young * section.area),
            section.shear_y and 1 / (shear * section.shear_y),
            section.shear_z and 1 / (shear * section.shear_z),
            _inverse(shear * section.torsion),
            _inverse(young * section.inertia_y),
            _inverse(young * section.inertia_z),
        )
        strains = (expansion, 0, 0, 0, expansion / section.depth, -expansion / section.width)
        rows.append((*flexibility, *strains, weight * section.area))
    table = np.array(rows).reshape(-1, 13)
    table[np.isnan(table)] = 0
    return Properties(table[:, :6], table[:, 12], table[:, 6:12])


def _inverse(stiffness: float) -> float:
    return 1 / stiffness if stiffness else math.inf


def check_loads(loads: Loads, meshed: Meshed, parts: list[tuple[Section, Material]]) -> None:
    mesh = meshed.mesh
    for place, (section, material) in enumerate(parts):
        if math.isnan(material.weight) and loads.dead_weight.any():
            raise _missing(material.source, "GAM", "the self-weight")
        if not math.isnan(material.expansion + section.width + section.depth):
            continue
        on_beams = joined(loads.on_beams)
        heated = on_beams.values[mesh.beams.sections[on_beams.beams] == place, HEAT]
        if math.isnan(material.expansion) and (
            heated.any() or loads.truss_heat[mesh.trusses.sections == place].any()
        ):
            raise _missing(material.source, "ALFA", "a temperature load")
        for component, axis, extent in ((4, "Z", section.depth), (5, "Y", section.width)):
            if heated[:, component].any() and math.isnan(extent):
                raise _missing(section.source, f"{axis}MIN and {axis}MAX", f"a load of type DT{axis}")


def _missing(entry: Entry, item: str, purpose: str) -> Exception:
    message = f"{entry.name} {entry.integer('NO')} needs {item} for {purpose}"
    return entry.error(None, "missing-item", message, "rely does not know the default for this type and code")
