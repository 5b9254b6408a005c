"""The local axes of beams: x from NA to NE, and z downwards unless the record says otherwise."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from rely.arrays import Array, Matrix, Vector
from rely.frame.entries import Entry
from rely.frame.modules.nodes import DIRECTIONS, Node, System, node_of
from rely.frame.solver.model import GRILLAGE, PLANE_FRAME, SPATIAL
from rely.frame.units import Quantity

_PARALLEL = 1e-6
_NEARLY_PARALLEL = math.sin(math.radians(3))
_COMPONENTS = ("DRX", "DRY", "DRZ")
_ORIENTING = ("KR", *_COMPONENTS, "DROT")


def default_axes(along: Matrix, system: System, rule: int) -> Array:
    """For unit vectors along bars. `rule` is CTRL LOCA."""
    x, gravity = along, system.gravity
    if system.space is PLANE_FRAME:
        y = np.broadcast_to([0, 0, gravity[0] - gravity[1]], x.shape)
    elif system.space is GRILLAGE:
        y = np.cross(gravity, x)
    else:
        down = _reference(system, rule)
        y = np.cross(down, x)
        upright = np.linalg.norm(y, axis=1) < _PARALLEL
        sideways = np.roll(np.abs(down), 2 if rule == 3 else 1)
        z = np.cross(x[upright], sideways) if rule == 0 else sideways
        y[upright] = np.cross(z, x[upright])
        y /= np.linalg.norm(y, axis=1, keepdims=True)
    return np.stack([x, y, np.cross(x, y)], axis=1)


def _reference(system: System, rule: int) -> Vector:
    return system.gravity if rule < 2 else DIRECTIONS["POSZ"]


def orient(
    axes: Array, entries: Sequence[Entry], nodes: Mapping[int, Node], system: System, rule: int
) -> None:
    """Apply KR, DRX, DRY, DRZ and DROT in place."""
    lean = np.linalg.norm(np.cross(axes[:, 0], _reference(system, rule)), axis=1)
    leaning = ((lean >= _PARALLEL) & (lean < _NEARLY_PARALLEL)).tolist()
    for row, entry in enumerate(entries):
        given = [item for item in _ORIENTING if entry.values.get(item)]
        if given and system.space is not SPATIAL:
            raise entry.lacks(given[0], f"{given[0]} in a plane system", "use SYST 3D")
        if given and given != ["DROT"]:
            axes[row, 1:] = _aimed(entry, axes[row, 0], nodes, rule)
        elif leaning[row] and system.space is SPATIAL:
            message = "this beam is nearly vertical, so that the way it leans turns its section"
            entry.warn("NO", "leaning-beam", message, "fix its local axes with KR")
        if "DROT" in given:
            angle = entry.measure("DROT", Quantity.ANGLE)
            cos, sin = math.cos(angle), math.sin(angle)
            axes[row, 1:] = np.array([[cos, sin], [-sin, cos]]) @ axes[row, 1:]


def _aimed(entry: Entry, x: Vector, nodes: Mapping[int, Node], rule: int) -> Matrix:
    """Local y and z, one of which points as near as it can to the given direction."""
    word = entry.word("KR")
    aim = np.array([entry.plain(item) for item in _COMPONENTS])
    if aim.any() or word in ("LOCY", "LOCZ"):
        if entry.values.get("KR"):
            entry.choice("KR", ("LOCY", "LOCZ"))
        elif rule:
            raise entry.error("KR", "missing-item", "with CTRL LOCA, DRX, DRY and DRZ need KR LOCY or LOCZ")
        is_z = word == "LOCZ"
    else:
        if rule > 1:
            raise entry.lacks("KR", f"KR with CTRL LOCA {rule}", "give DRX, DRY and DRZ with KR LOCY or LOCZ")
        if word is not None:
            aim = DIRECTIONS[entry.choice("KR", DIRECTIONS)]
        elif entry.plain("KR") < 0:
            raise entry.lacks("KR", "KR as an angle", "give it as DROT")
        else:
            aim = np.subtract(node_of(entry, "KR", nodes).point, node_of(entry, "NA", nodes).point)
        is_z = rule == 1
    across = aim - (aim @ x) * x
    if np.linalg.norm(across) <= _PARALLEL * np.linalg.norm(aim):
        raise entry.bad_value("KR", "the direction for the local axes lies along the beam, or is missing")
    across /= np.linalg.norm(across)
    return np.array([np.cross(across, x), across] if is_z else [across, np.cross(x, across)])
