"""The built-in linear-static solver for beams and trusses, and the modules of a project that feed it.

`records` holds the modules' tables, `modules` turns records into arrays, and `solver` computes.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rely.frame.errors import SampleError
from rely.frame.records import SCHEMAS

if TYPE_CHECKING:
    from rely.frame.pipeline import FrameModules
    from rely.frame.project import Project, load_project

__all__ = ["SCHEMAS", "FrameModules", "Project", "SampleError", "load_project"]

_HOMES = {"FrameModules": "pipeline", "Project": "project", "load_project": "project"}


def __getattr__(name: str) -> Any:
    """The solver is imported at its first use, so that the record tables come without scipy."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
